import { z } from "zod";

export const NewPet = z
  .object({ name: z.string().min(1), tags: z.array(z.string()).default([]) })
  .meta({ id: "NewPet" });
export type NewPet = z.output<typeof NewPet>;

export const Pet = NewPet.extend({ id: z.int(), createdAt: z.date() }).meta({ id: "Pet" });
export type Pet = z.output<typeof Pet>;

// A path and a query arrive as text, so their numbers need `coerce`.
export const PetId = z.coerce.number().int().positive();
export const PetQuery = z.object({
  tag: z.string().optional().describe("Only the pets with this tag"),
  limit: z.coerce.number().int().min(1).max(100).default(20),
});
export type PetQuery = z.output<typeof PetQuery>;
