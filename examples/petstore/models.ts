import { z } from "zod";

export const StatusSchema = z.enum(["available", "pending", "sold"]).describe("Where a pet is in its sale");

export const OwnerSchema = z.object({
  name: z.string().min(1),
  email: z.email(),
});

const details = {
  name: z.string().min(1).max(80),
  status: StatusSchema.default("available"),
  born: z.iso.date().optional(),
  tags: z.array(z.string()).max(10).optional(),
  owner: OwnerSchema.nullable().optional(),
};

export const NewPetSchema = z.object({ petType: z.enum(["Cat", "Dog"]), ...details });

export const PetSchema = z.object({ id: z.int().positive(), ...NewPetSchema.shape });

export const PetChangesSchema = z.object({ name: details.name, status: StatusSchema }).partial();

export const PetPageSchema = z.object({
  items: z.array(PetSchema),
  next: z.string().nullable().describe("The cursor of the next page, or null on the last one"),
});

export const CardSchema = z.object({ method: z.literal("card"), last4: z.string().regex(/^\d{4}$/) });

export const InvoiceSchema = z.object({ method: z.literal("invoice"), due: z.iso.date() });

export const OrderSchema = z.object({
  petId: z.int().positive(),
  payment: z.discriminatedUnion("method", [CardSchema, InvoiceSchema]),
});

export const ProblemSchema = z.object({
  status: z.int().min(400).max(599),
  title: z.string(),
  detail: z.string().optional(),
});
