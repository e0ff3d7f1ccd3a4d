// npm run demo
import { once } from "node:events";
import express from "express";
import multer from "multer";
import { APISpec, ZodPlugin } from "zod-apispec";
import { docs, ExpressPlugin, route } from "zod-apispec/express";
import * as shop from "./pets.js";

const app = express().use(express.json());
export const spec = new APISpec({ ...shop.info, plugins: [new ExpressPlugin(app), new ZodPlugin()] });

const pets = route.group({ tags: ["pets"] });
const forKeepers = pets.group({ auth: shop.bearer });

app.get(
  "/pets",
  pets(shop.listPets, (req) => ({ status: 200, body: shop.search(req.valid.query) })),
);

app.post(
  "/pets",
  forKeepers(shop.addPet, (req) => ({ status: 201, body: shop.save(req.valid.body, req.valid.principal) })),
);

app.get(
  "/pets/:id",
  pets(shop.getPet, (req) => ({ status: 200, body: shop.find(req.valid.params.id) })),
);

app.post(
  "/pets/:id/photo",
  multer({ limits: { fileSize: 2_000_000, files: 1 } }).any(),
  forKeepers(shop.addPhoto, ({ valid }) => ({
    status: 200,
    body: shop.describePhoto(valid.params.id, valid.body.photo),
  })),
);

app.get(
  "/pets/:id/walk",
  pets(shop.walkPet, (req) => ({ status: 200, body: shop.walk(shop.find(req.valid.params.id)) })),
);

app.use("/docs", docs(spec));

export async function start(port: number) {
  const server = app.listen(port, "127.0.0.1");
  await once(server, "listening");
  return server;
}
