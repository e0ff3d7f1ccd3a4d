// How long the compiler takes over an app of 300 routes, each with schemas of its own.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { timed } from "../measure.mjs";

const ROUTES = 300;

const definition = (n) => `{
  params: z.object({ id${n}: z.int() }),
  query: z.object({ dry${n}: z.boolean().optional(), tags: z.array(z.string()).default([]) }),
  body: z.object({ name${n}: z.string(), age: z.int().optional() }),
  responses: { 200: z.object({ id: z.int(), name${n}: z.string() }), 404: Problem },
}`;
const answer = (n, params, body) => `({ status: 200, body: { id: ${params}.id${n}, name${n}: ${body}.name${n} } })`;

const APPS = {
  express: {
    start: 'import express from "express"; const app = express(); const auth: express.RequestHandler = () => {};',
    add: (n) => `auth, route(${definition(n)}, async (req) => ${answer(n, "req.valid.params", "req.valid.body")})`,
  },
  fastify: {
    start: 'import Fastify from "fastify"; const app = Fastify();',
    add: (n) => `route(${definition(n)}), async (req) => ({ id: req.params.id${n}, name${n}: req.body.name${n} })`,
  },
  hono: {
    start: 'import { Hono } from "hono"; const app = new Hono();',
    add: (n) => `route(${definition(n)}, async (c) => ${answer(n, 'c.req.valid("param")', 'c.req.valid("json")')})`,
  },
};

const name = process.argv[2];
const { start, add } = APPS[name];
const routes = Array.from({ length: ROUTES }, (_, n) => `app.put("/r${n}/:id${n}", ${add(n)});`);
const file = fileURLToPath(new URL(`../../.scratch/bench/${name}.ts`, import.meta.url));
mkdirSync(new URL("../../.scratch/bench", import.meta.url), { recursive: true });
writeFileSync(
  file,
  `import { z } from "zod"; import { route } from "zod-apispec/${name}"; ${start}
  const Problem = z.object({ title: z.string() });\n${routes.join("\n")}`,
);

const compiler = fileURLToPath(import.meta.resolve("typescript/bin/tsc"));
const flags = "--strict --noEmit --skipLibCheck --target es2022 --module nodenext --types node".split(" ");
const [, ms] = timed(() => execFileSync(process.execPath, [compiler, ...flags, file]));
console.log(JSON.stringify({ ms }));
