// npm run demo -- fastify
import multipart from "@fastify/multipart";
import Fastify from "fastify";
import { APISpec, ZodPlugin } from "zod-apispec";
import { docs, FastifyPlugin, route } from "zod-apispec/fastify";
import * as shop from "./pets.js";

const app = Fastify();
export const spec = new APISpec({ ...shop.info, plugins: [new FastifyPlugin(app), new ZodPlugin()] });

app.register(multipart, { limits: { fileSize: 2_000_000, files: 1 } });

const pets = route.group({ tags: ["pets"] });
const forKeepers = pets.group({ auth: shop.bearer });

app.get("/pets", pets(shop.listPets), async (request) => shop.search(request.query));

app.post("/pets", forKeepers(shop.addPet), async (request, reply) =>
  reply.code(201).send(shop.save(request.body, request.principal)),
);

app.get("/pets/:id", pets(shop.getPet), async (request) => shop.find(request.params.id));

app.post("/pets/:id/photo", forKeepers(shop.addPhoto), async (request) =>
  shop.describePhoto(request.params.id, request.body.photo),
);

app.get("/pets/:id/walk", pets(shop.walkPet), async (request) => shop.walk(shop.find(request.params.id)));

app.register(docs(spec), { prefix: "/docs" });

export async function start(port: number) {
  await app.listen({ port, host: "127.0.0.1" });
  return app.server;
}
