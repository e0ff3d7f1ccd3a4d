// The time that the compiler takes over an app of 300 routes, each with schemas of its own, alone or in groups.
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const ROUTES = 300;
const GROUPS = 30;

const definition = (n) => `{
  params: z.object({ id${n}: z.int() }),
  query: z.object({ dry${n}: z.boolean().optional(), tags: z.array(z.string()).default([]) }),
  body: z.object({ name${n}: z.string(), age: z.int().optional() }),
  responses: { 200: z.object({ id: z.int(), name${n}: z.string() }), 404: Problem },
}`;
const answer = (n, params, name) => `({ status: 200, body: { id: ${params}.id${n}, name${n}: ${name} } })`;

const APPS = {
  express: {
    start: 'import express from "express"; const app = express(); const auth: express.RequestHandler = () => {};',
    principal: "req.valid.principal",
    add: (n, route, more) =>
      `auth, ${route}(${definition(n)}, async (req) => ${answer(n, "req.valid.params", `req.valid.body.name${n}${more}`)})`,
  },
  fastify: {
    start: 'import Fastify from "fastify"; const app = Fastify();',
    principal: "req.principal",
    add: (n, route, more) =>
      `${route}(${definition(n)}), async (req) => ({ id: req.params.id${n}, name${n}: req.body.name${n}${more} })`,
  },
  hono: {
    start: 'import { Hono } from "hono"; const app = new Hono();',
    principal: "c.var.principal",
    add: (n, route, more) =>
      `${route}(${definition(n)}, async (c) => ${answer(n, 'c.req.valid("param")', `c.req.valid("json").name${n}${more}`)})`,
  },
};

const [name, shape] = process.argv.slice(2);
const { start, principal, add } = APPS[name];

const alone = () => Array.from({ length: ROUTES }, (_, n) => `app.put("/r${n}/:id${n}", ${add(n, "route", "")});`);

const inGroups = () => [
  `import { authScheme } from "zod-apispec/${name}";
  const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, async (token) => ({ name: token }));
  const guarded = route.group({ auth: bearer, responses: { 409: Problem } });`,
  ...Array.from(
    { length: GROUPS },
    (_, n) => `const group${n} = guarded.group({
      tags: ["t${n}"], params: z.object({ shop: z.string() }), query: z.object({ page${n}: z.int().default(1) }), responses: { 410: Problem },
    });`,
  ),
  ...Array.from(
    { length: ROUTES },
    (_, n) => `app.put("/:shop/r${n}/:id${n}", ${add(n, `group${n % GROUPS}`, ` + ${principal}.name`)});`,
  ),
];

const file = fileURLToPath(new URL(`../../.scratch/bench/${name}.ts`, import.meta.url));
mkdirSync(new URL("../../.scratch/bench", import.meta.url), { recursive: true });
writeFileSync(
  file,
  `import { z } from "zod"; import { route } from "zod-apispec/${name}"; ${start}
  const Problem = z.object({ title: z.string() });\n${(shape === "groups" ? inGroups() : alone()).join("\n")}`,
);

const flags = "--strict --noEmit --skipLibCheck --target es2022 --module nodenext --types node".split(" ");
const [error] = ts.getPreEmitDiagnostics(ts.createProgram([file], ts.parseCommandLine(flags).options));
if (error) throw new Error(ts.flattenDiagnosticMessageText(error.messageText, "\n"));
const { user, system } = process.cpuUsage();
console.log(JSON.stringify({ ms: performance.now(), processorMs: (user + system) / 1000 }));
