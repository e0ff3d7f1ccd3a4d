// The compiler's work on an app of 300 routes that each have schemas of their own, with TypeScript 5 and 7.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { heading, installed, median, RUNS, rounded, row, SCRATCH } from "../measure.mjs";

const ROUTES = 300;
const GROUPS = 30;

const schemasOf = (n) => ({
  params: `z.object({ id${n}: z.int() })`,
  query: `z.object({ dry${n}: z.boolean().optional(), tags: z.array(z.string()).default([]) })`,
  body: `z.object({ name${n}: z.string(), age: z.int().optional() })`,
  response: `z.object({ id: z.int(), name${n}: z.string() })`,
});

function definition(n) {
  const { params, query, body, response } = schemasOf(n);
  return `{ params: ${params}, query: ${query}, body: ${body}, responses: { 200: ${response}, 404: Problem } }`;
}

const answer = (n, params, name) => `({ status: 200, body: { id: ${params}.id${n}, name${n}: ${name} } })`;

const APPS = {
  express: {
    start: 'import express from "express"; const app = express(); const auth: express.RequestHandler = () => {};',
    variables: "req.valid",
    add: (n, route, more) =>
      `auth, ${route}(${definition(n)}, async (req) => ${answer(n, "req.valid.params", `req.valid.body.name${n}${more}`)})`,
  },
  fastify: {
    start: 'import Fastify from "fastify"; const app = Fastify();',
    variables: "req",
    add: (n, route, more) =>
      `${route}(${definition(n)}), async (req) => ({ id: req.params.id${n}, name${n}: req.body.name${n}${more} })`,
  },
  hono: {
    start: 'import { Hono } from "hono"; const app = new Hono();',
    variables: "c.var",
    add: (n, route, more) =>
      `${route}(${definition(n)}, async (c) => ${answer(n, 'c.req.valid("param")', `c.req.valid("json").name${n}${more}`)})`,
  },
};

const lines = (length, lineAt) => Array.from({ length }, (_, n) => lineAt(n)).join("\n");

function alone(name) {
  const { start, add } = APPS[name];
  return `import { route } from "zod-apispec/${name}"; ${start}
    ${lines(ROUTES, (n) => `app.put("/r${n}/:id${n}", ${add(n, "route", "")});`)}`;
}

function inGroups(name, hasStep) {
  const { start, variables, add } = APPS[name];
  const step = (n) => `.use(async ({ params, principal }) => ({ shop${n}: params.shop + principal.name }))`;
  const group = (n) => `const group${n} = guarded.group({
    tags: ["t${n}"], params: z.object({ shop: z.string() }), query: z.object({ page${n}: z.int().default(1) }), responses: { 410: Problem },
  })${hasStep ? step(n) : ""};`;
  const more = (n) => ` + ${variables}.principal.name${hasStep ? ` + ${variables}.locals.shop${n % GROUPS}` : ""}`;
  return `import { authScheme, route } from "zod-apispec/${name}"; ${start}
    const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, async (token) => ({ name: token }));
    const guarded = route.group({ auth: bearer, responses: { 409: Problem } });
    ${lines(GROUPS, group)}
    ${lines(ROUTES, (n) => `app.put("/:shop/r${n}/:id${n}", ${add(n, `group${n % GROUPS}`, more(n))});`)}`;
}

function withTypeProvider(n) {
  const { params, query, body, response } = schemasOf(n);
  const schema = `{ params: ${params}, querystring: ${query}, body: ${body}, response: { 200: ${response}, 404: Problem } }`;
  return `app.put("/r${n}/:id${n}", { schema: ${schema} }, async (req) => ({ id: req.params.id${n}, name${n}: req.body.name${n} }));`;
}

function withZodOpenApi(n) {
  const { params, query, body, response } = schemasOf(n);
  const json = (schema) => `{ description: "", content: { "application/json": { schema: ${schema} } } }`;
  return `app.openapi(createRoute({
    method: "put", path: "/r${n}/{id${n}}", request: { params: ${params}, query: ${query}, body: ${json(body)} },
    responses: { 200: ${json(response)}, 404: ${json("Problem")} },
  }), async (c) => c.json({ id: c.req.valid("param").id${n}, name${n}: c.req.valid("json").name${n} }, 200));`;
}

const PROGRAMS = {
  ...Object.fromEntries(
    Object.keys(APPS).flatMap((name) => [
      [`${name}, alone`, alone(name)],
      [`${name}, in groups`, inGroups(name, false)],
      [`${name}, in groups with a step`, inGroups(name, true)],
    ]),
  ),
  "fastify-type-provider-zod": `import Fastify from "fastify"; import type { ZodTypeProvider } from "fastify-type-provider-zod";
    const app = Fastify().withTypeProvider<ZodTypeProvider>(); ${lines(ROUTES, withTypeProvider)}`,
  "@hono/zod-openapi": `import { createRoute, OpenAPIHono } from "@hono/zod-openapi";
    const app = new OpenAPIHono(); ${lines(ROUTES, withZodOpenApi)}`,
};

function compile(tsc, project) {
  const start = performance.now();
  const { status, stdout } = spawnSync(process.execPath, [tsc, "-p", project, "--extendedDiagnostics"], {
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stdout);
  return {
    seconds: (performance.now() - start) / 1000,
    instantiations: Number(/Instantiations: +(\d+)/.exec(stdout)[1]),
  };
}

export function types() {
  const compilers = ["node_modules/typescript/bin/tsc", join(installed("typescript", "7.1.2"), "bin/tsc")];
  const project = join(SCRATCH, "tsconfig.json");
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: "es2022",
    module: "nodenext",
    types: ["node"],
  };
  writeFileSync(project, JSON.stringify({ compilerOptions, files: ["app.ts"] }));
  heading("300 routes", "TypeScript 5, s", "Instantiations", "TypeScript 7, s", "Instantiations");
  for (const [name, program] of Object.entries(PROGRAMS).filter(([key]) => key.match(process.env.APP))) {
    writeFileSync(
      join(SCRATCH, "app.ts"),
      `import { z } from "zod"; const Problem = z.object({ title: z.string() }); ${program}`,
    );
    const cells = compilers.flatMap((tsc) => {
      const runs = Array.from({ length: RUNS }, () => compile(tsc, project));
      return [median(runs, "seconds").toFixed(1), rounded(runs[0].instantiations)];
    });
    row(name, ...cells);
  }
}
