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

const Post = z.object({
  id: z.int(),
  title: z.string(),
  author: z.string(),
  text: z.string(),
  tags: z.array(z.string()),
});
const PARAGRAPH = 'Rex came home at last, wet from the rain, and "Sit" meant nothing to him that day.\n';
const posts = pets.map(({ id, tags }) => ({
  id,
  title: `A walk, part ${id}`,
  author: "Ann",
  text: PARAGRAPH.repeat(4),
  tags,
}));

export const REQUESTS = {
  "PUT one": { method: "PUT", url: "/pets/7?dry=false&tags=a&tags=b", body: pet, answer: { ...pet, id: 7 } },
  "GET 20": { method: "GET", url: "/pets?limit=20&tags=a&tags=b", answer: pets },
  "GET 20 posts": { method: "GET", url: "/posts?limit=20&tags=a&tags=b", answer: posts },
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
const put = { ...ours.put, responses: { 200: Pet } };
/** The two lists, each with its path, the schema of its response, and its rows. */
const LISTS = [
  ["/pets", z.array(Pet), pets],
  ["/posts", z.array(Post), posts],
];
const getOf = (List) => ({ ...ours.get, responses: { 200: List } });

const saved = ({ name, kind, age, tags, owner }, id) => ({ name, kind, age, tags, owner, id: Number(id) });
const listed = (rows, { limit }) => rows.slice(0, Number(limit));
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
    for (const [path, List, rows] of LISTS) {
      app.get(path, check(schemas.get), ({ valid }, res) => res.json(answer(List, listed(rows, valid.query))));
    }
  });

async function onFastify(optionsOf, prepare = (app) => app) {
  const app = prepare(Fastify());
  app.put("/pets/:id", optionsOf(put), (request) => saved(request.body, request.params.id));
  for (const [path, List, rows] of LISTS)
    app.get(path, optionsOf(getOf(List)), (request) => listed(rows, request.query));
  await app.ready();
  return app.server;
}

function typeProvider(hasResponse) {
  const options = ({ body, responses }) => {
    const { query, ...schemas } = body ? theirs.put : theirs.get;
    return { schema: { ...schemas, querystring: query, ...(hasResponse && { response: responses }) } };
  };
  const prepare = (app) => app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler);
  return onFastify(options, prepare);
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
  return onFastify(options);
}

function onHono(putHandlers, getHandlersOf) {
  const app = new Hono().put("/pets/:id", ...putHandlers);
  for (const [path, List, rows] of LISTS) app.get(path, ...getHandlersOf(List, rows));
  return createAdaptorServer(app);
}

const TARGETS = { params: "param", query: "query", body: "json" };
const validators = (schemas) => Object.entries(schemas).map(([part, schema]) => zValidator(TARGETS[part], schema));
const savedIn = ({ req }) => saved(req.valid("json"), req.valid("param").id);

const honoWith = (check, schemas, answer) => () =>
  onHono([...check(schemas.put), (c) => c.json(answer(Pet, savedIn(c)))], (List, rows) => [
    ...check(schemas.get),
    (c) => c.json(answer(List, listed(rows, c.req.valid("query")))),
  ]);

const unchecked = forFastify.routeWith({ checkResponses: false });

/** By framework. Each pair is the usual tool and then route(). */
export const APPS = {
  Express: {
    peer: "safeParse by hand",
    nothing: () =>
      onExpress((app) => {
        app.put("/pets/:id", (req, res) => res.json(saved(req.body, req.params.id)));
        for (const [path, , rows] of LISTS) app.get(path, (req, res) => res.json(listed(rows, req.query)));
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
          for (const [path, List, rows] of LISTS) {
            app.get(
              path,
              forExpress.route(getOf(List), ({ valid }) => ({ status: 200, body: listed(rows, valid.query) })),
            );
          }
        }),
    ],
  },
  Fastify: {
    peer: "fastify-type-provider-zod",
    nothing: () => onFastify(() => ({})),
    requests: [() => typeProvider(false), () => onFastify(unchecked)],
    both: [() => typeProvider(true), () => onFastify(forFastify.route)],
  },
  "Fastify's own": {
    peer: "JSON schemas",
    nothing: () => onFastify(() => ({})),
    requests: [() => jsonSchemas(false), () => onFastify(unchecked)],
    both: [() => jsonSchemas(true), () => onFastify(forFastify.route)],
  },
  Hono: {
    peer: "@hono/zod-validator",
    nothing: () =>
      onHono([async (c) => c.json(saved(await c.req.json(), c.req.param("id")))], (_, rows) => [
        (c) => c.json(listed(rows, c.req.query())),
      ]),
    requests: [honoWith(validators, theirs, asItIs), honoWith((schemas) => [forHono.route(schemas)], ours, asItIs)],
    both: [
      honoWith(validators, theirs, parsed),
      () =>
        onHono([forHono.route(put, (c) => ({ status: 200, body: savedIn(c) }))], (List, rows) => [
          forHono.route(getOf(List), (c) => ({ status: 200, body: listed(rows, c.req.valid("query")) })),
        ]),
    ],
  },
};
