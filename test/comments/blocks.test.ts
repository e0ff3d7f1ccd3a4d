import { expect, it } from "vitest";
import { z } from "zod";
import { APISpec, ZodPlugin } from "zod-apispec";
import { expectValid, makeSpec, ref, schemasOf, VERSIONS } from "../support/specs.js";
import { comment, read, route } from "./read.js";

it.each(VERSIONS)("reads paths, components, definitions, tags and names of Zod schemas in %s", async (version) => {
  const files = {
    "a.ts": comment(
      "tags: { name: pets, description: First }",
      "/a: { get: { responses: { 200: { schema: Pet } } } }",
      "/b:",
      "  get:",
      "    parameters:",
      "    responses:",
      "      200: { description: D, schema: { $ref: '#/definitions/Old' } }",
      "      201: { description: D, schema: { $ref: '#/components/schemas/New' } }",
      "      202: { description: D, schema: { $ref: '#/components/schemas/Toy' } }",
      "definitions: { Old: { type: string } }",
    ),
    "b.yaml":
      "tags: [{ name: pets, description: Second }, toys]\ncomponents: { schemas: { New: { not: , title: 1a } } }",
  };
  const spec = makeSpec(version, { plugins: [new ZodPlugin({ schemas: { Pet: z.boolean() } })] });
  spec.components.schema("Toy", z.string());
  const { document, said } = read(files, "src", spec);
  const schemaOf = (response) => response.schema ?? response.content["application/json"].schema;
  const responses = Object.values(document.paths).flatMap(({ get }) => Object.values(get.responses));
  expect(responses.map(schemaOf)).toEqual(["Pet", "Old", "New", "Toy"].map((name) => ref(name, version)));
  expect(schemasOf(document)).toMatchObject({
    Pet: { type: "boolean" },
    Old: { type: "string" },
    New: { title: "1a" },
  });
  expect([document.tags, said]).toEqual([[{ name: "pets", description: "First" }, { name: "toys" }], []]);
  await expectValid(document);
});

it("reads a whole document as fromYaml does", () => {
  const text = `
    openapi: 3.1.0
    info: { title: T, version: 1, description: D }
    servers: [{ url: /v1 }]
    security: [{ key: [] }]
    externalDocs: { url: /docs }
    x-tagGroups: [{ name: G }]
    paths: { x-a: 1, /a: { summary: S, x-b: 2, parameters: [{ $ref: "#/components/parameters/Q" }] }, /b: {} }
    webhooks: { born: { post: { summary: Born } } }
    components:
      x-c: 3
      parameters: { P: { name: p, in: query, schema: {} }, Q: { $ref: "#/components/parameters/P" } }
      schemas: { Any: true, "Page«Pet»": {} }
      securitySchemes: { key: { type: http, scheme: basic } }`;
  const { document, said } = read({ "a.yaml": text });
  expect([document, said]).toEqual([APISpec.fromYaml(text).toDict(), []]);
});

it("joins the blocks of one operation, and lists by what their items are", () => {
  const first = "/a: { get: { summary: A, tags: [a], parameters: [{ name: p, in: query }], responses: { 200: {} } } }";
  const second =
    "/a: { get: { tags: [b, a], parameters: [{ name: q, in: query }, { name: p, in: query, style: form }] } }";
  const spec = makeSpec("3.1.0", { plugins: [], servers: [{ url: "/v1" }] });
  const { document, said } = read({ "a.ts": comment(first) + comment(second, "servers: [{ url: /v2 }]") }, "src", spec);
  const parameters = [
    { name: "p", in: "query", style: "form" },
    { name: "q", in: "query" },
  ];
  expect(document.paths["/a"].get).toEqual({ summary: "A", tags: ["a", "b"], parameters, responses: { 200: {} } });
  expect([document.servers, said]).toEqual([[{ url: "/v1" }, { url: "/v2" }], []]);
});

it("names both places of a conflict, and lets the spec's own calls win", () => {
  const spec = makeSpec().path("/b", { operations: { get: { summary: "Mine" } } });
  spec.components.schema("Pet", z.boolean());
  const later = comment("/a:", "  get:", "    summary: Later", "/b: { get: {}, put: {} }", "definitions: { Pet: {} }");
  const { document, said } = read({ "a.ts": route("/a"), "b.ts": later }, "src", spec);
  expect(document.paths).toEqual({ "/a": { get: { summary: "Later" } }, "/b": { get: { summary: "Mine" }, put: {} } });
  expect(document.components.schemas).toEqual({ Pet: { type: "boolean" } });
  expect(said).toEqual([
    expect.stringContaining("src/b.ts, line 7: components.schemas.Pet is also given by the spec"),
    expect.stringContaining('src/b.ts, line 5: paths["/a"].get.summary replaces what src/a.ts, line 3 says'),
    expect.stringContaining('comment-conflict src/b.ts, line 6: paths["/b"].get is also given by the spec'),
  ]);
});

it("finds anchors in the block, the file and other files, in that order", () => {
  const files = {
    "a.ts":
      comment("/a: { get: { summary: &own A, description: *own, responses: { <<: *errors, 201: *ok } } }") +
      comment("/b: { get: { summary: *own } }"),
    "b.yaml":
      "shared: &errors { 404: { description: *text }, 410: { description: *own } }\nx-a: { b: &own B }\nparameters: &none []",
    "c.ts": comment("x-ok: &ok", "  description: &text |", "    Fine", "/c: { get: { responses: *errors } }"),
  };
  const { document, said } = read(files);
  const errors = { 404: { description: "Fine\n" }, 410: { description: "B" } };
  expect(document.paths).toEqual({
    "/a": { get: { summary: "A", description: "A", responses: { ...errors, 201: errors[404] } } },
    "/b": { get: { summary: "A" } },
    "/c": { get: { responses: errors } },
  });
  expect([Object.keys(document), said]).toEqual([["openapi", "info", "paths"], []]);
});

const bomb = Array.from({ length: 9 }, (_, level) => `x-${level + 1}: &n${level + 1} [${`*n${level},`.repeat(9)}]`);

it.each([
  ["bad indentation", ["/x:", "  get: {}", " put: {}"], "line 9: bad indentation"],
  ["a duplicate key", ["/x: {}", "/x: {}"], "line 8: duplicated mapping key"],
  ["only prose", ["Only words"], "line 6: the YAML must be a mapping"],
  ["a string as a path item", ["/x: text"], 'line 7: "/x" must be a mapping'],
  ["a path without a slash", ["pets: { get: {} }"], 'line 7: OpenAPI 3.0 has no top-level "pets"'],
  ["webhooks in OpenAPI 3.0", ["webhooks: { a: { post: {} } }"], "line 7: webhooks.a: webhooks need OpenAPI 3.1"],
  ["a schema directly under components", ["components:", "  Pet: {}"], 'line 8: "Pet" is not a section of components'],
  ["a tag without a name", ["tags: [{ description: D }]"], "line 7: tags: a tag is an object with a name"],
  ["an upper-case method", ["/a:", "  GET: {}"], 'line 8: paths["/a"]: "GET" is not a method'],
  [
    "a parameter without a location",
    ["/a:", "  get: { parameters: [{ name: p }] }"],
    'line 8: paths["/a"].get.parameters[0]: parameter "p" has no "in"',
  ],
  ["an alias without an anchor", ["", "/x: *gone"], "line 8: the alias *gone names no anchor"],
  ["a circular alias", ["/x: &a { get: *a }"], "line 7: the alias *a leads to itself"],
  ["aliases that expand past the size limit", ["x-0: &n0 a", ...bomb], "expands past the limit"],
])("warns of a comment with %s, and keeps the other comments", (_, lines, message) => {
  const { document, said } = read({ "a.ts": route("/a") + comment(...lines) + route("/b") }, "src", makeSpec("3.0.3"));
  expect(said).toEqual([expect.stringMatching(/^broken-comment src\/a.ts, line \d+: /)]);
  expect(said[0]).toContain(message);
  expect(document.paths).toEqual({ "/a": { get: { summary: "S" } }, "/b": { get: { summary: "S" } } });
});

it("keeps the other operations of a block, a description's own @ and the user's keys", () => {
  const lines = ["/a:", "  put: { parameters: 1 }", "  get:", "    description: |", "      @admin only"];
  const schemas = "components: { schemas: { __proto__: { example: { $ref: '#/definitions/A' } } } }";
  const { document, said } = read({
    "a.ts": comment(...lines, "    requestBody: { content: { application/json: } }", schemas),
  });
  expect(document.paths["/a"]).toMatchObject({ get: { description: "@admin only\n" } });
  expect(document.paths["/a"].get.requestBody.content).toEqual({ "application/json": {} });
  expect(Object.entries(schemasOf(document))).toEqual([["__proto__", { example: { $ref: "#/definitions/A" } }]]);
  expect(said).toEqual([expect.stringContaining("line 4: ")]);
});

it("reads the same file a second time without a change or a warning", () => {
  const files = { "a.ts": route("/a") + comment("definitions: { A: {} }", "servers: [{ url: /v1 }]", "tags: a") };
  const spec = makeSpec();
  expect([read(files, "src", spec), read(files, "src", spec)]).toEqual([read(files), read(files)]);
});

it.each([
  ["security", "[{ key: [] }]", "[]", []],
  ["security", "[]", "[{ key: [] }]", [{ key: [] }]],
  ["responses", "{ 200: { $ref: 'a.yaml' } }", "{ 200: { description: D } }", { 200: { description: "D" } }],
  ["responses", "{ 200: { description: D } }", "{ 200: { $ref: 'a.yaml' } }", { 200: { $ref: "a.yaml" } }],
  ["x-a", "{ default: { a: 1 } }", "{ default: { b: 1 } }", { default: { b: 1 } }],
  ["parameters", "[{ name: A, in: header }]", "[{ name: a, in: header }]", [{ name: "a", in: "header" }]],
])("does not blend %s %s with %s", (key, earlier, later, expected) => {
  const text = [earlier, later].map((value) => comment(`/a: { get: { ${key}: ${value} } }`)).join("");
  const { document, said } = read({ "a.ts": text }, "src", makeSpec("3.1.0", { plugins: [] }));
  expect(document.paths["/a"].get[key]).toEqual(expected);
  expect(said.filter((line) => line.includes("comment"))).toEqual([expect.stringMatching(/^comment-conflict/)]);
});

it("joins two default responses", () => {
  const fields = ["description: D", "x-a: 1"].map((each) =>
    comment(`/a: { get: { responses: { default: { ${each} } } } }`),
  );
  const { document, said } = read({ "a.ts": fields.join("") });
  expect([document.paths["/a"].get.responses.default, said]).toEqual([{ description: "D", "x-a": 1 }, []]);
});
