// The steps of `group.use`, on every server.
import express from "express";
import fc from "fast-check";
import Fastify from "fastify";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import { abort, authScheme, route } from "zod-apispec/next";
import { expectValid, VERSIONS } from "../support/specs.js";
import { expectDocumented } from "./documented.js";
import { listen, SERVERS } from "./servers.js";

const { serve, serveAs, use } = listen();

const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token) => token === "good" && "ann");
const signedIn = { headers: { authorization: "Bearer good" } };
const throwing = (thrown) => () => {
  throw thrown;
};

/** Each way in which a step can stop a request, with the status that the client gets. */
const STOPS = [
  ["aborts", () => abort(403), 403],
  ["throws", throwing(new Error("down")), 500],
  ['throws "route"', throwing("route"), 500],
  ["throws undefined", throwing(undefined), 500],
  ["returns false", () => false, 500],
  ["returns true", () => true, 500],
  ["returns null", () => null, 500],
  ["returns a list", () => [], 500],
  ["returns a Response", () => new Response(null, { status: 403 }), 500],
  ["returns an Error", () => new Error("no"), 500],
  ["returns a status and a message", () => ({ status: 403, message: "No" }), 500],
  ["returns a status and a body", () => ({ status: 403, body: {} }), 500],
];

const Shared = z.object({ reason: z.string() });
const Own = z.object({ code: z.int() });

describe.each(SERVERS)("%s", (server) => {
  it("runs steps in order, and gives each the group's validated input and the earlier locals", async () => {
    const seen = [];
    const step =
      (result) =>
      async ({ request, ...context }) =>
        seen.push(request && context) ? result : undefined;
    const groups = [
      { auth: bearer, params: z.object({ site: z.int() }) },
      step({ a: 1, b: 1 }),
      step(undefined),
      { query: z.object({ page: z.int() }) },
      step({ b: 2 }),
    ];
    const params = z.object({ id: z.int(), site: z.string() });
    const call = await serve(server, { path: "/:site/:id", groups, params, body: Own });
    const { received } = await call("/1/2?page=3", { ...signedIn, json: { code: 4 } });
    const shared = { params: { site: 1 }, principal: "ann" };
    expect(seen).toEqual([
      { ...shared, locals: {} },
      { ...shared, locals: { a: 1, b: 1 } },
      { ...shared, query: { page: 3 }, locals: { a: 1, b: 1 } },
    ]);
    expect(received).toEqual({
      params: { site: "1", id: 2 },
      query: { page: 3 },
      body: { code: 4 },
      principal: "ann",
      locals: { a: 1, b: 2 },
    });
  });

  it("runs no step for a request that is unauthenticated or invalid", async () => {
    const step = vi.fn();
    const call = await serve(server, { groups: [{ auth: bearer }, step], body: Own });
    const statuses = [(await call("/x", { json: {} })).status, (await call("/x", { ...signedIn, json: {} })).status];
    expect([statuses, step.mock.calls]).toEqual([[401, 400], []]);
  });

  it.each(STOPS)("does not run the handler after a step %s", async (_, step, status) => {
    const call = await serve(server, { groups: [step] });
    expect(await call("/x")).toMatchObject({ status, received: undefined });
    expect(await call("/x", { method: "HEAD" })).toMatchObject({ status, received: undefined });
  });

  it("runs the handler only if every step of any nesting of groups has passed", async () => {
    const layer = fc.oneof(
      {
        weight: 3,
        arbitrary: fc.record({
          group: fc.constantFrom({}, { auth: bearer }, { auth: false }, { responses: { 403: Shared } }),
        }),
      },
      { weight: 5, arbitrary: fc.record({ isAsync: fc.boolean() }) },
      { weight: 1, arbitrary: fc.record({ isAsync: fc.boolean(), stop: fc.constantFrom(...STOPS) }) },
    );
    const holds = async (layers, method) => {
      const ran = [];
      const groups = layers.map(({ group, isAsync, stop }, index) => {
        const step = () => ran.push(index) && (stop ? stop[1]() : { [index]: true });
        return group ?? (isAsync ? async () => step() : step);
      });
      const { status, received } = await (await serve(server, { groups }))("/x", { ...signedIn, method });
      const steps = [...layers.keys()].filter((index) => !layers[index].group);
      const stopAt = steps.find((index) => layers[index].stop);
      expect(ran).toEqual(steps.filter((index) => !(index > stopAt)));
      if (stopAt === undefined) expect([status, Object.keys(received.locals ?? {}).map(Number)]).toEqual([204, steps]);
      else expect([status, received]).toEqual([layers[stopAt].stop[2], undefined]);
    };
    const property = fc.asyncProperty(fc.array(layer, { maxLength: 8 }), fc.constantFrom("GET", "HEAD"), holds);
    await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 30) });
  });

  describe.each([
    ["the same status", 404],
    ["a range", "4XX"],
  ])("when the group declares a response for %s and the route has its own", (_, key) => {
    const [reason, code] = [{ reason: "gone" }, { code: 7 }];
    const groups = [
      { query: z.object({ by: z.string() }), responses: { [key]: Shared } },
      ({ query }) => (query.by === "step" ? abort(404, { ...reason, ...code }) : undefined),
    ];
    const answer = ({ query }) => ({
      status: 404,
      body: { own: { ...reason, ...code }, shared: reason }[query.by] ?? {},
    });
    const start = () => serve(server, { groups, responses: { 404: Own }, answer });

    it.each([
      ["a step's abort() by the group's schema", "step", reason],
      ["the handler's body by the route's schema if it matches", "own", code],
      ["the handler's body by the group's schema if only that matches", "shared", reason],
    ])("sends and documents %s", async (_, by, body) => {
      const call = await start();
      const { body: document } = await call("/docs/openapi.json");
      const response = await call(`/x?by=${by}`);
      expect(response.body).toEqual(body);
      expectDocumented(response, document.paths["/x"].get, document);
    });

    it("reports a body that matches neither against the route's schema", async () => {
      const call = await start();
      expect((await call("/x?by=neither")).error).toMatchObject({ code: "ERR_INVALID_RESPONSE", pointer: "/code" });
    });
  });

  it("strips a step's abort by the route's schema if the group's response has none", async () => {
    const groups = [{ responses: { 404: { description: "None" } } }, () => abort(404, { code: 1, hash: 1 })];
    expect((await (await serve(server, { groups, responses: { 404: Own } }))("/x")).body).toEqual({ code: 1 });
  });

  const Texts = z.record(z.string(), z.string());
  const secret = z.string().meta({ writeOnly: true });
  const row = { code: "x", reason: "SECRET" };

  it.each([
    ["a field that only the route names", Shared, Own, { body: row }],
    ["such a field in a catchall of the group", z.object({}).catchall(z.string()), Own, { body: row }],
    [
      "such a field in a nested record of the group",
      z.object({ of: Texts }),
      z.object({ of: Own }),
      { body: { of: row } },
    ],
    ["such a field in an item of a list", z.array(Shared), z.array(Own), { body: [{ reason: "a" }, row] }],
    [
      "one row where the route wants a list",
      z.object({ of: Texts }),
      z.object({ of: z.array(Own) }),
      { body: { of: row } },
    ],
    ["one row where the route wants a record of rows", Texts, z.record(z.string(), Own), { body: row }],
    ["a list where the route wants one row", z.array(Texts), Own, { body: [row] }],
    ["a key that only the group's loose object would send", Shared.loose(), Own, { body: { reason: "a", hash: "b" } }],
    ["a row in the group's z.unknown()", z.object({ of: z.unknown() }), z.object({ of: Own }), { body: { of: [row] } }],
    ["such a field in a member of a union", Shared, z.union([z.null(), Own]), { body: row }],
    ["a field that only the route marks writeOnly", Shared, Own.extend({ reason: secret }), { body: { reason: "a" } }],
    [
      "an invalid value for a header of the route",
      Shared,
      { schema: Shared, headers: z.object({ "Retry-After": z.int() }) },
      { body: { reason: "a" }, headers: { "retry-after": "soon" } },
    ],
  ])("does not send an invalid response by the group's schema if it has %s", async (_, shared, own, answer) => {
    const groups = [{ responses: { 404: shared } }, () => {}];
    const call = await serve(server, { groups, responses: { 404: own }, answer: { status: 404, ...answer } });
    expect(await call("/x")).toMatchObject({ status: 500, error: { code: "ERR_INVALID_RESPONSE" } });
  });

  const gone = { reason: "a" };
  const Detailed = Shared.extend({ details: z.unknown().optional() });

  it.each([
    ["a list whose items have no field of the route's", z.array(Shared), z.array(Own), [{ ...gone, hash: 1 }], [gone]],
    ["a body without the group's unchecked field", Detailed, Own, gone, gone],
    [
      "an unchecked field that only the group names",
      Detailed,
      Own,
      { ...gone, details: [row] },
      { ...gone, details: [row] },
    ],
    ["a body that the group's loose object names in full", Shared.loose(), Own, gone, gone],
    ["a body that the route only describes in words", Shared, { description: "Gone" }, { ...gone, hash: 1 }, gone],
  ])("sends by the group's schema %s", async (_, shared, own, body, sent) => {
    const groups = [{ responses: { 404: shared } }, () => {}];
    const call = await serve(server, { groups, responses: { 404: own }, answer: { status: 404, body } });
    expect(await call("/x")).toMatchObject({ status: 404, text: JSON.stringify(sent) });
  });

  it("sends no body for an abort whose status is declared as z.void()", async () => {
    const call = await serve(server, { responses: { 403: z.void() }, answer: () => abort(403) });
    expect(await call("/x")).toMatchObject({ status: 403, text: "" });
  });

  it("does not send an invalid body through a group's z.any() response", async () => {
    const groups = [{ responses: { 404: z.any() } }, () => {}];
    const call = await serve(server, { groups, responses: { 404: Own }, answer: { status: 404, body: { hash: 1 } } });
    expect((await call("/x")).status).toBe(500);
  });
});

describe("the document", () => {
  const responsesIn = async (version, groups, responses) => {
    const { body } = await (await serveAs(version, "Hono", { groups, responses }))("/docs/openapi.json");
    await expectValid(body);
    return body.paths["/x"].get.responses;
  };
  const fieldsOf = ({ content }) => {
    const { schema } = content["application/json"];
    return (schema.anyOf ?? [schema]).flatMap(({ required }) => required);
  };
  const step = () => {};
  const shared = { responses: { 404: Shared, default: Shared } };

  it.each(VERSIONS)("is valid in %s where a status has two responses", async (version) => {
    expect(await responsesIn(version, [shared, step], { 404: Own })).toHaveProperty("404.description");
  });

  it.each([
    ["both responses after a step", [shared, step], 404, ["code", "reason"]],
    ["a response once for two steps", [shared, step, step], 404, ["code", "reason"]],
    ["only the route's where the group follows the step", [step, shared], 404, ["code"]],
    ["only the route's where there is no step", [shared], 404, ["code"]],
    ["no default response of the group's under a success", [shared, step], 200, ["code"]],
  ])("shows %s", async (_, groups, status, expected) => {
    expect(fieldsOf((await responsesIn("3.1.0", groups, { [status]: Own }))[status])).toEqual(expected);
  });
});

it("throws if a route replaces a parameter that its group's step receives", () => {
  const parameters = (schema) => [{ name: "n", in: "query", schema }];
  const group = route.group({ parameters: parameters(z.int()) }).use(() => {});
  expect(() => group({ parameters: parameters(z.string()) }, () => {})).toThrow('"query n" replaces');
});

it("keeps the locals of an earlier route() on Express", async () => {
  const [first, second] = [{ a: 1 }, { b: 2 }].map((locals) => forExpress.route.use(() => locals)({}));
  const app = express().get("/", first, second, (req, res) => res.json(req.valid.locals));
  expect((await use(app)("/")).body).toEqual({ a: 1, b: 2 });
});

it("does not change the group on which use() is called", async () => {
  const group = route.group({});
  group.use(() => abort(403));
  const GET = group({}, (valid) => ({ status: 200, body: Object.keys(valid) }));
  expect(await (await GET(new Request("http://127.0.0.1/"))).json()).toEqual(["request"]);
});

it.each([
  ["a value that is not a function", [{}], "takes one function"],
  ["two functions", [() => {}, () => {}], "takes one function"],
  ["a middleware", [(_req, _res, next) => next()], "is not a middleware"],
])("throws if use() is given %s", (_, given, message) => {
  expect(() => route.use(...given)).toThrow(message);
});

it("does not run an Express handler after a step has responded through res", async () => {
  const handler = vi.fn();
  const guarded = forExpress.route.use(({ request }) => void request.res.sendStatus(403));
  expect([(await use(express().get("/", guarded({}), handler))("/")).status, handler.mock.calls]).toEqual([403, []]);
});

it("runs steps before Fastify's preHandler hooks, which may respond from a cache", async () => {
  const preHandler = async (_request, reply) => reply.send("cached");
  const guarded = forFastify.route.use(() => abort(403));
  const app = Fastify().get("/a", guarded({}, { preHandler }), () => "");
  app.get("/b", { ...guarded({}), preHandler }, () => "");
  expect([(await app.inject("/a")).statusCode, (await app.inject("/b")).statusCode]).toEqual([403, 403]);
});
