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
  ["missing options", undefined, "one object"],
  ["a missing title", { ...base, title: undefined }, "info.title: the API's title is missing"],
  ["a version that is not a string", { ...base, version: 1 }, "info.version: the API's version must be a string"],
  ...["4.0.0", "3.3.0", "3", "2.1", 3.1, undefined].map((openapiVersion) => [
    `the unsupported openapiVersion ${openapiVersion}`,
    { ...base, openapiVersion },
    "openapiVersion:",
  ]),
  ["a plugin class in place of an instance", { ...base, plugins: [ZodPlugin] }, "new ZodPlugin()"],
  ["a path without a leading slash", { ...base, paths: { pets: {} } }, 'Write "/pets"'],
  [
    "a Zod schema in components when there is no ZodPlugin",
    { ...base, components: { schemas: { A: z.int() } } },
    "components.schemas.A: this is a Zod schema",
  ],
])("throws for %s", (_, options, message) => {
  expect(() => new APISpec(options)).toThrow(APISpecError);
  expect(() => new APISpec(options)).toThrow(message);
});

const cyclic = { type: "object", properties: {} };
cyclic.properties.self = cyclic;
const Query = z.object({ q: z.string() });
const get = (operation) => (spec) => spec.path("/a", { operations: { put: {}, get: operation } });

it.each([
  [
    "a path without a leading slash",
    (spec) => spec.path("pets"),
    'paths.pets: a path starts with a slash. Write "/pets"',
  ],
  [
    "an upper-case method",
    (spec) => spec.path("/a", { operations: { GET: {} } }),
    'paths["/a"]: "GET" is not a method',
  ],
  [
    "the QUERY method before OpenAPI 3.2",
    (spec) => spec.path("/a", { operations: { query: {} } }),
    '"query" is not a method in OpenAPI 3.1.0',
  ],
  ["a method outside operations", (spec) => spec.path("/a", { get: {} }), '"get" belongs inside "operations"'],
  [
    "a schema name that is taken",
    (spec) => spec.components.schema("A", Query),
    "components.schemas.A: another",
    DuplicateComponentNameError,
  ],
  [
    "a name that a lazy schema has taken",
    (spec) => spec.components.schema("Lazy", {}),
    "components.schemas.Lazy: another",
    DuplicateComponentNameError,
  ],
  [
    "a component name with a space",
    (spec) => spec.components.schema("a b", {}),
    'components.schemas["a b"]: the first argument is the name',
  ],
  ["a Zod schema in place of the options", (spec) => spec.components.schema("B", {}, Query), "Write { schema: … }"],
  [
    "a schema option that names an unknown schema",
    (spec) => spec.components.schema("B", {}, { schema: "Nope" }),
    '"Nope" is not a key',
  ],
  [
    "a plain object as the schema option",
    (spec) => spec.components.schema("B", {}, { schema: { name: z.string() } }),
    'components.schemas.B: the "schema" option',
  ],
  ["a media type component before OpenAPI 3.2", (spec) => spec.components.mediaType("M", {}), "need OpenAPI 3.2"],
  [
    "a circular lazy component",
    (spec) => spec.components.schema("B", cyclic, { lazy: true }),
    /^components.schemas.B.properties.self.*: this object contains itself/,
  ],
  ["a tag that is a string", (spec) => spec.tag("pets"), "a tag is an object with a name"],
  [
    "a circular response schema",
    get({ responses: { 200: { schema: cyclic } } }),
    "schema.properties.self: this object contains itself",
  ],
  [
    "a query parameter that is declared twice",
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
    "two headers that differ only in case",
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
    "a parameter without a name",
    get({ parameters: [{ in: "query", schema: z.string() }] }),
    'get: a parameter in query has no "name"',
    InvalidParameterError,
  ],
  [
    "a parameter without a location",
    get({ parameters: [{ schema: Query }] }),
    'get.parameters[0]: this parameter has no "in"',
    InvalidParameterError,
  ],
  ["a bare Zod object as a parameter", get({ parameters: [Query] }), "needs a location", InvalidParameterError],
  [
    "a body parameter in OpenAPI 3",
    get({ parameters: [{ in: "body", schema: Query }] }),
    "Use requestBody",
    InvalidParameterError,
  ],
  ["parameters that are not an array", get({ parameters: {} }), "get.parameters: expected a list"],
  [
    "a response that is null",
    get({ responses: { 200: null } }),
    "get.responses.200: expected an object (response), not null",
  ],
  [
    "a response that is a function",
    get({ responses: { 200: undefined, 201: () => {} } }),
    "get.responses.201: expected an object",
  ],
  ["a Zod schema in place of the responses", get({ responses: Query }), "get.responses: a schema cannot stand here"],
  ["a Zod schema in an extension", get({ "x-a": Query }), "get.x-a: a schema cannot stand here"],
  ["NaN in an extension", get({ "x-a": Number.NaN }), "get.x-a: NaN cannot be written as JSON"],
])(
  "throws an error that names the place, and leaves the spec unchanged, for %s",
  (_, call, message, Type = APISpecError) => {
    const spec = makeSpec().path("/a", { operations: { post: {} } });
    spec.components.schema("A", {}).schema("Lazy", {}, { lazy: true });
    const state = () => JSON.stringify([spec, spec.diagnostics(), spec.components.schemasLazy]);
    const before = state();
    expect(() => call(spec)).toThrow(Type);
    expect(() => call(spec)).toThrow(message);
    expect(state()).toBe(before);
  },
);

it.each([
  ["a schema component", (spec) => spec.components.schema("A", Query)],
  ["the schema option of a component", (spec) => spec.components.schema("A", {}, { schema: Query })],
  ["the items of a hand-written schema", (spec) => spec.components.schema("A", { items: Query })],
  ["a response component", (spec) => spec.components.response("A", Query)],
  ["a request body component", (spec) => spec.components.requestBody("A", Query)],
  ["a response", get({ responses: { 200: Query } })],
  ["the schema of a response", get({ responses: { 200: { schema: Query } } })],
  ["the schema of a parameter", get({ parameters: [{ in: "query", schema: Query }] })],
])("asks for ZodPlugin when a Zod schema is used as %s", (_, call) => {
  const spec = new APISpec(base);
  expect(() => call(spec)).toThrow(/^(paths|components)\S+: this is a Zod schema.*new ZodPlugin\(\)/);
  expect(spec.toDict()).toEqual(new APISpec(base).toDict());
});

it("throws for a feature that the OpenAPI version does not have", () => {
  expect(() => makeSpec("3.0.3").webhook("w")).toThrow("webhooks.w: webhooks need OpenAPI 3.1");
  expect(() => makeSpec("2.0").components.header("H", {})).toThrow("need OpenAPI 3.0");
  expect(() => get({ parameters: [{ in: "cookie", schema: Query }] })(makeSpec("2.0"))).toThrow(
    'no parameters in "cookie"',
  );
});
