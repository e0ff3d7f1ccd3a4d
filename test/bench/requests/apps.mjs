// One API, written for each framework with no checks, with its usual tool, and with route().
import { createServer } from "node:http";
import { createAdaptorServer } from "@hono/node-server";
import { zValidator } from "@hono/zod-validator";
import express from "express";
import Fastify from "fastify";
import { serializerCompiler, validatorCompiler } from "fastify-type-provider-zod";
import { Hono } from "hono";
import { z } from "zod";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";

const NewPet = z.object({
  name: z.string().min(1),
  kind: z.enum(["cat", "dog"]),
  age: z.int().min(0),
  tags: z.array(z.string()).max(10),
  owner: z.object({ email: z.email(), city: z.string().optional() }),
});
const Pet = NewPet.extend({ id: z.int() });
const pet = { name: "Rex", kind: "dog", age: 3, tags: ["a", "b"], owner: { email: "a@example.com", city: "Oslo" } };
const pets = Array.from({ length: 20 }, (_, id) => ({ ...pet, id }));

export const REQUESTS = {
  "PUT one": { method: "PUT", url: "/pets/7?dry=false&tags=a&tags=b", body: pet, answer: { ...pet, id: 7 } },
  "GET 20": { method: "GET", url: "/pets?limit=20&tags=a&tags=b", answer: pets },
};

/** The other tools leave it to the schema to read numbers and booleans from text. */
function schemasWith(int, boolean) {
  const tags = z.array(z.string()).optional();
  return {
    put: { params: z.object({ id: int }), query: z.object({ dry: boolean.optional(), tags }), body: NewPet },
    get: { query: z.object({ limit: int.max(100), tags }) },
  };
}
const theirs = schemasWith(z.coerce.number().int(), z.stringbool());
const ours = schemasWith(z.int(), z.boolean());
const Pets = z.array(Pet);
const put = { ...ours.put, responses: { 200: Pet } };
const get = { ...ours.get, responses: { 200: Pets } };

const saved = ({ name, kind, age, tags, owner }, id) => ({ name, kind, age, tags, owner, id: Number(id) });
const listed = ({ limit }) => pets.slice(0, Number(limit));
const asItIs = (_schema, value) => value;
const parsed = (schema, value) => schema.parse(value);

function onExpress(add) {
  const app = express().use(express.json());
  add(app);
  return createServer(app);
}

const byHand = (schemas) => (req, res, next) => {
  req.valid = {};
  for (const part in schemas) {
    const result = schemas[part].safeParse(req[part]);
    if (!result.success) return res.status(400).json(result.error.issues);
    req.valid[part] = result.data;
  }
  next();
};

const expressWith = (check, schemas, answer) => () =>
  onExpress((app) => {
    app.put("/pets/:id", check(schemas.put), ({ valid }, res) =>
      res.json(answer(Pet, saved(valid.body, valid.params.id))),
    );
    app.get("/pets", check(schemas.get), ({ valid }, res) => res.json(answer(Pets, listed(valid.query))));
  });

async function onFastify(putOptions, getOptions, prepare = (app) => app) {
  const app = prepare(Fastify());
  app.put("/pets/:id", putOptions, (request) => saved(request.body, request.params.id));
  app.get("/pets", getOptions, (request) => listed(request.query));
  await app.ready();
  return app.server;
}

function typeProvider(putResponse, getResponse) {
  const options = ({ query, ...schemas }, response) => ({ schema: { ...schemas, querystring: query, ...response } });
  const prepare = (app) => app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler);
  return onFastify(options(theirs.put, putResponse), options(theirs.get, getResponse), prepare);
}

/** Fastify's own way: Ajv checks the request, and fast-json-stringify writes the response without checking it. */
function jsonSchemas(hasResponse) {
  const json = (schema) => z.toJSONSchema(schema, { target: "draft-7", io: "input" });
  const options = ({ query, responses, ...parts }) => {
    const schema = Object.fromEntries(
      Object.entries({ ...parts, querystring: query }).map(([key, part]) => [key, json(part)]),
    );
    return { schema: hasResponse ? { ...schema, response: { 200: json(responses[200]) } } : schema };
  };
  return onFastify(options(put), options(get));
}

const onHono = (add) => createAdaptorServer(add(new Hono()));
const TARGETS = { params: "param", query: "query", body: "json" };
const validators = (schemas) => Object.entries(schemas).map(([part, schema]) => zValidator(TARGETS[part], schema));
const savedIn = ({ req }) => saved(req.valid("json"), req.valid("param").id);

const honoWith = (check, schemas, answer) => () =>
  onHono((app) =>
    app
      .put("/pets/:id", ...check(schemas.put), (c) => c.json(answer(Pet, savedIn(c))))
      .get("/pets", ...check(schemas.get), (c) => c.json(answer(Pets, listed(c.req.valid("query"))))),
  );

const unchecked = forFastify.routeWith({ checkResponses: false });

/** By framework. Each pair is the usual tool and then route(). */
export const APPS = {
  Express: {
    peer: "safeParse by hand",
    nothing: () =>
      onExpress((app) => {
        app.put("/pets/:id", (req, res) => res.json(saved(req.body, req.params.id)));
        app.get("/pets", (req, res) => res.json(listed(req.query)));
      }),
    requests: [expressWith(byHand, theirs, asItIs), expressWith(forExpress.route, ours, asItIs)],
    both: [
      expressWith(byHand, theirs, parsed),
      () =>
        onExpress((app) => {
          app.put(
            "/pets/:id",
            forExpress.route(put, ({ valid }) => ({ status: 200, body: saved(valid.body, valid.params.id) })),
          );
          app.get(
            "/pets",
            forExpress.route(get, ({ valid }) => ({ status: 200, body: listed(valid.query) })),
          );
        }),
    ],
  },
  Fastify: {
    peer: "fastify-type-provider-zod",
    nothing: () => onFastify({}, {}),
    requests: [() => typeProvider(), () => onFastify(unchecked(put), unchecked(get))],
    both: [
      () => typeProvider({ response: put.responses }, { response: get.responses }),
      () => onFastify(forFastify.route(put), forFastify.route(get)),
    ],
  },
  "Fastify's own": {
    peer: "JSON schemas",
    nothing: () => onFastify({}, {}),
    requests: [() => jsonSchemas(false), () => onFastify(unchecked(put), unchecked(get))],
    both: [() => jsonSchemas(true), () => onFastify(forFastify.route(put), forFastify.route(get))],
  },
  Hono: {
    peer: "@hono/zod-validator",
    nothing: () =>
      onHono((app) =>
        app
          .put("/pets/:id", async (c) => c.json(saved(await c.req.json(), c.req.param("id"))))
          .get("/pets", (c) => c.json(listed(c.req.query()))),
      ),
    requests: [honoWith(validators, theirs, asItIs), honoWith((schemas) => [forHono.route(schemas)], ours, asItIs)],
    both: [
      honoWith(validators, theirs, parsed),
      () =>
        onHono((app) =>
          app
            .put(
              "/pets/:id",
              forHono.route(put, (c) => ({ status: 200, body: savedIn(c) })),
            )
            .get(
              "/pets",
              forHono.route(get, (c) => ({ status: 200, body: listed(c.req.valid("query")) })),
            ),
        ),
    ],
  },
};
