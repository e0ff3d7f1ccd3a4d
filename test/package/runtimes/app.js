import { Hono } from "hono";
import { z } from "zod";
import { APISpec, ZodPlugin } from "zod-apispec";
import { docs, HonoPlugin, route, sse } from "zod-apispec/hono";

const app = new Hono();
const plugins = [new HonoPlugin(app), new ZodPlugin()];
const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.2.0", plugins });

const Pet = z.object({ owner: z.string(), age: z.int() });
const putPet = { params: Pet.pick({ owner: true }), body: Pet.pick({ age: true }), responses: { 200: Pet } };
app.put(
  "/pets/:owner",
  route(putPet, (c) => ({ status: 200, body: { ...c.req.valid("param"), ...c.req.valid("json"), secret: "s" } })),
);

const upload = { body: z.object({ name: z.string(), photo: z.file().optional() }), responses: { 200: z.string() } };
app.post(
  "/photos",
  route(upload, (c) => {
    const { photo } = c.req.valid("form");
    return { status: 200, body: photo ? `photo ${photo.name}` : "no photo" };
  }),
);

// Bun ends a connection that has been idle for 10 seconds, and looks for such connections every 4 seconds.
async function* slowEvents() {
  yield { data: 1 };
  await new Promise((resolve) => setTimeout(resolve, 16_000));
  yield { data: 2 };
}
const events = { responses: { 200: sse(z.object({ data: z.int() })) } };
app.get(
  "/events",
  route(events, () => ({ status: 200, body: slowEvents })),
);

app.route("/docs", docs(spec, { assetsUrl: "/assets" }));

export default app;
