// npm run demo -- hono
import { once } from "node:events";
import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { APISpec, ZodPlugin } from "zod-apispec";
import { docs, HonoPlugin, route } from "zod-apispec/hono";
import * as shop from "./pets.js";

const app = new Hono().use(bodyLimit({ maxSize: 2_000_000 }));
export const spec = new APISpec({ ...shop.info, plugins: [new HonoPlugin(app), new ZodPlugin()] });

const pets = route.group({ tags: ["pets"] });
const forKeepers = pets.group({ auth: shop.bearer });

app.get(
  "/pets",
  pets(shop.listPets, (c) => ({ status: 200, body: shop.search(c.req.valid("query")) })),
);

app.post(
  "/pets",
  forKeepers(shop.addPet, (c) => ({ status: 201, body: shop.save(c.req.valid("json"), c.var.principal) })),
);

app.get(
  "/pets/:id",
  pets(shop.getPet, (c) => ({ status: 200, body: shop.find(c.req.valid("param").id) })),
);

app.post(
  "/pets/:id/photo",
  forKeepers(shop.addPhoto, (c) => {
    const body = shop.describePhoto(c.req.valid("param").id, c.req.valid("form").photo);
    return { status: 200, body };
  }),
);

app.get(
  "/pets/:id/walk",
  pets(shop.walkPet, (c) => ({ status: 200, body: shop.walk(shop.find(c.req.valid("param").id)) })),
);

app.route("/docs", docs(spec));

export async function start(port: number) {
  const server = serve({ fetch: app.fetch, port, hostname: "127.0.0.1" });
  await once(server, "listening");
  return server;
}
