// A Hono app with one route, from the start of its process to its first answer, as a serverless host runs it.
import assert from "node:assert/strict";
import { Hono } from "hono";
import { z } from "zod";

const Pet = z.object({ id: z.number(), name: z.string() });
const app = new Hono();
// Node loads its `fetch` classes at their first use, whichever the tool.
new Response("");
const start = performance.now();
if (process.argv[2] === "route()") {
  const { route } = await import("zod-apispec/hono");
  app.post(
    "/",
    route({ body: Pet, responses: { 200: Pet } }, (c) => ({ status: 200, body: c.req.valid("json") })),
  );
} else {
  const { zValidator } = await import("@hono/zod-validator");
  app.post("/", zValidator("json", Pet), (c) => c.json(c.req.valid("json")));
}
const body = '{"id":1,"name":"Rex"}';
const response = await app.request("/", { method: "POST", body, headers: { "content-type": "application/json" } });
assert.equal(await response.text(), body);
console.log(JSON.stringify({ ms: performance.now(), ownMs: performance.now() - start }));
