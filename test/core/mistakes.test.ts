import { expect, it } from "vitest";
import { z } from "zod";
import { makeSpec, operationOf, roundTrip, VERSIONS } from "../support/specs.js";

const responses = { 204: { description: "Done" } };
const told = (path, item, spec = makeSpec()) => spec.path(path, item).diagnostics();
const get = (operation) => ({ operations: { get: { responses, ...operation } } });
const id = { name: "id", in: "path", schema: z.int() };

it.each([
  ["body", '"requestBody"'],
  ["response", '"responses"'],
  ["request", '"requestBody"'],
  ["requestParams", "parameters: ["],
  ["query", 'in: "query"'],
  ["requestbody", '"requestBody"'],
  ["sumary", '"summary"'],
  ["owner", '"x-owner"'],
])(
  "suggests a fix for the unknown key %s: in an error if it holds a schema, and otherwise in a warning",
  (key, cure) => {
    expect(() => operationOf({ [key]: { 200: z.string() } })).toThrow(cure);
    expect(told("/a", get({ [key]: "text" }))).toMatchObject([
      { code: "unknown-field", message: expect.stringContaining(cure), pointer: `/paths/~1a/get/${key}` },
    ]);
  },
);

it.each(VERSIONS)("warns when a path template and its parameters do not match in %s", (version) => {
  const of = (path, item) => told(path, item, makeSpec(version)).map(({ code, message }) => `${code} ${message}`);
  expect(of("/pets/:id/:tag?", get({ parameters: [id] }))).toEqual([
    expect.stringMatching(/^router-path .*\/pets\/\{id\}\/\{tag\}"/),
  ]);
  expect(of("/pets/{id}", get())).toEqual([expect.stringMatching(/^path-parameter The path has \{id\}/)]);
  expect(of("/pets", get({ parameters: [id] }))).toEqual([
    expect.stringMatching(/^path-parameter The path has no \{id\}/),
  ]);
  expect(of("/pets/{id}:sell", { parameters: [id], ...get() })).toEqual([]);
  expect(of("/pets/{id}", get({ parameters: [{ $ref: "other.yaml#/id" }] }))).toEqual([]);
  const spec = makeSpec(version).path("/pets/{id}", get({ parameters: ["id"] }));
  spec.components.parameter("id", "path", z.int());
  expect(spec.diagnostics()).toEqual([]);
});

it.each([
  ["warns that OpenAPI ignores an Accept parameter", "Accept", {}, {}, 1],
  ["warns that OpenAPI ignores a content-type parameter", "content-type", {}, {}, 1],
  ["warns that OpenAPI ignores an Authorization parameter", "Authorization", {}, {}, 1],
  [
    "allows an Authorization parameter when the operation has security",
    "Authorization",
    { security: [{ key: [] }] },
    {},
    0,
  ],
  [
    "allows an Authorization parameter when the document has security",
    "Authorization",
    {},
    { security: [{ key: [] }] },
    0,
  ],
  [
    "warns of an Authorization parameter when the operation turns security off",
    "Authorization",
    { security: [] },
    { security: [{ key: [] }] },
    1,
  ],
  [
    "warns of an Authorization parameter when the security requirement is empty",
    "Authorization",
    { security: [{}] },
    {},
    1,
  ],
  ["allows an Accept parameter in OpenAPI 2.0", "Accept", {}, { openapiVersion: "2.0" }, 0],
])("%s", (_, name, operation, topLevel, count) => {
  const item = { parameters: [{ name, in: "header", schema: z.string() }], ...get(operation) };
  const found = told("/a", item, makeSpec("3.1.0", topLevel));
  expect(found.map(({ code }) => code)).toEqual(Array(count).fill("ignored-header"));
});

it("warns of a response's Content-Type, and of a body that 3.0 ignores", () => {
  expect(told("/a", get({ responses: { 204: { headers: { "Content-Type": z.string() } } } }))).toMatchObject([
    { code: "ignored-header" },
  ]);
  const item = { operations: { delete: { requestBody: z.string(), responses } } };
  expect(told("/a", item, makeSpec("3.0.3"))).toMatchObject([
    { code: "ignored-body", pointer: "/paths/~1a/delete/requestBody" },
  ]);
  expect(told("/a", item)).toEqual([]);
});

it.each(["https://example.com/v1/api", "api", "/v1/api"])(
  "publishes a lazy component that %s reaches through $self",
  (address) => {
    const spec = makeSpec("3.2.0", { $self: "https://example.com/v1/api" });
    spec.components.schema("A", z.int(), { lazy: true }).schema("B", z.int(), { lazy: true });
    const allOf = [{ $ref: `${address}#/components/schemas/A` }, { $ref: "other#/components/schemas/B" }];
    expect(roundTrip({ allOf }, spec)).toMatchObject({ request: { allOf }, codes: [] });
    expect(Object.keys(spec.components.schemas)).toEqual(["A"]);
  },
);

it("ignores the inherited keys of an operation", () => {
  const operation = Object.assign(Object.create({ owner: "me", tag() {} }), { responses });
  const spec = makeSpec().path("/a", { operations: { get: operation } });
  expect([spec.toDict().paths, spec.diagnostics()]).toEqual([{ "/a": { get: { responses } } }, []]);
});
