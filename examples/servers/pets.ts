// What the three servers share: the routes' definitions, and the work behind them.
import { setTimeout } from "node:timers/promises";
import { z } from "zod";
// Each framework's entry exports these too.
import { abort, authScheme, sse } from "zod-apispec/adapter";

export const info = { title: "Pets", version: "1.0.0", openapiVersion: "3.1.0" };

const keepers = new Map([["demo", { name: "Ada" }]]);

export const bearer = authScheme(
  "bearer",
  { type: "http", scheme: "bearer", description: "The token is `demo`." },
  (token) => keepers.get(token),
);

const NewPet = z
  .object({
    name: z.string().min(1).meta({ example: "Bella" }),
    tags: z.array(z.string()).default([]),
    city: z.string().meta({ example: "Oslo" }),
    age: z.int().min(0),
  })
  .meta({ id: "NewPet" });
const Pet = z.object({ id: z.int(), ...NewPet.shape, keeper: z.string().optional() }).meta({ id: "Pet" });
const Missing = z.object({ message: z.string() }).meta({ id: "Missing" });
const byId = z.object({ id: z.int().meta({ example: 1 }) });

const Search = z.object({
  tag: z.array(z.string()).optional().describe("Pets with any of these tags"),
  filter: z
    .object({ city: z.string().meta({ example: "Oslo" }), maxAge: z.int().meta({ example: 5 }) })
    .partial()
    .optional(),
});

export const listPets = {
  operationId: "listPets",
  summary: "Find pets",
  query: Search,
  responses: { 200: z.array(Pet) },
};

export const addPet = {
  operationId: "addPet",
  summary: "Add a pet",
  body: NewPet,
  responses: { 201: Pet },
};

export const getPet = {
  operationId: "getPet",
  summary: "Show a pet",
  params: byId,
  responses: { 200: Pet, 404: Missing },
};

export const addPhoto = {
  operationId: "addPhoto",
  summary: "Upload a photo",
  params: byId,
  body: z.object({ photo: z.file().max(1_000_000), caption: z.string().optional() }),
  responses: { 200: z.object({ pet: z.string(), name: z.string(), bytes: z.int() }), 404: Missing },
};

const Step = z.object({ event: z.literal("step"), data: z.object({ metres: z.int() }) });
const Home = z.object({ event: z.literal("home"), data: z.string() });
const WalkEvent = z.discriminatedUnion("event", [Step, Home]);

export const walkPet = {
  operationId: "walkPet",
  summary: "Follow a walk",
  params: byId,
  responses: { 200: sse(WalkEvent), 404: Missing },
};

const pets: z.output<typeof Pet>[] = [
  { id: 1, name: "Rex", tags: ["dog"], city: "Oslo", age: 3 },
  { id: 2, name: "Tom", tags: ["cat"], city: "Oslo", age: 9 },
  { id: 3, name: "Kiwi", tags: ["bird"], city: "Oslo", age: 1 },
  { id: 4, name: "Luna", tags: ["cat"], city: "Lima", age: 2 },
];

export function search({ tag, filter = {} }: z.output<typeof Search>) {
  const { city, maxAge = Number.POSITIVE_INFINITY } = filter;
  const hasTag = (tags: string[]) => !tag || tag.some((each) => tags.includes(each));
  return pets.filter((pet) => hasTag(pet.tags) && (!city || pet.city === city) && pet.age <= maxAge);
}

export function save(fields: z.output<typeof NewPet>, keeper: { name: string }) {
  const pet = { id: pets.length + 1, ...fields, keeper: keeper.name };
  pets.push(pet);
  return pet;
}

export const find = (id: number) => pets.find((pet) => pet.id === id) ?? abort(404, { message: "No such pet" });

export function describePhoto(id: number, photo: { name: string; size: number }) {
  return { pet: find(id).name, name: photo.name, bytes: photo.size };
}

// It takes the pet, not its id: once a stream has begun, it is too late for a 404.
export async function* walk(pet: z.output<typeof Pet>): AsyncGenerator<z.output<typeof WalkEvent>> {
  for (const metres of [100, 200, 300]) {
    yield { event: "step", data: { metres } };
    await setTimeout(300);
  }
  yield { event: "home", data: `${pet.name} is home.` };
}
