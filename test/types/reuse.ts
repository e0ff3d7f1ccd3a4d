// Compiled, never run: handlers apart from their routes, wrappers, and factories.
import express from "express";
import Fastify, { type FastifyInstance } from "fastify";
import { type Env, Hono } from "hono";
import { hc } from "hono/client";
import { expectTypeOf } from "vitest";
import { z } from "zod";
import * as onExpress from "zod-apispec/express";
import * as onFastify from "zod-apispec/fastify";
import * as onHono from "zod-apispec/hono";
import type { z as z3 } from "zod3";

const Pet = z.object({ name: z.string() });
const Problem = z.object({ title: z.string() });
const params = z.object({ id: z.int() });
const getPet = { params, responses: { 200: Pet, 404: Problem } };

interface Store<T> {
  all(): T[];
  get(id: number): T | undefined;
  set(id: number, item: T): T;
}
declare const pets: Store<z.output<typeof Pet>>;

{
  const { route } = onExpress;
  const handler: onExpress.RouteHandler<typeof getPet> = (req) => ({
    status: 200,
    body: { name: `${req.valid.params.id}` },
  });
  route(getPet, handler);

  const logged = <D extends onExpress.RouteDefinition>(
    definition: onExpress.Exact<D>,
    inner: NoInfer<onExpress.RouteHandler<D>>,
  ) => route(definition, async (req, res, next) => inner(req, res, next));
  logged(getPet, async (req) =>
    req.valid.params.id ? { status: 200, body: { name: "" } } : { status: 404, body: { title: "" } },
  );
  // @ts-expect-error an undeclared status
  logged(getPet, () => ({ status: 201 }));
  // @ts-expect-error a misspelled key
  logged({ params, querry: params }, () => {});
  const plain = <D extends onExpress.RouteDefinition>(definition: D, inner: onExpress.RouteHandler<D>) =>
    route(definition, inner);
  plain(getPet, handler);
  const same: onExpress.RouteFunction = (definition, inner) => route(definition, inner);
  same(getPet, handler);

  const crud = <S extends z.ZodType>(schema: S, store: Store<z.output<S>>) =>
    express
      .Router()
      .get(
        "/",
        route({ responses: { 200: z.array(schema) } }, () => ({ status: 200, body: store.all() })),
      )
      .get(
        "/:id",
        route({ params, responses: { 200: { description: "It", schema }, 404: Problem } }, async (req) => {
          const item = store.get(req.valid.params.id);
          return item === undefined ? { status: 404, body: { title: "None" } } : { status: 200, body: item };
        }),
      )
      .put(
        "/:id",
        route({ params, body: schema, responses: { 200: schema } }, async (req) => ({
          status: 200,
          body: store.set(req.valid.params.id, req.valid.body),
        })),
      )
      .post(
        "/",
        // @ts-expect-error not what the schema gives
        route({ responses: { 200: schema } }, () => ({ status: 200, body: "text" })),
      );
  crud(Pet, pets);

  const byObject = <S extends z.ZodObject>(schema: S, store: Store<z.infer<S>>) =>
    route({ body: schema, responses: { 201: schema } }, (req) => ({ status: 201, body: store.set(1, req.body) }));
  byObject(Pet, pets);
  const byValue = <T>(schema: z.ZodType<T>, store: Store<T>) =>
    route({ body: schema, responses: { 201: schema } }, (req) => ({ status: 201, body: store.set(1, req.body) }));
  byValue(Pet, pets);
  const byZod3 = <S extends z3.ZodTypeAny>(schema: S, store: Store<z3.infer<S>>) =>
    route({ body: schema, responses: { 201: schema } }, (req) => ({ status: 201, body: store.set(1, req.body) }));
  void byZod3;
}

{
  const { route } = onFastify;
  const handler: onFastify.RouteHandler<typeof getPet> = async (request) => ({ name: `${request.params.id}` });
  Fastify().get("/:id", route(getPet), handler);

  const limited = <D extends onFastify.RouteDefinition>(definition: onFastify.Exact<D>) =>
    route(definition, { bodyLimit: 100 });
  Fastify().get(
    "/:id",
    limited(getPet),
    (request) => void expectTypeOf(request.params).toEqualTypeOf<{ id: number }>(),
  );

  const crud = <S extends z.ZodType>(app: FastifyInstance, schema: S, store: Store<z.output<S>>) => {
    // Fastify's own types cannot work with a body whose type is a type parameter.
    const Item: z.ZodType = schema;
    app
      .get("/", route({ responses: { 200: z.array(schema) } }), async () => store.all())
      .get(
        "/:id",
        route({ params, responses: { 200: Item, 404: Problem } }),
        async (request, reply) => store.get(request.params.id) ?? reply.code(404).send({ title: "None" }),
      )
      .put("/:id", route({ params, body: Item, responses: { 200: Item } }), async (request) =>
        store.set(request.params.id, request.body as z.output<S>),
      );
  };
  crud(Fastify(), Pet, pets);
}

{
  const { route } = onHono;
  const handler: onHono.RouteHandler<typeof getPet> = (c) => ({
    status: 200,
    body: { name: `${c.req.valid("param").id}` },
  });
  const logged = <D extends onHono.RouteDefinition>(definition: onHono.Exact<D>, inner: onHono.RouteHandler<D>) =>
    route(definition, async (c, next) => inner(c, next));
  logged(getPet, () => ({ status: 200, body: { name: "" } }));
  const anywhere = <D extends onHono.RouteDefinition, E extends Env, P extends string>(
    definition: onHono.Exact<D>,
    inner: NoInfer<onHono.RouteHandler<D, E, P>>,
  ) => route(definition, inner);
  anywhere({ responses: { 200: z.object({ ok: z.literal(true) }) } }, () => ({ status: 200, body: { ok: true } }));

  const crud = <S extends z.ZodType>(schema: S, store: Store<z.output<S>>) =>
    new Hono()
      .get(
        "/",
        route({ responses: { 200: z.array(schema) } }, () => ({ status: 200, body: store.all() })),
      )
      .put(
        "/:id",
        route({ params, body: schema, responses: { 200: schema } }, async (c) => ({
          status: 200,
          body: store.set(c.req.valid("param").id, c.req.valid("json")),
        })),
      );

  const app = new Hono()
    .get("/own/:id", route(getPet, handler))
    .get("/logged/:id", logged(getPet, handler))
    .route("/pets", crud(Pet, pets));
  const client = hc<typeof app>("/");
  const own = await client.own[":id"].$get({ param: { id: "1" } });
  expectTypeOf(await own.json()).toEqualTypeOf<{ name: string } | { title: string }>();
  const wrapped = await client.logged[":id"].$get({ param: { id: "1" } });
  expectTypeOf(await wrapped.json()).toEqualTypeOf<{ name: string } | { title: string }>();
  const put = await client.pets[":id"].$put({ param: { id: "1" }, json: { name: "Rex" } });
  expectTypeOf(await put.json()).toEqualTypeOf<{ name: string }>();
}
