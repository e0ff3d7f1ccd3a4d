import { describe, expect, it } from "vitest";
import { findIssues } from "../../src/validate/validate-spec.js";
import { json, ref, VERSIONS } from "../support/specs.js";
import { issuesOf, kitFor, responses } from "./documents.js";

describe.each(VERSIONS)("in %s", (version) => {
  const { head, text, get, schemas, schemes, inPath } = kitFor(version);
  const id = inPath("id");

  it.each([
    [{ info: { version: "1" } }, /^\/info: lacks the required field "title"/],
    [{ info: { title: "T", version: 1 } }, /^\/info\/version: must be of type string, not 1/],
    [{ paths: { a: {} } }, /^\/paths\/a: is not a path/],
    [get({ summry: "S" }), /get\/summry: is not a field that is allowed here\. Check its spelling/],
    [get({ responses: { 200: { description: "OK", hedders: {} } } }), /200\/hedders: is not a field/],
    [get({ responses: { 200: { description: 1 } } }), /200\/description: must be of type string/],
    [get({ responses: { 200: "OK" } }), /200: must be of type object/],
    [get({ responses: { ...responses, ok: responses[200] } }), /responses\/ok: is not a status/],
    [
      get({ parameters: [{ name: "a", in: "querry", ...text }] }),
      /parameters\/0\/in: must be .*"header".*not "querry"/,
    ],
    [get({ parameters: [{ in: "query", ...text }] }), /parameters\/0: lacks the required field "name"/],
    [get({ parameters: [{ name: "a", ...text }] }), /parameters\/0: lacks the required field "in"/],
    [
      get({ parameters: [{ name: "a", in: "query" }] }),
      /parameters\/0: lacks the required field "(type|schema" or "content)"/,
    ],
    [
      get({ parameters: [{ name: "a", in: "query", required: "yes", ...text }] }),
      /0\/required: must be of type boolean/,
    ],
    [
      get({ parameters: [{ ...id, required: undefined }] }, "/{id}"),
      /parameters\/0: lacks the required field "required"/,
    ],
    [get({ parameters: [{ ...id, in: "PATH" }] }, "/{id}"), /parameters\/0\/in: must be/],
    [get({ parameters: [id, id] }, "/{id}"), /get\/parameters: .*duplicate/],
    [
      schemas({ A: { properties: { b: { items: { type: "strng" } } } } }),
      /A\/properties\/b\/items\/type: must be .*"string".*not "strng"/,
    ],
    [schemas({ A: { properties: { b: { required: true } } } }), /A\/properties\/b\/required: must be of type array/],
    [schemas({ A: { allOf: [{ minLength: -1 }] } }), /A\/allOf\/0\/minLength: must be >= 0/],
    [schemas({ A: { properties: { b: "B" } } }), /A\/properties\/b: must be of type object/],
    [schemas({ A: { pattern: "(" } }), /A\/pattern: must be a valid regex/],
    [schemas({ A: { items: ref("B", version) } }), /A\/items\/\$ref: refers to ".*B", which is not in the document/],
    [schemas({ A: ref("constructor", version) }), /A\/\$ref: refers to/],
    [schemes({ key: { type: "apiKey", in: "header" } }), /key: lacks the required field "name"/],
    [schemes({ key: { type: "magic" } }), /key\/type: must be .*"apiKey".*not "magic"/],
    [{ security: [{ key: [] }] }, /^\/security\/0\/key: the security scheme "key" is not defined/],
    [get({ security: [{}, { key: [] }] }), /get\/security\/1\/key: the security scheme/],
    [
      { paths: { ...get({ operationId: "a" }).paths, ...get({ operationId: "a" }, "/b").paths } },
      /~1b\/get\/operationId: "a" is a duplicate/,
    ],
    [get({ responses: { ...responses, in: responses[200] } }), /responses\/in: is not a status/],
    [{ info: { title: "T", version: "1", toString: 1 } }, /^\/info\/toString: is not a field/],
    [{ info: { title: "T", version: "1", contact: { email: "mailto:a@b.c" } } }, /email: must be a valid email/],
    [{ externalDocs: { url: "https://a.example/a b" } }, /^\/externalDocs\/url: must be a valid uri/],
    [get({}, "/{id"), /has an unmatched brace/],
    [get({ responses: {} }), /get\/responses: has no status/],
    [schemas({ A: { xml: { name: 3 } } }), /xml\/name: must be of type string/],
    [get({}, "/{id}"), /get: the path has \{id\}, but no such/],
    [get({ parameters: [id] }), /parameters\/0: the path parameter "id" is not in the path. Add/],
    [get({ parameters: [id] }, "/a/:id"), /not :id. Write "\/a\/\{id\}"/],
  ])("reports fault %# once", async (fields, expected) => {
    expect(await issuesOf({ ...head, ...fields })).toEqual([expect.stringMatching(expected)]);
  });

  it("reports each of several faults in one object", async () => {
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

it("knows 3.1's anchors, resources and keywords", async () => {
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
  expect(await issuesOf(document(good))).toEqual([]);
  const bad = [
    { $ref: "#b" },
    { exclusiveMinimum: true },
    { discriminator: "t" },
    { items: [{}] },
    { discriminator: { propertyName: "t", mapping: { a: "A" } } },
  ];
  for (const schema of bad) expect(await issuesOf(document(schema))).toHaveLength(1);
});

it.each([
  [null, /must be an object/],
  ["openapi: 3.1.0", /not a text/],
  [{}, /names no version/],
  [{ swagger: 2 }, /^\/swagger: must be the string "2.0"/],
  [{ openapi: "4.0.0" }, /^\/openapi: must be/],
])("refuses %j", async (document, expected) => {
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

it("lists every fault, however many there are", () => {
  const { head, schemas } = kitFor("3.0.3");
  const allOf = Array.from({ length: 130_000 }, () => ({ type: "array" }));
  expect(findIssues({ ...head, ...schemas({ A: { allOf } }) }).length).toBe(130_000);
});

it("lists the faults of single objects first, in the order of the document", async () => {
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
