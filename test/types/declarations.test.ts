// A package that exports its routes must be able to name their types, through the one entry that it imports.
import { cpSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";
import { ROOT } from "../support/project.js";

const common = (name) => `
  import { z } from "zod";
  import { abort, authScheme, route, routeWith } from "zod-apispec/${name}";
  import type { Exact, RouteDefinition, RouteHandler, Valid } from "zod-apispec/${name}";
  export const Pet = z.object({ id: z.int(), photo: z.file().optional() });
  export const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (name) => ({ name })).optional();
  export const getPet = {
    params: z.object({ id: z.int() }),
    responses: { 200: { schema: Pet, headers: { ETag: z.string() } }, 201: z.file(), 202: { content: { "application/jsonl": { itemSchema: Pet } } }, "4XX": z.string() },
  } satisfies RouteDefinition;
  export const own = routeWith({ problem: { schema: z.string(), body: ({ title }) => title } });
  export const pets = own.group({ auth: bearer, params: z.object({ shop: z.string() }), responses: { 404: Pet } });
  export const nested = pets.group({ params: z.object({ pen: z.int() }) });
  export const copies = { abort, authScheme, route, routeWith, group: route.group };
  export const checked = route(getPet);
  export const grouped = nested(getPet);
  export const handlers = { getPet: {} as RouteHandler<typeof getPet> };
  export const partsOf = (valid: Valid<typeof getPet>) => ({ valid, ...valid });
  export const wrapped = <D extends RouteDefinition>(definition: Exact<D>) => route(definition);
  export const wrappedInGroup = <D extends RouteDefinition>(definition: Exact<D>) => pets(definition);
  export const create = <S extends z.ZodType>(schema: S) => route({ body: schema, responses: { 201: schema } });
  export const bodyOf = <S extends z.ZodType>(valid: Valid<{ body: S; query: S }>) => [valid.body, valid.query] as const;`;

const SOURCES = {
  express: `
    import express from "express";
    import { ExpressPlugin } from "zod-apispec/express";
    export const handled = pets(getPet, () => ({ status: 400, body: "" }));
    export const { errorHandler } = pets;
    export const app = express().get("/", handled);
    export const plugin = new ExpressPlugin(app);
    export const call = (...given: Parameters<RouteHandler<typeof getPet>>) => [given[0], handlers.getPet(...given)] as const;`,
  fastify: `
    import Fastify from "fastify";
    import { FastifyPlugin } from "zod-apispec/fastify";
    export const app = Fastify().get("/", grouped, async () => "");
    export const plugin = new FastifyPlugin(app);
    export const call = (...given: Parameters<RouteHandler<typeof getPet>>) => [given[0], given[1].code(200)] as const;`,
  hono: `
    import { Hono } from "hono";
    import { hc } from "hono/client";
    import { HonoPlugin } from "zod-apispec/hono";
    export const handled = pets(getPet, () => ({ status: 400, body: "" }));
    export const app = new Hono().get("/:shop/:id", handled).put("/:id", checked, (c) => c.json(c.req.valid("param")));
    export const client = hc<typeof app>("/");
    export const plugin = new HonoPlugin(app);
    export const call = (...given: Parameters<RouteHandler<typeof getPet>>) => [given[0], handlers.getPet(...given)] as const;
    export const logged = <D extends RouteDefinition>(definition: Exact<D>, handler: RouteHandler<D>) => route(definition, handler);
    export const crud = <S extends z.ZodType>(schema: S) =>
      new Hono().put("/", route({ body: schema, responses: { 200: schema } }, (c) => ({ status: 200, body: c.req.valid("json") })));`,
};

const OPTIONS = { declaration: true, emitDeclarationOnly: true, preserveSymlinks: true };

it.each(Object.keys(SOURCES))("emits declarations for routes that are made with %s, in ESM and CommonJS", (name) => {
  const source = common(name) + SOURCES[name];
  const [manifest, ...files] = writeScratch(`declarations-${name}`, {
    "package.json": "{}",
    "a.mts": source,
    "a.cts": source,
  });
  for (const part of ["package.json", "dist"])
    cpSync(join(ROOT, part), join(dirname(manifest), "node_modules/zod-apispec", part), { recursive: true });
  expect(typeErrors(files, OPTIONS)).toBe("");
  const written = files.map((file) => readFileSync(file.replace(/\.[cm]ts$/, ".d$&"), "utf8"));
  // The compiler cuts short a type that holds itself and has no name that it can use.
  expect(written.join("").match(/.*(?:elided|zod-apispec\/dist).*/g)).toBeNull();
});
