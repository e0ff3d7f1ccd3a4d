import { z } from "zod";
import { abort } from "zod-apispec/next";
import { bearer, Pet, PetId, pets, store } from "@/lib/pets";

const Problem = z.object({ title: z.string() }).meta({ id: "Problem" });
const onePet = pets.group({ params: PetId, responses: { 200: Pet, 404: Problem } });

export const GET = onePet({ operationId: "getPet" }, ({ params }) => {
  return { status: 200, body: store.get(params.id) ?? abort(404, { title: "No such pet" }) };
});

export const PUT = onePet(
  { operationId: "putPet", auth: bearer, body: Pet.omit({ id: true }) },
  ({ params, body, principal }) => {
    const pet = { ...body, id: params.id, owner: principal.name };
    store.set(pet.id, pet);
    return { status: 200, body: pet };
  },
);
