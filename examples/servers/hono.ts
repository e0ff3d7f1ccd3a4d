// npm run demo -- hono
import { once } from "node:events";
import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { APISpec, ZodPlugin } from "zod-apispec";
import { docs, HonoPlugin, route } from "zod-apispec/hono";
import { addPet, addPhoto, find, getPet, info, listPets, missing, save, search } from "./pets.js";

const app = new Hono().use(bodyLimit({ maxSize: 2_000_000 }));
export const spec = new APISpec({ ...info, plugins: [new HonoPlugin(app), new ZodPlugin()] });

app.get(
  "/pets",
  route(listPets, (c) => ({ status: 200, body: search(c.req.valid("query")) })),
);

app.post(
  "/pets",
  route(addPet, (c) => ({ status: 201, body: save(c.req.valid("json")) })),
);

app.get(
  "/pets/:id",
  route(getPet, (c) => {
    const pet = find(c.req.valid("param").id);
    return pet ? { status: 200, body: pet } : { status: 404, body: missing };
  }),
);

app.post(
  "/pets/:id/photo",
  route(addPhoto, (c) => {
    if (!find(c.req.valid("param").id)) return { status: 404, body: missing };
    const { name, size } = c.req.valid("form").photo;
    return { status: 200, body: { name, bytes: size } };
  }),
);

app.route("/docs", docs(spec));

export async function start(port: number) {
  const server = serve({ fetch: app.fetch, port, hostname: "127.0.0.1" });
  await once(server, "listening");
  return server;
}
