// What a definition becomes in the document, and that the answers fit it.
import { Hono } from "hono";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { ZodPlugin } from "zod-apispec";
import { HonoPlugin, route, routeWith } from "zod-apispec/hono";
import { deepFreeze, expectValid, json, makeSpec, ref, VERSIONS } from "../support/specs.js";
import { expectDocumented } from "./documented.js";
import { listen, SERVERS } from "./servers.js";

const { serveAs } = listen();

const PROBLEM = "application/problem+json";
const Pet = z.object({ id: z.int(), name: z.string(), pin: z.string().meta({ writeOnly: true }) }).meta({ id: "Pet" });
const Oops = z.object({ oops: z.string() }).meta({ id: "Oops" });
const pet = { id: 1, name: "Rex", pin: "1234" };
const query = z.object({ status: z.int().default(200) });
const answer = ({ query: { status } }) => ({ status, body: status === 200 ? pet : { oops: "no" } });
const invalid = { status: 422, schema: z.object({ count: z.int() }), body: (errors) => ({ count: errors.length }) };

const ROUTES = [
  {
    path: "/pets/:id",
    method: "put",
    params: z.object({ id: z.int() }),
    query,
    headers: z.object({ "X-Trace": z.string().optional() }),
    cookies: z.object({ seen: z.int().optional() }),
    body: Pet,
    responses: { 200: Pet, 404: Oops },
  },
  { path: "/own", query, responses: { 200: Pet, 400: Oops } },
  { path: "/range", query, responses: { 200: Pet, default: { content: { [PROBLEM]: Oops } } } },
  { path: "/other", query, responses: { 200: Pet, 422: Oops }, settings: { invalid } },
  { path: "/hidden", query, hidden: true },
].map((each) => ({ ...each, answer }));

const CALLS = [
  ["/pets/1", { method: "PUT", json: pet }, 200],
  ["/pets/1?status=404", { method: "PUT", json: pet }, 404],
  ["/pets/x", { method: "PUT", json: {} }, 400],
  ["/pets/1", { method: "PUT", body: "text" }, 415],
  ...["/own", "/range"].flatMap((path) => [`${path}?status=x`, `${path}?status=400`].map((url) => [url, {}, 400])),
  ["/other?status=x", {}, 422],
  ["/other?status=422", {}, 422],
];

it.each(VERSIONS)("all servers give one valid document in %s, and their answers fit it", async (version) => {
  const documents = [];
  for (const server of SERVERS) {
    const call = await serveAs(version, server, ...ROUTES);
    const document = (await call("/docs/openapi.json")).body;
    documents.push(document);
    for (const [url, init, status] of CALLS) {
      const got = await call(url, init);
      expect([server, url, got.status]).toEqual([server, url, status]);
      const item = document.paths[url.replace(/\?.*/, "").replace(/pets\/./, "pets/{id}")];
      expectDocumented(got, item.put ?? item.get, document);
    }
    expect((await call("/hidden?status=x")).status).toBe(400);
  }
  // Next.js's adapter limits bodies itself, so only its document has the 413.
  const [ofNext] = documents.splice(SERVERS.indexOf("Next.js"), 1);
  const { 413: tooLarge, ...others } = ofNext.paths["/pets/{id}"].put.responses;
  expect([tooLarge.$ref.split("/").pop(), others]).toEqual([
    "PayloadTooLarge",
    documents[0].paths["/pets/{id}"].put.responses,
  ]);
  await expectValid(ofNext);
  expect(documents).toEqual(documents.map(() => documents[0]));
  expect(Object.keys(documents[0].paths)).toEqual(["/pets/{id}", "/own", "/range", "/other"]);
  await expectValid(documents[0]);
});

function described(definition, { version = "3.1.0", make = route, prepare = () => {} } = {}) {
  const app = new Hono().post(
    "/x",
    make(definition, () => ({ status: 204 })),
  );
  const spec = makeSpec(version, { plugins: [new HonoPlugin(app), new ZodPlugin()] });
  prepare(spec.components);
  const document = spec.toDict();
  // Most definitions here declare no response, which is beside the point of their tests.
  const diagnostics = spec
    .diagnostics()
    .filter(({ code }) => code !== "no-success-response")
    .map(({ severity, code }) => `${severity} ${code}`);
  return { document, diagnostics, ...document.paths["/x"].post };
}

describe("an operation", () => {
  const done = { 204: z.void() };

  it.each([
    [{ responses: done }, "204"],
    [{}, "default"],
    [{ query }, "400,default"],
    [{ body: Oops, responses: done }, "204,400,415"],
    [{ body: { content: { "*/*": z.file() } }, responses: done }, "204,400"],
    [{ body: z.void(), responses: done }, "204"],
  ])("lists only the refusals that its route can give: %#", (definition, statuses) => {
    expect(Object.keys(described(definition).responses).join()).toBe(statuses);
  });

  it("refers to shared components for them, and keeps the user's other fields", () => {
    const own = deepFreeze({ summary: "Add", tags: ["a"], "x-own": 1, security: [] });
    const operation = described({ ...own, body: Oops, responses: Object.freeze(done) });
    expect(operation).toMatchObject({ ...own, diagnostics: [] });
    expect(operation.responses[400]).toEqual({ $ref: "#/components/responses/InvalidRequest" });
    expect(operation.document.components.responses.UnsupportedMediaType.content).toEqual({
      [PROBLEM]: { schema: ref("RequestProblem") },
    });
  });

  it("follows routeWith", () => {
    const { responses, document } = described(
      { query, responses: done },
      { make: routeWith({ invalid: { ...invalid, schema: Oops } }) },
    );
    expect(responses).toEqual({
      204: expect.anything(),
      422: { description: "The request is not valid.", ...json(ref("Oops")) },
    });
    expect(Object.keys(document.components.schemas)).toEqual(["Oops"]);
  });

  it.each([400, "4XX", "default"])("adds the refusal to a named response under %s", (status) => {
    const prepare = (components) =>
      components.response("Bad", { description: "Bad", schema: Oops, headers: { "X-Why": z.string() } });
    const { content, headers } = described({ query, responses: { [status]: "Bad" } }, { prepare }).responses[400];
    expect(content).toEqual({ ...json(ref("Oops")).content, [PROBLEM]: { schema: ref("RequestProblem") } });
    expect(headers["X-Why"].required).toBeFalsy();
  });

  it("shows cookies in 2.0 as their header", () => {
    const { parameters, diagnostics } = described(
      { cookies: z.object({ a: z.int(), b: z.int().optional() }) },
      { version: "2.0" },
    );
    expect(parameters).toEqual([
      { name: "Cookie", in: "header", description: "The cookies a, b.", required: true, type: "string" },
    ]);
    expect(diagnostics).toEqual(["info version-lacks"]);
  });

  it("takes 2.0's consumes and produces as the media types of its schemas", async () => {
    const definition = {
      consumes: ["text/plain"],
      produces: ["text/csv"],
      body: z.int(),
      responses: { 200: z.int(), ...done },
    };
    expect(described(definition, { version: "2.0" })).toMatchObject({
      consumes: ["text/plain"],
      produces: ["text/csv", PROBLEM],
    });
    const call = await serveAs("2.0", "Hono", { ...definition, answer: ({ body }) => ({ status: 200, body }) });
    expect(await call("/x", { body: "5" })).toMatchObject({ type: "text/csv", text: "5" });
  });

  it("gives no warning for a renamed parameter, which route() reads", () => {
    const { parameters, diagnostics } = described({
      query: z.object({ size: z.int().meta({ param: { name: "page[size]" } }) }),
    });
    expect([parameters[0].name, diagnostics]).toEqual(["page[size]", []]);
  });

  it("says what route() cannot check", () => {
    const prepare = (components) => components.schema("Oops", Oops).response("Bad", Oops);
    const found = (definition) => described(definition, { prepare }).diagnostics;
    expect(found({ body: { schema: "Oops" } })).toEqual(["warning unchecked-body"]);
    expect(found({ body: json({ type: "object" }) })).toEqual(["warning unchecked-body"]);
    expect(found({ responses: { 200: "Bad" } })).toEqual(["info unchecked-part"]);
    expect(found({ parameters: [{ name: "a", in: "query", schema: { type: "string" } }] })).toEqual([
      "info unchecked-part",
    ]);
  });
});

it.each([
  [{ querry: query }, 'no field "querry". Did you mean "query"?'],
  [{ response: {} }, 'Did you mean "responses"?'],
  [Pet, "the first argument is a definition"],
  [{ query: { a: z.int() } }, '"query" is not a Zod object'],
  [{ params: z.int() }, '"params" is not a Zod object'],
  [{ query: "Filter" }, "a name cannot be checked"],
  [{ query: z.object({ id: z.int().meta({ readOnly: true }) }) }, '"id" in "query" is required'],
  [{ body: { name: z.string() } }, "the body is a set of Zod fields"],
  [{ body: z.string }, "the body must be a Zod schema"],
  [{ body: Pet, requestBody: Pet }, "Keep one"],
  [{ responses: Pet }, '"responses" maps each status'],
  [{ responses: { "2xx": Pet } }, '"2xx" is no status'],
  [{ responses: { 200: { schema: { id: z.int() } } } }, "the 200 response is a set of Zod fields"],
  [{ responses: { 200: undefined } }, "the 200 response must be a Zod schema"],
  [{ parameters: [{ name: "a", in: "formData", schema: z.int() }] }, 'Give it as "body"'],
  [{ parameters: [query] }, 'parameters[0] needs an "in"'],
])("refuses a faulty definition at the call: %#", (definition, message) => {
  expect(() => route(definition)).toThrow(message);
});

it("refuses faulty settings and handlers at the call", () => {
  expect(() => routeWith({ checkResponse: false })).toThrow('Did you mean "checkResponses"?');
  expect(() => routeWith({ invalid: { status: 422, schema: z.int() } })).toThrow('"invalid" needs');
  expect(() => route({}, {})).toThrow("the second argument is the handler");
});

it.each(VERSIONS)("warns once of a required readOnly field of a body in %s", (version) => {
  const id = z.int().meta({ readOnly: true });
  const codesFor = (body) => {
    const app = new Hono().post("/", route({ body, responses: { 200: body } }));
    const all = makeSpec(version, { plugins: [new HonoPlugin(app), new ZodPlugin()] }).diagnostics();
    return all.flatMap(({ code, severity }) => (severity === "warning" ? code : []));
  };
  expect(codesFor(z.object({ id }))).toEqual(["required-read-only"]);
  expect(codesFor(z.object({ all: z.array(z.object({ id })) }))).toEqual(["required-read-only"]);
  expect(codesFor(z.object({}).catchall(z.object({ id })))).toEqual(["required-read-only"]);
  expect(codesFor(z.object({ id: id.optional() }))).toEqual([]);
  expect(codesFor(z.object({ id: id.meta({ id: "Id" }).nullable() }))).toEqual(["required-read-only"]);

  const leftOut = (schema) => schema.meta({ readOnly: true }).optional();
  const Owner = z.object({ id }).meta({ id: "Owner" });
  const Team = z.object({ lead: Owner }).meta({ id: "Team" });
  for (const inner of [z.object({ id }), z.array(z.object({ id })), Owner, Team]) {
    expect(codesFor(z.object({ audit: leftOut(inner), name: z.string() }))).toEqual([]);
    expect(codesFor(z.object({ audit: leftOut(inner), sent: inner }))).toEqual(["required-read-only"]);
  }
});

it.each(VERSIONS)("names the component that cannot be read in %s", (version) => {
  const body = z.object({ home: z.object({ zip: z.lazy(() => undefined) }).meta({ id: "Home" }) });
  const app = new Hono().post("/", route({ body }));
  const spec = makeSpec(version, { plugins: [new HonoPlugin(app), new ZodPlugin()] });
  expect(() => spec.toDict()).toThrow(/^(?:components\.schemas|definitions)\.Home: /);
});
