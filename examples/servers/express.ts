// npm run demo
import { once } from "node:events";
import express from "express";
import multer from "multer";
import { APISpec, ZodPlugin } from "zod-apispec";
import { docs, ExpressPlugin, route } from "zod-apispec/express";
import { addPet, addPhoto, find, getPet, info, listPets, missing, save, search } from "./pets.js";

const app = express().use(express.json());
export const spec = new APISpec({ ...info, plugins: [new ExpressPlugin(app), new ZodPlugin()] });

app.get(
  "/pets",
  route(listPets, (req) => ({ status: 200, body: search(req.valid.query) })),
);

app.post(
  "/pets",
  route(addPet, (req) => ({ status: 201, body: save(req.valid.body) })),
);

app.get(
  "/pets/:id",
  route(getPet, (req) => {
    const pet = find(req.valid.params.id);
    return pet ? { status: 200, body: pet } : { status: 404, body: missing };
  }),
);

app.post(
  "/pets/:id/photo",
  multer({ limits: { fileSize: 2_000_000, files: 1 } }).any(),
  route(addPhoto, (req) => {
    if (!find(req.valid.params.id)) return { status: 404, body: missing };
    const { name, size } = req.valid.body.photo;
    return { status: 200, body: { name, bytes: size } };
  }),
);

app.use("/docs", docs(spec));

export async function start(port: number) {
  const server = app.listen(port, "127.0.0.1");
  await once(server, "listening");
  return server;
}
