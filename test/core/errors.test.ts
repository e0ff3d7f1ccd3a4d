import { expect, it } from "vitest";
import { z } from "zod";
import {
  APISpec,
  APISpecError,
  DuplicateComponentNameError,
  DuplicateParameterError,
  InvalidParameterError,
  ZodPlugin,
} from "zod-apispec";
import { makeSpec } from "../support/specs.js";

const base = { title: "T", version: "1", openapiVersion: "3.1.0" };

it.each([
  [undefined, "one object"],
  [{ ...base, title: undefined }, "info.title: the API's title is missing"],
  [{ ...base, version: 1 }, "info.version: the API's version must be a string"],
  ...["4.0.0", "3.3.0", "3", "2.1", 3.1, undefined].map((openapiVersion) => [
    { ...base, openapiVersion },
    "openapiVersion:",
  ]),
  [{ ...base, plugins: [ZodPlugin] }, "new ZodPlugin()"],
  [{ ...base, paths: { pets: {} } }, 'Write "/pets"'],
  [{ ...base, components: { schemas: { A: z.int() } } }, "components.schemas.A: this is a Zod schema"],
])("refuses the options %j", (options, message) => {
  expect(() => new APISpec(options)).toThrow(APISpecError);
  expect(() => new APISpec(options)).toThrow(message);
});

const cyclic = { type: "object", properties: {} };
cyclic.properties.self = cyclic;
const Query = z.object({ q: z.string() });
const get = (operation) => (spec) => spec.path("/a", { operations: { put: {}, get: operation } });

it.each([
  [(spec) => spec.path("pets"), 'paths.pets: a path starts with a slash. Write "/pets"'],
  [(spec) => spec.path("/a", { operations: { GET: {} } }), 'paths["/a"]: "GET" is not a method'],
  [(spec) => spec.path("/a", { operations: { query: {} } }), '"query" is not a method in OpenAPI 3.1.0'],
  [(spec) => spec.path("/a", { get: {} }), '"get" belongs inside "operations"'],
  [(spec) => spec.components.schema("A", Query), "components.schemas.A: another", DuplicateComponentNameError],
  [(spec) => spec.components.schema("Lazy", {}), "components.schemas.Lazy: another", DuplicateComponentNameError],
  [(spec) => spec.components.schema("a b", {}), 'components.schemas["a b"]: the first argument is the name'],
  [(spec) => spec.components.schema("B", {}, Query), "Write { schema: … }"],
  [(spec) => spec.components.schema("B", {}, { schema: "Nope" }), '"Nope" is not a key'],
  [
    (spec) => spec.components.schema("B", {}, { schema: { name: z.string() } }),
    'components.schemas.B: the "schema" option',
  ],
  [(spec) => spec.components.mediaType("M", {}), "need OpenAPI 3.2"],
  [
    (spec) => spec.components.schema("B", cyclic, { lazy: true }),
    /^components.schemas.B.properties.self.*: this object contains itself/,
  ],
  [(spec) => spec.tag("pets"), "a tag is an object with a name"],
  [get({ responses: { 200: { schema: cyclic } } }), "schema.properties.self: this object contains itself"],
  [
    get({
      parameters: [
        { name: "q", in: "query" },
        { in: "query", schema: Query },
      ],
    }),
    'get.parameters: duplicate parameter "q"',
    DuplicateParameterError,
  ],
  [
    get({
      parameters: [
        { name: "A", in: "header" },
        { name: "a", in: "header" },
      ],
    }),
    "duplicate",
    DuplicateParameterError,
  ],
  [
    get({ parameters: [{ in: "query", schema: z.string() }] }),
    'get: a parameter in query has no "name"',
    InvalidParameterError,
  ],
  [get({ parameters: [{ schema: Query }] }), 'get.parameters[0]: this parameter has no "in"', InvalidParameterError],
  [get({ parameters: [Query] }), "needs a location", InvalidParameterError],
  [get({ parameters: [{ in: "body", schema: Query }] }), "Use requestBody", InvalidParameterError],
  [get({ parameters: {} }), "get.parameters: expected a list"],
  [get({ responses: { 200: null } }), "get.responses.200: expected an object (response), not null"],
  [get({ responses: { 200: undefined, 201: () => {} } }), "get.responses.201: expected an object"],
  [get({ responses: Query }), "get.responses: a schema cannot stand here"],
  [get({ "x-a": Query }), "get.x-a: a schema cannot stand here"],
  [get({ "x-a": Number.NaN }), "get.x-a: NaN cannot be written as JSON"],
])("refuses bad call %#, names the place, and stays as it was", (call, message, Type = APISpecError) => {
  const spec = makeSpec().path("/a", { operations: { post: {} } });
  spec.components.schema("A", {}).schema("Lazy", {}, { lazy: true });
  const state = () => JSON.stringify([spec, spec.diagnostics(), spec.components.schemasLazy]);
  const before = state();
  expect(() => call(spec)).toThrow(Type);
  expect(() => call(spec)).toThrow(message);
  expect(state()).toBe(before);
});

it.each([
  (spec) => spec.components.schema("A", Query),
  (spec) => spec.components.schema("A", {}, { schema: Query }),
  (spec) => spec.components.schema("A", { items: Query }),
  (spec) => spec.components.response("A", Query),
  (spec) => spec.components.requestBody("A", Query),
  get({ responses: { 200: Query } }),
  get({ responses: { 200: { schema: Query } } }),
  get({ parameters: [{ in: "query", schema: Query }] }),
])("says that Zod schema %# needs the plugin", (call) => {
  const spec = new APISpec(base);
  expect(() => call(spec)).toThrow(/^(paths|components)\S+: this is a Zod schema.*new ZodPlugin\(\)/);
  expect(spec.toDict()).toEqual(new APISpec(base).toDict());
});

it("refuses what a version lacks", () => {
  expect(() => makeSpec("3.0.3").webhook("w")).toThrow("webhooks.w: webhooks need OpenAPI 3.1");
  expect(() => makeSpec("2.0").components.header("H", {})).toThrow("need OpenAPI 3.0");
  expect(() => get({ parameters: [{ in: "cookie", schema: Query }] })(makeSpec("2.0"))).toThrow(
    'no parameters in "cookie"',
  );
});
