// Compiled, never run: the types of groups, authentication and the form of errors.
import express, { type Request } from "express";
import Fastify, { type FastifyRequest } from "fastify";
import { type Context, Hono, type HonoRequest } from "hono";
import { hc } from "hono/client";
import { expectTypeOf } from "vitest";
import { z } from "zod";
import type { SecuritySchemeObject } from "zod-apispec";
import * as onExpress from "zod-apispec/express";
import * as onFastify from "zod-apispec/fastify";
import * as onHono from "zod-apispec/hono";
import { z as z3 } from "zod3";

type User = { name: string };
type Robot = { serial: number };
type Basic = { username: string; password: string };
declare const findUser: (token: string) => Promise<User | undefined | null | false>;
const BEARER = { type: "http", scheme: "bearer" } as const;

const Pet = z.object({ name: z.string() });
const Problem = z.object({ title: z.string() });
const Gone = z.object({ since: z.int() });
const shop = {
  tags: ["shop"],
  params: z.object({ shop: z.string() }),
  query: z.object({ page: z.int().default(1), sort: z.string().optional() }),
  headers: z3.object({ "x-tenant": z3.string() }),
  responses: { 404: Problem, 410: Problem },
};
const getPet = {
  params: z.object({ id: z.int() }),
  query: z.object({ sort: z.enum(["up", "down"]) }),
  cookies: z.object({ visits: z.int() }),
  responses: { 200: Pet, "410": Gone },
};

{
  const { authScheme, route, routeWith } = onExpress;
  const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token, { scopes, request }) => {
    expectTypeOf(token).toEqualTypeOf<string>();
    expectTypeOf(scopes).toEqualTypeOf<string[]>();
    expectTypeOf(request).toEqualTypeOf<Request>();
    return findUser(token);
  });
  expectTypeOf(bearer).toEqualTypeOf<onExpress.AuthScheme<User>>();
  const key = authScheme(
    "key",
    { type: "apiKey", in: "header", name: "X-Key" },
    (text) => text !== "" && { serial: text.length },
  );
  expectTypeOf(authScheme("flag", BEARER, (token) => token === "a")).toEqualTypeOf<onExpress.AuthScheme<true>>();
  authScheme("a", { type: "http", scheme: "Basic" }, (given) => expectTypeOf(given).toEqualTypeOf<Basic>());
  authScheme("a", { type: "basic" }, (given) => expectTypeOf(given).toEqualTypeOf<Basic>());
  authScheme("a", { type: "oauth2", flows: {} }, (given) => expectTypeOf(given).toEqualTypeOf<string>());
  const plainKey = { type: "apiKey", in: "query", name: "key" };
  const plainJwt = { type: "http", scheme: "bearer", bearerFormat: "JWT" };
  const plainHttp = { type: "http", scheme: "basic" };
  authScheme("a", plainKey, (given) => expectTypeOf(given).toEqualTypeOf<string>());
  authScheme("a", plainJwt, (given) => expectTypeOf(given).toEqualTypeOf<string>());
  authScheme("a", plainHttp, (given) => expectTypeOf(given).toEqualTypeOf<string | Basic>());
  authScheme("a", plainHttp, ({ username }: Basic) => username);
  authScheme("a", plainHttp as SecuritySchemeObject, findUser);
  // @ts-expect-error a bearer has no password
  authScheme("a", BEARER, ({ password }: Basic) => password);

  const shops = route.group({ ...shop, auth: bearer });
  shops(getPet, async (req) => {
    expectTypeOf(req.valid.params).toEqualTypeOf<{ shop: string; id: number }>();
    expectTypeOf(req.valid.query).toEqualTypeOf<{ page: number; sort: "up" | "down" }>();
    expectTypeOf(req.valid.headers).toEqualTypeOf<{ "x-tenant": string }>();
    expectTypeOf(req.valid.cookies).toEqualTypeOf<{ visits: number }>();
    expectTypeOf(req.valid.principal).toEqualTypeOf<User>();
    if (req.valid.query.page) return { status: 404, body: { title: "" } };
    return req.valid.params.id ? { status: 200, body: { name: "" } } : { status: 410, body: { since: 1 } };
  });
  // @ts-expect-error the route's 410 wins
  shops(getPet, () => ({ status: 410, body: { title: "" } }));
  // @ts-expect-error declared by neither
  shops(getPet, () => ({ status: 409, body: { title: "" } }));
  shops({ query: z.looseObject({}) }, (req) => void expectTypeOf(req.valid.query.page).toEqualTypeOf<number>());
  shops({ auth: false }, (req) => void expectTypeOf(req.valid.principal).toEqualTypeOf<undefined>());
  shops(
    { auth: [bearer.scopes("a"), key] },
    (req) => void expectTypeOf(req.valid.principal).toEqualTypeOf<User | Robot>(),
  );
  shops(
    { auth: key.optional().scopes("a") },
    (req) => void expectTypeOf(req.valid.principal).toEqualTypeOf<Robot | undefined>(),
  );
  route({}, (req) => void expectTypeOf(req.valid.principal).toBeUnknown());
  const open = { auth: false };
  shops(open, (req) => void expectTypeOf(req.valid.principal).toEqualTypeOf<undefined>());
  const guarded = { auth: bearer };
  expectTypeOf<onExpress.Valid<typeof guarded>["principal"]>().toEqualTypeOf<User>();
  expectTypeOf({ params: 1, query: 1, headers: 1, cookies: 1, body: 1 }).toExtend<onExpress.Valid>();

  const pens = shops.group({ params: z.object({ pen: z.int() }), auth: key, hidden: true });
  pens({ params: getPet.params, body: Pet, hidden: false }, (req) => {
    expectTypeOf(req.valid.params).toEqualTypeOf<{ shop: string; pen: number; id: number }>();
    expectTypeOf(req.valid.principal).toEqualTypeOf<Robot>();
    return { status: 404, body: { title: req.body.name } };
  });
  const apart: onExpress.RouteHandler<onExpress.InGroup<typeof shop, typeof getPet>> = (req) => ({
    status: 404,
    body: { title: req.valid.params.shop },
  });
  route.group(shop)(getPet, apart);
  const create = <S extends z.ZodType>(schema: S, save: (item: z.output<S>, by: User) => z.output<S>) =>
    shops({ body: schema, responses: { 201: schema } }, (req) => ({
      status: 201,
      body: save(req.body, req.valid.principal),
    }));
  create(Pet, (pet) => pet);
  // @ts-expect-error a group has no body
  route.group({ tags: [], body: Pet });
  // @ts-expect-error nor an operationId
  route.group({ tags: [], operationId: "a" });
  // @ts-expect-error a scheme's name does not enforce it
  route({ auth: "bearer" });

  const own = routeWith({
    invalid: { status: 422 },
    problem: {
      schema: Problem,
      body(problem, request) {
        expectTypeOf(request).toEqualTypeOf<Request>();
        expectTypeOf(problem.errors?.map(({ code }) => code)).toEqualTypeOf<string[] | undefined>();
        return { title: problem.title };
      },
    },
  });
  routeWith({
    invalid: { status: 422, schema: z.array(z.string()), body: (errors) => errors.map(({ code }) => code) },
  });
  // @ts-expect-error not the schema's output
  routeWith({ problem: { schema: Gone, body: (problem) => problem } });
  // @ts-expect-error a schema with no body
  routeWith({ invalid: { status: 422, schema: Problem } });
  express().use(route.errorHandler, own.errorHandler).use(own.group(shop).errorHandler);
}

{
  const { authScheme, routeWith } = onFastify;
  const bearer = authScheme("bearer", BEARER, (token, { request }) => {
    expectTypeOf(request).toEqualTypeOf<FastifyRequest>();
    return findUser(token);
  });
  const shops = routeWith({ problem: { schema: Problem, body: (_problem, request) => ({ title: request.id }) } })
    .group({ auth: bearer })
    .group(shop);
  const preHandler = async (_request: FastifyRequest) => {};
  Fastify()
    .get("/", shops(getPet, { preHandler }), async (request, reply) => {
      expectTypeOf(request.params).toEqualTypeOf<{ shop: string; id: number }>();
      expectTypeOf(request.query).toEqualTypeOf<{ page: number; sort: "up" | "down" }>();
      expectTypeOf(request.headers["x-tenant"]).toEqualTypeOf<string>();
      expectTypeOf(request.principal).toEqualTypeOf<User>();
      // @ts-expect-error the route's 410 wins
      reply.code(410).send({ title: "" });
      return request.params.id ? { name: "" } : reply.code(404).send({ title: "" });
    })
    .get("/", shops({ auth: bearer.optional() }), (request) => {
      expectTypeOf(request.principal).toEqualTypeOf<User | undefined>();
    });
}

{
  type Traced = { Variables: { trace: number }; Bindings: { REGION: string } };
  const { authScheme, route, routeWith } = onHono;
  const bearer = authScheme("bearer", BEARER, (token, { request }) => {
    expectTypeOf(request).toEqualTypeOf<HonoRequest>();
    return findUser(token);
  });
  routeWith({ problem: { schema: Problem, body: (_problem, request) => ({ title: request.path }) } });
  const shops = routeWith<Traced>().group({ auth: bearer }).group(shop);
  const app = new Hono<Traced>()
    .get(
      "/:shop/:id",
      shops(getPet, async (c) => {
        expectTypeOf(c.req.valid("param")).toEqualTypeOf<{ shop: string; id: number }>();
        expectTypeOf(c.var.principal).toEqualTypeOf<User>();
        expectTypeOf(c.get("principal")).toEqualTypeOf<User>();
        expectTypeOf(c.var.trace).toEqualTypeOf<number>();
        return { status: 200, body: { name: c.env.REGION } };
      }),
    )
    .get("/me", route({ auth: bearer.optional() }), (c) => {
      expectTypeOf(c.var.principal).toEqualTypeOf<User | undefined>();
      return c.json({ trace: c.var.trace });
    });
  new Hono().get(
    "/",
    route({ auth: bearer }, (c) => c.json(expectTypeOf(c.var.principal).toEqualTypeOf<User>())),
  );
  const traceOf = (c: Context<Traced>) => c.var.trace;
  shops({}, (c) => c.json(traceOf(c)));
  shops({}, (c: Context<Traced>) => c.json(c.var.trace));
  // @ts-expect-error a route with no `auth` has no principal
  route({}, (c) => c.json(c.var.principal));

  const get = hc<typeof app>("/")[":shop"][":id"].$get;
  const header = { "x-tenant": "a" };
  const answer = await get({ param: { shop: "a", id: "1" }, query: { sort: "up", page: 2 }, header });
  expectTypeOf(answer.status).toEqualTypeOf<200 | 404 | 410>();
  if (answer.status === 404) expectTypeOf(await answer.json()).toEqualTypeOf<{ title: string }>();
  if (answer.status === 410) expectTypeOf(await answer.json()).toEqualTypeOf<{ since: number }>();
  // @ts-expect-error the group's header is missing
  await get({ param: { shop: "a", id: "1" }, query: { sort: "up" } });
}
