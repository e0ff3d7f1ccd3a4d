// What a definition becomes in the document, and that the answers fit it.
import { Hono } from "hono";
import { beforeAll, describe, expect, it } from "vitest";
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
  ["a valid request", "/pets/1", { method: "PUT", json: pet }, 200],
  ["a request that the handler rejects", "/pets/1?status=404", { method: "PUT", json: pet }, 404],
  ["an invalid request", "/pets/x", { method: "PUT", json: {} }, 400],
  ["an unsupported media type", "/pets/1", { method: "PUT", body: "text" }, 415],
  ["an invalid request when the route declares its own 400", "/own?status=x", {}, 400],
  ["a request for which the handler returns its own 400", "/own?status=400", {}, 400],
  ["an invalid request when the route declares a default response", "/range?status=x", {}, 400],
  ["a request for which the handler returns its default response", "/range?status=400", {}, 400],
  ["an invalid request when the settings choose 422", "/other?status=x", {}, 422],
  ["a request for which the handler returns its own 422", "/other?status=422", {}, 422],
];

describe.each(VERSIONS)("in %s", (version) => {
  const documents = {};
  beforeAll(async () => {
    for (const server of SERVERS) {
      const call = await serveAs(version, server, ...ROUTES);
      documents[server] = (await call("/docs/openapi.json")).body;
    }
  });
  const [FIRST, ...OTHERS] = SERVERS.filter((server) => server !== "Next.js");

  it(`${FIRST} serves a valid document without the hidden route`, async () => {
    expect(Object.keys(documents[FIRST].paths)).toEqual(["/pets/{id}", "/own", "/range", "/other"]);
    await expectValid(documents[FIRST]);
  });

  it.each(OTHERS)(`%s serves the same document as ${FIRST}`, (server) => {
    expect(documents[server]).toEqual(documents[FIRST]);
  });

  it("Next.js also documents a 413, because its adapter limits the size of bodies", async () => {
    const ofNext = documents["Next.js"];
    const { 413: tooLarge, ...others } = ofNext.paths["/pets/{id}"].put.responses;
    expect([tooLarge.$ref.split("/").pop(), others]).toEqual([
      "PayloadTooLarge",
      documents[FIRST].paths["/pets/{id}"].put.responses,
    ]);
    await expectValid(ofNext);
  });

  describe.each(SERVERS)("%s", (server) => {
    let call = null;
    beforeAll(async () => {
      call = await serveAs(version, server, ...ROUTES);
    });

    it.each(CALLS)("responds as documented to %s", async (_, url, init, status) => {
      const document = documents[server];
      const got = await call(url, init);
      expect(got.status).toBe(status);
      const item = document.paths[url.replace(/\?.*/, "").replace(/pets\/./, "pets/{id}")];
      expectDocumented(got, item.put ?? item.get, document);
    });

    it("validates the requests of a hidden route", async () => {
      expect((await call("/hidden?status=x")).status).toBe(400);
    });
  });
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
    ["lists no error response when there is nothing to validate", { responses: done }, "204"],
    ["lists only a default response when nothing is declared", {}, "default"],
    ["lists a 400 when there is a query", { query }, "400,default"],
    ["lists a 400 and a 415 when there is a JSON body", { body: Oops, responses: done }, "204,400,415"],
    [
      "lists no 415 when the body may have any media type",
      { body: { content: { "*/*": z.file() } }, responses: done },
      "204,400",
    ],
    ["lists no error response when the body is z.void()", { body: z.void(), responses: done }, "204"],
  ])("%s", (_, definition, statuses) => {
    expect(Object.keys(described(definition).responses).join()).toBe(statuses);
  });

  it("refers to shared components for its error responses, and keeps the user's other fields", () => {
    const own = deepFreeze({ summary: "Add", tags: ["a"], "x-own": 1, security: [] });
    const operation = described({ ...own, body: Oops, responses: Object.freeze(done) });
    expect(operation).toMatchObject({ ...own, diagnostics: [] });
    expect(operation.responses[400]).toEqual({ $ref: "#/components/responses/InvalidRequest" });
    expect(operation.document.components.responses.UnsupportedMediaType.content).toEqual({
      [PROBLEM]: { schema: ref("RequestProblem") },
    });
  });

  it("documents the invalid-request response that routeWith configures", () => {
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

  it.each([400, "4XX", "default"])(
    "adds the validation error's media type to a response component that is used for %s",
    (status) => {
      const prepare = (components) =>
        components.response("Bad", { description: "Bad", schema: Oops, headers: { "X-Why": z.string() } });
      const { content, headers } = described({ query, responses: { [status]: "Bad" } }, { prepare }).responses[400];
      expect(content).toEqual({ ...json(ref("Oops")).content, [PROBLEM]: { schema: ref("RequestProblem") } });
      expect(headers["X-Why"].required).toBeFalsy();
    },
  );

  it("documents cookies as a Cookie header in 2.0", () => {
    const { parameters, diagnostics } = described(
      { cookies: z.object({ a: z.int(), b: z.int().optional() }) },
      { version: "2.0" },
    );
    expect(parameters).toEqual([
      { name: "Cookie", in: "header", description: "The cookies a, b.", required: true, type: "string" },
    ]);
    expect(diagnostics).toEqual(["info version-lacks"]);
  });

  it("uses 2.0's consumes and produces as the media types of its schemas", async () => {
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

  it("reports the parts that route() cannot validate", () => {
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
  ["a misspelled query field", { querry: query }, 'no field "querry". Did you mean "query"?'],
  ["a misspelled responses field", { response: {} }, 'Did you mean "responses"?'],
  ["a Zod schema in place of the definition", Pet, "the first argument is a definition"],
  ["a query that is a plain object", { query: { a: z.int() } }, '"query" is not a Zod object'],
  ["params that are not an object schema", { params: z.int() }, '"params" is not a Zod object'],
  ["a query that is a component name", { query: "Filter" }, "a name cannot be checked"],
  [
    "a required readOnly query parameter",
    { query: z.object({ id: z.int().meta({ readOnly: true }) }) },
    '"id" in "query" is required',
  ],
  ["a body that is a plain object of Zod schemas", { body: { name: z.string() } }, "the body is a set of Zod fields"],
  ["a body that is a Zod function which was not called", { body: z.string }, "the body must be a Zod schema"],
  ["both body and requestBody", { body: Pet, requestBody: Pet }, "Keep one"],
  ["a Zod schema in place of the responses", { responses: Pet }, '"responses" maps each status'],
  ["a lower-case status range", { responses: { "2xx": Pet } }, '"2xx" is no status'],
  [
    "a response schema that is a plain object of Zod schemas",
    { responses: { 200: { schema: { id: z.int() } } } },
    "the 200 response is a set of Zod fields",
  ],
  ["a response that is undefined", { responses: { 200: undefined } }, "the 200 response must be a Zod schema"],
  ["a formData parameter", { parameters: [{ name: "a", in: "formData", schema: z.int() }] }, 'Give it as "body"'],
  ["a parameter without a location", { parameters: [query] }, 'parameters[0] needs an "in"'],
])("route() throws a helpful error for %s", (_, definition, message) => {
  expect(() => route(definition)).toThrow(message);
});

it("throws at the call for invalid settings, and for a handler that is not a function", () => {
  expect(() => routeWith({ checkResponse: false })).toThrow('Did you mean "checkResponses"?');
  expect(() => routeWith({ invalid: { status: 422, schema: z.int() } })).toThrow('"invalid" needs');
  expect(() => route({}, {})).toThrow("the second argument is the handler");
});

describe.each(VERSIONS)("a required readOnly field of a body in %s", (version) => {
  const id = z.int().meta({ readOnly: true });
  const codesFor = (body) => {
    const app = new Hono().post("/", route({ body, responses: { 200: body } }));
    const all = makeSpec(version, { plugins: [new HonoPlugin(app), new ZodPlugin()] }).diagnostics();
    return all.flatMap(({ code, severity }) => (severity === "warning" ? code : []));
  };

  it.each([
    ["at the top level", z.object({ id })],
    ["in an array", z.object({ all: z.array(z.object({ id })) })],
    ["in a catchall", z.object({}).catchall(z.object({ id }))],
    ["as a nullable reference", z.object({ id: id.meta({ id: "Id" }).nullable() })],
  ])("causes one warning %s", (_, body) => {
    expect(codesFor(body)).toEqual(["required-read-only"]);
  });

  it("causes no warning once it is optional", () => {
    expect(codesFor(z.object({ id: id.optional() }))).toEqual([]);
  });

  const leftOut = (schema) => schema.meta({ readOnly: true }).optional();
  const Owner = z.object({ id }).meta({ id: "Owner" });
  const Team = z.object({ lead: Owner }).meta({ id: "Team" });

  it.each([
    ["an object", z.object({ id })],
    ["an array", z.array(z.object({ id }))],
    ["a component", Owner],
    ["a nested component", Team],
  ])("causes a warning in %s only if clients must send the value that holds it", (_, inner) => {
    expect(codesFor(z.object({ audit: leftOut(inner), name: z.string() }))).toEqual([]);
    expect(codesFor(z.object({ audit: leftOut(inner), sent: inner }))).toEqual(["required-read-only"]);
  });
});

it.each(VERSIONS)("names the component that cannot be read in %s", (version) => {
  const body = z.object({ home: z.object({ zip: z.lazy(() => undefined) }).meta({ id: "Home" }) });
  const app = new Hono().post("/", route({ body }));
  const spec = makeSpec(version, { plugins: [new HonoPlugin(app), new ZodPlugin()] });
  expect(() => spec.toDict()).toThrow(/^(?:components\.schemas|definitions)\.Home: /);
});
