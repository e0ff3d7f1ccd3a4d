import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { route } from "zod-apispec/fastify";

const Pet = z.object({ id: z.int(), name: z.string() }).meta({ id: "Pet" });
const getPet = { params: z.object({ id: z.int() }), responses: { 200: Pet } };

export default async function pets(app: FastifyInstance): Promise<void> {
  app.get("/:id", route(getPet), async (request) => ({ id: request.params.id, name: "Rex" }));
}
