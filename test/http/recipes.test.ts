// The error handlers that docs/routes.md shows, taken from that page and given the requests that it names.
import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import express5 from "express";
import express4 from "express4";
import Fastify from "fastify";
import multer from "multer";
import { expect, it } from "vitest";
import { z } from "zod";
import { route } from "zod-apispec/express";
import { faultsOf, listen } from "./servers.js";

const { use } = listen();

const page = readFileSync(new URL("../../docs/routes.md", import.meta.url), "utf8");

/** Runs the sample that declares `name`, and gives that constant. */
function sample(name, scope) {
  const block = page.split("```").find((text) => text.includes(`const ${name}`));
  const { code } = transformSync(block.replace(/^ts/, ""), { loader: "ts" });
  return new Function(...Object.keys(scope), `${code}; return ${name};`)(...Object.values(scope));
}

const typed = (type, body) => ({ body, headers: { "content-type": type } });

it.each([
  [4, express4],
  [5, express5],
])("gives what Express %i refuses the documented form", async (_, express) => {
  const app = express().use(express.json({ limit: 20 }));
  app.post(
    "/pets/:id",
    route({ body: z.object({}) }, () => ({ status: 204 })),
  );
  sample("unreadable", { app, multer, route, addPhoto: { body: z.object({ photo: z.file() }) } });
  const call = use(app);
  const truncated = '--b\r\nContent-Disposition: form-data; name="photo"; filename="a"\r\n\r\npix';
  for (const [path, init, fault] of [
    ["/pets/1", typed("application/json", "{"), "body "],
    ["/pets/1", typed("application/json; charset=nope", "{}"), "body "],
    ["/pets/%zz", { json: {} }, "path "],
    ["/v2/photos", typed("multipart/form-data; boundary=b", truncated), "body "],
  ]) {
    const answer = await call(path, init);
    expect([answer.status, answer.type, faultsOf(answer)]).toEqual([400, "application/problem+json", [fault]]);
  }
  expect((await call("/pets/1", { json: { long: "x".repeat(20) } })).status).toBe(413);
});

it("gives a path that Fastify refuses the documented form", async () => {
  const app = await sample("guarded", { Fastify })
    .get("/pets/:id", () => "")
    .ready();
  const answer = await use(app.routing)("/pets/%zz");
  expect([answer.status, answer.type, faultsOf(answer)]).toEqual([400, "application/problem+json", ["path "]]);
});
