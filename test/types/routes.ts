// Compiled, never run: what the types of route() allow and refuse in each framework.
import express, { type RequestHandler } from "express";
import Fastify, { type FastifyReply, type FastifyRequest } from "fastify";
import { type Context, Hono } from "hono";
import { hc } from "hono/client";
import { createMiddleware } from "hono/factory";
import { expectTypeOf } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import * as onExpress from "zod-apispec/express";
import * as onFastify from "zod-apispec/fastify";
import * as onHono from "zod-apispec/hono";
import { z as z3 } from "zod3";

const Seconds = z.codec(z.int(), z.date(), { decode: (n) => new Date(n * 1000), encode: (date) => +date / 1000 });
const Pet = z.object({ id: z.int(), name: z.string(), born: Seconds.optional() });
const NewPet = z.object({ name: z.string(), legs: z.int().default(4) });
const Problem = z.object({ title: z.string() });
const pet = { id: 1, name: "Rex" };
const putPet = {
  summary: "Replace a pet",
  tags: ["pets"],
  "x-owner": "shop",
  params: z.object({ id: z.int() }),
  query: mini.object({ dry: mini.optional(mini.boolean()) }),
  headers: z3.object({ "X-Count": z3.number().optional() }),
  cookies: z.object({ visits: z.int().optional() }),
  body: NewPet,
  responses: { 200: Pet, 204: z.void(), 404: { description: "None", schema: Problem } },
};
const misspelled = { querry: z.object({}), responses: { 200: Pet } };
const wide = {
  responses: { 200: Pet, "4XX": Problem, 503: "Down", default: { content: { "text/plain": z.string() } } },
};
const counted = {
  responses: { 200: { schema: Pet, headers: { "X-Left": z.int(), "X-Next": z.string().optional() } } },
};
const byHand = {
  parameters: [
    { name: "a", in: "query", schema: z.string() },
    { name: "b", in: "header", style: "simple", schema: { type: "array", items: { type: "integer" } } },
  ],
  security: [{ key: [] }, { oauth: ["read"] }],
  body: { content: { "application/x-www-form-urlencoded": { schema: Pet, encoding: { id: { style: "form" } } } } },
  responses: {
    200: {
      content: { "text/plain": { schema: { type: "string" } } },
      headers: { "X-N": { schema: { type: "integer" } } },
    },
  },
};
const described = { responses: { 200: Pet, 204: { description: "Done" } } };

{
  const { route, routeWith } = onExpress;
  route(byHand, (req) => ({ status: 200, body: req.valid.body.name }));
  route(described, async () => ({ status: 204 }));
  // @ts-expect-error a body where none is declared
  route(described, async () => ({ status: 204, body: pet }));
  // @ts-expect-error a number is no location
  route({ parameters: [{ name: "a", in: 1 }] });
  const app = express();
  const auth: RequestHandler = (_req, _res, next) => next();
  app.put(
    "/pets/:id",
    auth,
    express.json(),
    route(putPet, async (req) => {
      expectTypeOf(req.valid.params).toEqualTypeOf<{ id: number }>();
      expectTypeOf(req.valid.query.dry).toEqualTypeOf<boolean | undefined>();
      expectTypeOf(req.valid.headers["X-Count"]).toEqualTypeOf<number | undefined>();
      expectTypeOf(req.valid.cookies.visits).toEqualTypeOf<number | undefined>();
      expectTypeOf(req.body).toEqualTypeOf<{ name: string; legs: number }>();
      if (req.valid.query.dry) return { status: 204 };
      return req.valid.params.id
        ? { status: 200, body: { ...pet, born: new Date() } }
        : { status: 404, body: { title: "None" } };
    }),
  );
  app.put("/pets/:id", route(putPet), auth, (req, res) =>
    res.json((req.valid as onExpress.Valid<typeof putPet>).body.legs),
  );
  app.put("/pets/:id", route(putPet), (req, res) => res.json(req.params.id.length));
  express
    .Router()
    .use(route({}))
    .get(
      "/",
      route(putPet, (_req, res) => res.sendStatus(418)),
      route(putPet, (_req, res) => void res.end()),
    );
  route(wide, async () => (pet.id ? { status: 409, body: { title: "" } } : { status: 500, body: "Sorry" }));
  route(wide, async () => ({ status: 503, body: 1 }));
  route({ body: { schema: Pet, required: true } }, (req) => void expectTypeOf(req.body.id).toBeNumber());
  route({}, async () => ({ status: 200, body: pet }));
  route(counted, () => ({ status: 200, body: pet, headers: { "X-Left": 1, etag: "a" } }));
  route(
    { body: { content: { "text/plain": z.string(), "image/*": { schema: z.file() } }, required: false } },
    (req) => {
      expectTypeOf(req.valid.body).toEqualTypeOf<string | z.core.File | undefined>();
    },
  );
  route({ requestBody: "Pet", parameters: [{ name: "a", in: "query", schema: z.int() }] }, (req) => {
    expectTypeOf(req.valid.body).toBeUnknown();
  });
  // @ts-expect-error the body of another status
  route(putPet, async () => ({ status: 404, body: pet }));
  // @ts-expect-error no body
  route(putPet, async () => ({ status: 200 }));
  // @ts-expect-error an undeclared status
  route(putPet, async () => ({ status: 201, body: pet }));
  // @ts-expect-error a codec's encoded form
  route(putPet, () => ({ status: 200, body: { ...pet, born: 5 } }));
  // @ts-expect-error `default` does not cover 200
  route(wide, () => ({ status: 200, body: "Sorry" }));
  // @ts-expect-error a header of the wrong type
  route(counted, () => ({ status: 200, body: pet, headers: { "X-Left": "1" } }));
  const late = { "Set-Cookie": z.string(), ETag: z.string(), "access-control-allow-origin": z.string() };
  route({ responses: { 204: { headers: late } } }, () => ({ status: 204 }));
  route({ responses: { 204: { headers: z.object(late) } } }, () => ({ status: 204 }));
  route({ responses: { 204: { headers: late } } }, () => ({ status: 204, headers: { "Set-Cookie": ["a=1", "b=2"] } }));
  // @ts-expect-error a header that may be left out still has its type
  route({ responses: { 204: { headers: late } } }, () => ({ status: 204, headers: { ETag: 1 } }));
  // @ts-expect-error no server adds this one
  route({ responses: { 204: { headers: z.object({ ...late, Location: z.string() }) } } }, () => ({ status: 204 }));
  // @ts-expect-error a misspelled key
  route(misspelled);
  // @ts-expect-error a misspelled key
  route({ respones: {} }, () => {});
  routeWith({ invalid: { status: 422, schema: Problem, body: (errors) => ({ title: errors[0]?.message ?? "" }) } });
  // @ts-expect-error not the schema's output
  routeWith({ invalid: { status: 422, schema: Problem, body: (errors) => ({ errors }) } });
}

{
  const { route } = onFastify;
  const app = Fastify();
  const auth = async (_request: FastifyRequest, _reply: FastifyReply) => {};
  app.put("/pets/:id", route(putPet, { preHandler: auth, bodyLimit: 100 }), async (request, reply) => {
    expectTypeOf(request.params).toEqualTypeOf<{ id: number }>();
    expectTypeOf(request.query.dry).toEqualTypeOf<boolean | undefined>();
    expectTypeOf(request.headers["x-count"]).toEqualTypeOf<number | undefined>();
    expectTypeOf(request.cookies.visits).toEqualTypeOf<number | undefined>();
    expectTypeOf(request.body).toEqualTypeOf<{ name: string; legs: number }>();
    // @ts-expect-error the body of another status
    reply.code(404).send(pet);
    // @ts-expect-error an undeclared status
    reply.code(201);
    if (request.query.dry) return reply.code(204).send();
    return request.params.id ? pet : reply.code(404).send({ title: "None" });
  });
  app.put(
    "/",
    route(putPet, { preHandler: async (request) => expectTypeOf(request.params.id).toBeNumber() }),
    () => pet,
  );
  app.route({
    method: "PUT",
    url: "/",
    ...route(putPet),
    handler: async (request) => ({ ...pet, id: request.params.id }),
  });
  app.get("/", route(wide), (_request, reply) => reply.code(500).send("Sorry"));
  app.get("/", route({}), async () => ({ any: 1 }));
  Fastify({ http2: true }).put("/", route(putPet), async (request) => ({ ...pet, id: request.params.id }));
  app.put("/", route(byHand), async () => "text");
  app.put("/", route(described), async (_request, reply) => (pet.id ? pet : reply.code(204).send()));
  // @ts-expect-error a response with no content does not admit any body
  app.put("/", route(described), async () => ({ nope: 1 }));
  // @ts-expect-error no declared body
  app.put("/", route(putPet), async () => ({ id: "1" }));
  // @ts-expect-error a misspelled key
  route(misspelled);
}

{
  type User = { Variables: { user: string } };
  const { route, routeWith } = onHono;
  const auth = createMiddleware<User>((_c, next) => next());
  const app = new Hono<{ Variables: { trace: number } }>()
    .put(
      "/pets/:id",
      auth,
      route(putPet, async (c) => {
        expectTypeOf(c.req.valid("param")).toEqualTypeOf<{ id: number }>();
        expectTypeOf(c.req.valid("json")).toEqualTypeOf<{ name: string; legs: number }>();
        expectTypeOf(c.req.valid("cookie").visits).toEqualTypeOf<number | undefined>();
        if (c.req.valid("query").dry) return c.redirect("/");
        return pet.id ? { status: 200, body: pet } : { status: 404, body: { title: "None" } };
      }),
    )
    .post("/checked/:id", auth, route(putPet), (c) => {
      expectTypeOf([c.var.user, c.var.trace] as const).toEqualTypeOf<readonly [string, number]>();
      return c.json({ legs: c.req.valid("json").legs }, 201);
    })
    .get(
      "/me",
      auth,
      routeWith<User>()({ responses: { 200: Problem } }, (c) => ({ status: 200, body: { title: c.var.user } })),
    )
    .post("/photos", route({ body: z.object({ photo: z.file(), n: z.int() }) }), (c) =>
      c.text(c.req.valid("form").photo.type),
    );
  // @ts-expect-error the body of another status
  route(putPet, async () => ({ status: 404, body: pet }));
  // @ts-expect-error an undeclared status
  route(putPet, async () => ({ status: 201, body: pet }));
  // @ts-expect-error a misspelled key
  route(misspelled);

  route({ responses: { 200: z.string() } }, async (c: Context<User>) => ({ status: 200, body: c.var.user }));
  const health = { responses: { 200: z.object({ state: z.literal("ok") }) } };
  route(health, (_c: Context<User, "/:id">) => ({ status: 200, body: { state: "ok" } }));

  const client = hc<typeof app>("/");
  const answer = await client.pets[":id"].$put({ param: { id: "1" }, query: { dry: true }, json: { name: "Rex" } });
  if (answer.status === 200)
    expectTypeOf(await answer.json()).toEqualTypeOf<{ id: number; name: string; born?: number | undefined }>();
  if (answer.status === 404) expectTypeOf(await answer.json()).toEqualTypeOf<{ title: string }>();
  const checked = await client.checked[":id"].$post({ param: { id: "1" }, json: { name: "Rex" } });
  expectTypeOf(await checked.json()).toEqualTypeOf<{ legs: number }>();
  expectTypeOf(answer.status).toEqualTypeOf<200 | 204 | 404>();
  routeWith<User>({ invalid: { status: 422, schema: Problem, body: () => ({ title: "" }) } })(byHand);
  expectTypeOf(await (await client.me.$get()).json()).toEqualTypeOf<{ title: string }>();
  await client.photos.$post({ form: { photo: new File([], "a"), n: 1 } });
  const Big = z3.object({ n: z3.bigint(), at: z3.date(), pair: z3.tuple([z3.bigint(), z3.string()]) });
  const big = new Hono()
    .get(
      "/big",
      route({ responses: { 200: Big } }, (c) => c.notFound()),
    )
    .get(
      "/json",
      route({ responses: { 200: z.object({ a: z.json() }) } }, () => ({ status: 200, body: { a: [1] } })),
    );
  expectTypeOf(await (await hc<typeof big>("/").big.$get()).json()).toEqualTypeOf<{
    n: number;
    at: string;
    pair: [number, string];
  }>();
  expectTypeOf(await (await hc<typeof big>("/").json.$get()).json()).toHaveProperty("a");
  // @ts-expect-error no name
  await client.pets[":id"].$put({ param: { id: "1" }, json: {} });
}
