import { describe, expect, it } from "vitest";
import { findIssues } from "../../src/validate/validate-spec.js";
import { json, ref, VERSIONS } from "../support/specs.js";
import { issuesOf, kitFor, responses } from "./documents.js";

describe.each(VERSIONS)("in %s", (version) => {
  const { head, text, get, schemas, schemes, inPath } = kitFor(version);
  const id = inPath("id");

  it.each([
    ["a missing title", { info: { version: "1" } }, /^\/info: lacks the required field "title"/],
    ["a numeric API version", { info: { title: "T", version: 1 } }, /^\/info\/version: must be of type string, not 1/],
    ["a path without a leading slash", { paths: { a: {} } }, /^\/paths\/a: is not a path/],
    [
      "a misspelled field of an operation",
      get({ summry: "S" }),
      /get\/summry: is not a field that is allowed here\. Check its spelling/,
    ],
    [
      "a misspelled field of a response",
      get({ responses: { 200: { description: "OK", hedders: {} } } }),
      /200\/hedders: is not a field/,
    ],
    [
      "a numeric description",
      get({ responses: { 200: { description: 1 } } }),
      /200\/description: must be of type string/,
    ],
    ["a response that is a string", get({ responses: { 200: "OK" } }), /200: must be of type object/],
    [
      "a response key that is not a status",
      get({ responses: { ...responses, ok: responses[200] } }),
      /responses\/ok: is not a status/,
    ],
    [
      "a misspelled parameter location",
      get({ parameters: [{ name: "a", in: "querry", ...text }] }),
      /parameters\/0\/in: must be .*"header".*not "querry"/,
    ],
    [
      "a parameter without a name",
      get({ parameters: [{ in: "query", ...text }] }),
      /parameters\/0: lacks the required field "name"/,
    ],
    [
      "a parameter without a location",
      get({ parameters: [{ name: "a", ...text }] }),
      /parameters\/0: lacks the required field "in"/,
    ],
    [
      "a parameter without a type or schema",
      get({ parameters: [{ name: "a", in: "query" }] }),
      /parameters\/0: lacks the required field "(type|schema" or "content)"/,
    ],
    [
      "a required flag that is a string",
      get({ parameters: [{ name: "a", in: "query", required: "yes", ...text }] }),
      /0\/required: must be of type boolean/,
    ],
    [
      "a path parameter without required",
      get({ parameters: [{ ...id, required: undefined }] }, "/{id}"),
      /parameters\/0: lacks the required field "required"/,
    ],
    [
      "a parameter location in upper case",
      get({ parameters: [{ ...id, in: "PATH" }] }, "/{id}"),
      /parameters\/0\/in: must be/,
    ],
    ["a duplicate parameter", get({ parameters: [id, id] }, "/{id}"), /get\/parameters: .*duplicate/],
    [
      "a misspelled type in a nested schema",
      schemas({ A: { properties: { b: { items: { type: "strng" } } } } }),
      /A\/properties\/b\/items\/type: must be .*"string".*not "strng"/,
    ],
    [
      "a boolean required in a property",
      schemas({ A: { properties: { b: { required: true } } } }),
      /A\/properties\/b\/required: must be of type array/,
    ],
    [
      "a negative minLength inside allOf",
      schemas({ A: { allOf: [{ minLength: -1 }] } }),
      /A\/allOf\/0\/minLength: must be >= 0/,
    ],
    [
      "a property whose schema is a string",
      schemas({ A: { properties: { b: "B" } } }),
      /A\/properties\/b: must be of type object/,
    ],
    ["an invalid pattern", schemas({ A: { pattern: "(" } }), /A\/pattern: must be a valid regex/],
    [
      "a reference to a missing schema",
      schemas({ A: { items: ref("B", version) } }),
      /A\/items\/\$ref: refers to ".*B", which is not in the document/,
    ],
    [
      "a reference to a missing schema named constructor",
      schemas({ A: ref("constructor", version) }),
      /A\/\$ref: refers to/,
    ],
    [
      "an API key without a name",
      schemes({ key: { type: "apiKey", in: "header" } }),
      /key: lacks the required field "name"/,
    ],
    [
      "an unknown type of security scheme",
      schemes({ key: { type: "magic" } }),
      /key\/type: must be .*"apiKey".*not "magic"/,
    ],
    [
      "an undefined security scheme in the document",
      { security: [{ key: [] }] },
      /^\/security\/0\/key: the security scheme "key" is not defined/,
    ],
    [
      "an undefined security scheme in an operation",
      get({ security: [{}, { key: [] }] }),
      /get\/security\/1\/key: the security scheme/,
    ],
    [
      "a duplicate operationId",
      { paths: { ...get({ operationId: "a" }).paths, ...get({ operationId: "a" }, "/b").paths } },
      /~1b\/get\/operationId: "a" is a duplicate/,
    ],
    [
      "a response key named in",
      get({ responses: { ...responses, in: responses[200] } }),
      /responses\/in: is not a status/,
    ],
    [
      "an unknown field named toString",
      { info: { title: "T", version: "1", toString: 1 } },
      /^\/info\/toString: is not a field/,
    ],
    [
      "an invalid email address",
      { info: { title: "T", version: "1", contact: { email: "mailto:a@b.c" } } },
      /email: must be a valid email/,
    ],
    [
      "a URL with a space",
      { externalDocs: { url: "https://a.example/a b" } },
      /^\/externalDocs\/url: must be a valid uri/,
    ],
    ["an unclosed brace in a path", get({}, "/{id"), /has an unmatched brace/],
    ["empty responses", get({ responses: {} }), /get\/responses: has no status/],
    ["a numeric XML name", schemas({ A: { xml: { name: 3 } } }), /xml\/name: must be of type string/],
    ["a path variable without a parameter", get({}, "/{id}"), /get: the path has \{id\}, but no such/],
    [
      "a path parameter without a variable",
      get({ parameters: [id] }),
      /parameters\/0: the path parameter "id" is not in the path. Add/,
    ],
    ["a path in a router's colon syntax", get({ parameters: [id] }, "/a/:id"), /not :id. Write "\/a\/\{id\}"/],
  ])("reports %s as exactly one error", async (_, fields, expected) => {
    expect(await issuesOf({ ...head, ...fields })).toEqual([expect.stringMatching(expected)]);
  });

  it("reports each of several errors in one object", async () => {
    const parameters = [{ in: "query", required: 1, colour: "red", ...text }];
    expect(await issuesOf({ ...head, ...get({ parameters }) })).toHaveLength(3);
  });

  it("accepts a property named $ref, $ref in data, and remote references, which it does not follow", async () => {
    const A = {
      properties: { $ref: { type: "string" }, b: { $ref: "missing.yaml#/B" } },
      example: { $ref: "#/nowhere" },
    };
    const operation = get({ parameters: [{ $ref: "missing.yaml#/id" }] }, "/{id}");
    expect(
      await issuesOf({ ...head, ...schemas({ A, B: ref("A/properties/%24ref", version) }), ...operation }),
    ).toEqual([]);
  });
});

it("accepts what the specification allows and its schema does not, and checks links", async () => {
  const post = (link) => ({
    responses: { 200: { description: "OK", ...json({ pattern: "^[😀-😎]$" }), links: { l: link } } },
    callbacks: { c: { "x-a": 1 } },
  });
  const of = (link) =>
    issuesOf({ openapi: "3.1.0", info: { title: "T", version: "1" }, paths: { "/a": { post: post(link) } } });
  expect(await of({ operationRef: "#/paths/~1a/post", parameters: { n: 3 } })).toEqual([]);
  expect(await of({ operationRef: "#/paths/~1b/post" })).toEqual([expect.stringContaining("operationRef: refers to")]);
});

describe("a 3.1 schema", () => {
  const document = (schema) => ({
    openapi: "3.1.0",
    info: { title: "T", version: "1" },
    webhooks: { w: { post: { requestBody: json(schema) } } },
  });
  const good = {
    $id: "urn:a",
    $defs: { a: { $anchor: "a" }, b: true },
    allOf: [{ $ref: "#a" }, { $ref: "#/$defs/b" }],
  };

  it("may use $id, anchors and boolean schemas", async () => {
    expect(await issuesOf(document(good))).toEqual([]);
  });

  it.each([
    ["a reference to a missing anchor", { $ref: "#b" }],
    ["a boolean exclusiveMinimum", { exclusiveMinimum: true }],
    ["a discriminator that is a string", { discriminator: "t" }],
    ["an array in items", { items: [{}] }],
    ["a mapping to an undefined schema", { discriminator: { propertyName: "t", mapping: { a: "A" } } }],
  ])("is invalid with %s", async (_, schema) => {
    expect(await issuesOf(document(schema))).toHaveLength(1);
  });
});

it.each([
  ["null", null, /must be an object/],
  ["a string of YAML", "openapi: 3.1.0", /not a string/],
  ["a document without a version", {}, /names no version/],
  ["a numeric swagger version", { swagger: 2 }, /^\/swagger: must be the string "2.0"/],
  ["an unknown OpenAPI version", { openapi: "4.0.0" }, /^\/openapi: must be/],
])("rejects %s", async (_, document, expected) => {
  expect(await issuesOf(document)).toEqual([expect.stringMatching(expected)]);
});

it("compares values, not the order of their keys", async () => {
  const { head, schemas } = kitFor("2.0");
  const of = (...values) => issuesOf({ ...head, ...schemas({ A: { enum: values } }) });
  expect(await of({ a: 1, b: [{ c: 2, d: 3 }] }, { b: [{ d: 3, c: 2 }], a: 1 })).toEqual([
    "/definitions/A/enum: holds a duplicate. Remove one.",
  ]);
  expect(await of({ a: 1 }, { a: "1" }, [1, 2], [2, 1], ["1,2"], 1, "1", {}, [])).toEqual([]);
});

it.each(VERSIONS)("follows nesting to the depth limit in %s", async (version) => {
  const { head, schemas } = kitFor(version);
  const nest = (count, wrap) => Array.from({ length: count }).reduce(wrap, { type: "strng" });
  const deep = {
    A: nest(740, (items) => ({ items })),
    B: nest(370, (a) => ({ properties: { a } })),
    C: nest(740, (additionalProperties) => ({ additionalProperties })),
    D: nest(370, (a) => ({ allOf: [a] })),
  };
  expect(await issuesOf({ ...head, ...schemas(deep) })).toEqual(Array(4).fill(expect.stringMatching(/type: must be/)));
});

it("lists every error, however many there are", () => {
  const { head, schemas } = kitFor("3.0.3");
  const allOf = Array.from({ length: 130_000 }, () => ({ type: "array" }));
  expect(findIssues({ ...head, ...schemas({ A: { allOf } }) }).length).toBe(130_000);
});

it("lists the errors of single objects first, in the order of the document", async () => {
  const { head, schemas } = kitFor("3.0.3");
  const fields = { security: [{ key: [] }], ...schemas({ A: { type: "array" }, B: { $ref: "#/gone" } }) };
  expect((await issuesOf({ ...head, ...fields })).map((issue) => issue.split(":")[0])).toEqual([
    "/components/schemas/A",
    "/components/schemas/B/$ref",
    "/security/0/key",
  ]);
});

it("reports a 2.0 security scheme that refers to an extension", async () => {
  const { head, schemes } = kitFor("2.0");
  const issues = await issuesOf({ ...head, ...schemes({ a: { $ref: "#/x-a" } }), "x-a": { type: "basic" } });
  expect(issues).toContainEqual(expect.stringMatching(/^\/securityDefinitions\/a/));
});
