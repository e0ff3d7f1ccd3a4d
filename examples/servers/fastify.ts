// npm run demo -- fastify
import multipart from "@fastify/multipart";
import Fastify from "fastify";
import { APISpec, ZodPlugin } from "zod-apispec";
import { docs, FastifyPlugin, route } from "zod-apispec/fastify";
import { addPet, addPhoto, find, getPet, info, listPets, missing, save, search } from "./pets.js";

const app = Fastify();
export const spec = new APISpec({ ...info, plugins: [new FastifyPlugin(app), new ZodPlugin()] });

app.register(multipart, { limits: { fileSize: 2_000_000, files: 1 } });

app.get("/pets", route(listPets), async (request) => search(request.query));

app.post("/pets", route(addPet), async (request, reply) => reply.code(201).send(save(request.body)));

app.get("/pets/:id", route(getPet), async (request, reply) => find(request.params.id) ?? reply.code(404).send(missing));

app.post("/pets/:id/photo", route(addPhoto), async (request, reply) => {
  if (!find(request.params.id)) return reply.code(404).send(missing);
  const { name, size } = request.body.photo;
  return { name, bytes: size };
});

app.register(docs(spec), { prefix: "/docs" });

export async function start(port: number) {
  await app.listen({ port, host: "127.0.0.1" });
  return app.server;
}
