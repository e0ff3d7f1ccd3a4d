import { z } from "zod";
import { sse } from "zod-apispec/next";
import { Pet, pets, store } from "@/lib/pets";

const PetEvent = z.object({ event: z.literal("pet"), data: Pet });

export const GET = pets({ operationId: "streamPets", responses: { 200: sse(PetEvent) } }, () => ({
  status: 200,
  async *body() {
    for (const pet of store.values()) yield { event: "pet", data: pet };
  },
}));
