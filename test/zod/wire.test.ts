import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { ZodPlugin } from "zod-apispec";
import { z as z3 } from "zod3";
import {
  codesOf,
  expectValid,
  JSON_TYPE,
  json,
  located,
  makeSpec,
  operationOf,
  ref,
  roundTrip,
  VERSIONS,
} from "../support/specs.js";

const Filter = z.object({ port: z.string() });
const List = z.array(z.string());
const styleOf = ({ style, explode }) => ({ style, explode });
const DEEP = { style: "deepObject", explode: true };
const AS_JSON = { content: { [JSON_TYPE]: {} } };

describe.each(VERSIONS.slice(1))("in %s", (version) => {
  it.each([
    ["uses deepObject for an object in the query", "query", Filter, DEEP],
    ["uses deepObject for a named nullish object in the query", "query", Filter.meta({ id: "Filter" }).nullish(), DEEP],
    ["uses deepObject for a record in the query", "query", z.record(z.string(), z.int()), DEEP],
    ["uses deepObject for a Zod Mini object in the query", "query", mini.object({ a: mini.string() }), DEEP],
    ["uses deepObject for a Zod 3 object in the query", "query", z3.object({ a: z3.string() }), DEEP],
    [
      "adds explode to a deepObject style that the user gives",
      "query",
      Filter.meta({ param: { style: "deepObject" } }),
      DEEP,
    ],
    [
      "keeps the form style that the user gives an object",
      "query",
      Filter.meta({ param: { style: "form" } }),
      { style: "form" },
    ],
    [
      "adds no style to an object with explode: false",
      "query",
      Filter.meta({ param: { explode: false } }),
      { explode: false },
    ],
    ["adds no style to an object that is declared as a string", "query", Filter.meta({ type: "string" }), {}],
    [
      "uses deepObject for a custom schema that is declared as an object",
      "query",
      z.custom().meta({ type: "object" }),
      DEEP,
    ],
    ["adds no style to z.json() in the query", "query", z.json(), {}],
    ["adds no style to an array in the query", "query", List, {}],
    ["adds no style to an object in a header", "header", Filter, {}],
    ["turns explode off for an array in a cookie", "cookie", List, { explode: false }],
    ["turns explode off for an object in a cookie", "cookie", Filter, { explode: false }],
  ])("%s", async (_, location, a, expected) => {
    const spec = makeSpec(version);
    expect(styleOf(located(location, { a }, spec)[0])).toEqual(expected);
    expect(spec.diagnostics()).toEqual([]);
    await expectValid(spec.toDict());
  });

  it.each([
    ["an array of objects", z.array(Filter)],
    ["an object that holds an array", z.object({ List })],
    ["an array of arrays", z.array(List)],
    ["a union of an object and a string", z.union([Filter, z.string()])],
  ])("reports that no query style can serialize %s, unless it is sent as JSON", (_, a) => {
    const [text, asJson] = [makeSpec(version), makeSpec(version)];
    located("query", { a }, text);
    const [parameter] = located("query", { a: a.meta({ param: { ...AS_JSON, style: "form" } }) }, asJson);
    expect([codesOf(text), codesOf(asJson)]).toEqual([["no-style"], []]);
    expect(Object.keys(parameter)).toEqual(["name", "in", "required", "content"]);
    expect(parameter.content[JSON_TYPE].schema).toEqual(roundTrip(a, makeSpec(version)).request);
  });

  it.each([
    ["a string whose default is null", z.string().nullable().default(null), { type: "string" }],
    ["an enum", z.enum(["a", "b"]).nullish(), { type: "string", enum: ["a", "b"] }],
    ["a reference", z.string().meta({ id: "Named" }).nullish(), ref("Named")],
    ["a named nullable string", z.string().nullable().meta({ id: "Maybe" }), { type: "string" }],
    ["the items of an array", z.array(z.int().nullable()), { type: "array", items: { type: "integer" } }],
    ["a union", z.union([z.int(), z.boolean(), z.null()]), { anyOf: [{ type: "integer" }, { type: "boolean" }] }],
  ])("removes null from %s in a query parameter and a header", (_, a, expected) => {
    expect(located("query", { a }, makeSpec(version))[0].schema).toEqual(expected);
    const { headers } = operationOf({ responses: { 204: { headers: { a } } } }, makeSpec(version)).responses[204];
    expect(headers.a.schema).toEqual(expected);
  });

  it.each([
    ["a style that headers do not have", { style: "matrix" }],
    ["an explode that is not a boolean", { explode: "yes" }],
    ["allowReserved", { allowReserved: true }],
    ["another location", { in: "query" }],
    ["another name", { name: "b" }],
    ["a misspelled key", { sytle: "form" }],
    ["empty content", { content: {} }],
    ["an unknown key in content", { content: { "text/plain": { foo: 1 } } }],
    ["an example with both value and externalValue", { examples: { a: { value: 1, externalValue: "a" } } }],
    ["both example and examples", { example: "a", examples: { one: { value: "a" } } }],
  ])("warns of %s in the param metadata of a header, and keeps the document valid", async (_, param) => {
    const spec = makeSpec(version);
    located("header", { a: z.string().meta({ param }) }, spec);
    expect(codesOf(spec)).toEqual(["bad-metadata"]);
    await expectValid(spec.toDict());
  });

  it("copies only descriptive param metadata to a response header, and makes a nullable header optional", () => {
    const tags = List.nullable().meta({ param: { name: "tags", style: "form", description: "Tags" } });
    const { responses } = operationOf({ responses: { 204: { headers: z.object({ tags }) } } }, makeSpec(version));
    const schema = { type: "array", items: { type: "string" } };
    expect(responses[204].headers).toEqual({ tags: { description: "Tags", schema } });
  });

  it("lists the media types of uploaded files in encoding, unless the user gives their own", async () => {
    const photo = z.file().mime(["image/png", "image/jpeg"]).describe("A photo");
    const scans = z.array(z.file().mime("application/pdf")).optional();
    const song = z.instanceof(Blob).meta({ contentMediaType: "audio/mpeg" });
    const schema = z.object({ photo, scans, song, any: z.file() }).meta({ id: "Upload" });
    const spec = makeSpec(version);
    const content = { "multipart/form-data": { schema, encoding: { song: { contentType: "audio/*" } } } };
    const { requestBody, responses } = operationOf({ requestBody: { content }, responses: { 200: song } }, spec);
    expect(requestBody.content["multipart/form-data"].encoding).toEqual({
      photo: { contentType: "image/png, image/jpeg" },
      scans: { contentType: "application/pdf" },
      song: { contentType: "audio/*" },
    });
    expect([Object.keys(responses[200].content), spec.diagnostics()]).toEqual([["audio/mpeg"], []]);
    await expectValid(spec.toDict());
  });

  it("gives an object in a URL-encoded form its style", () => {
    const type = "application/x-www-form-urlencoded";
    const { requestBody } = operationOf(
      { requestBody: { content: { [type]: z.object({ Filter, List: List.nullable() }) } } },
      makeSpec(version),
    );
    expect(requestBody.content[type].encoding).toEqual({ Filter: DEEP });
    expect(requestBody.content[type].schema.properties.List).toEqual({ type: "array", items: { type: "string" } });
  });
});

it("picks readOnly or writeOnly parameters by who sends the request, in webhooks, callbacks and shared path items", () => {
  const schema = z.object({
    id: z.string().meta({ readOnly: true }).optional(),
    pin: z.string().meta({ writeOnly: true }),
  });
  const post = { parameters: [{ in: "header", schema }] };
  const spec = makeSpec().webhook("w", { operations: { post } }).webhook("shared", "Item").path("/shared", "Item");
  spec.components.pathItem("Item", { post });
  const outer = operationOf({ callbacks: { c: { "{$url}": { post } } } }, spec);
  const { webhooks, components } = spec.toDict();
  const items = [webhooks.w, outer.callbacks.c["{$url}"], components.pathItems.ItemOutput, components.pathItems.Item];
  expect(items.map((item) => item.post.parameters.map(({ name }) => name).join())).toEqual(["id", "id", "id", "pin"]);
  expect(spec.diagnostics()).toEqual([]);
});

it.each(VERSIONS)("warns of a required readOnly field, which clients would omit, in %s", (version) => {
  const id = z.int().meta({ readOnly: true });
  const spec = makeSpec(version);
  expect(located("query", { id, b: z.int() }, spec)).toHaveLength(1);
  expect(spec.diagnostics()).toMatchObject([{ code: "required-read-only", pointer: "/paths/~1x/post" }]);
  expect(roundTrip(z.object({ id }), makeSpec(version)).codes).toEqual(version < "3.1" ? ["required-read-only"] : []);
  expect(roundTrip(z.object({ id: id.optional() }), makeSpec(version)).codes).toEqual([]);
});

it("keeps several examples in 3.0, beside the schema", () => {
  const named = { small: { summary: "Small", value: 1 }, large: { value: 2 } };
  const Count = z.int().meta({ id: "Count", examples: [1, 2] });
  const operation = {
    parameters: [{ name: "n", in: "query", schema: Count }],
    requestBody: Count,
    responses: { 200: z.int().meta({ examples: named }) },
  };
  const { parameters, requestBody, responses } = operationOf(operation, makeSpec("3.0.3"));
  const numbered = { example1: { value: 1 }, example2: { value: 2 } };
  expect([parameters[0].examples, requestBody.content[JSON_TYPE].examples]).toEqual([numbered, numbered]);
  expect(responses[200].content[JSON_TYPE].examples).toEqual(named);
});

describe("in 2.0", () => {
  const [FORM, MULTIPART] = ["application/x-www-form-urlencoded", "multipart/form-data"];
  const form = (shape) => ({ parameters: [{ in: "formData", schema: z.object(shape) }] });

  it("warns when an operation has both a body and form parameters, its own or its path's", async () => {
    const spec = makeSpec("2.0");
    const { parameters } = operationOf({ ...form({ a: z.string() }), requestBody: Filter }, spec);
    expect([parameters.map((each) => each.in), codesOf(spec)]).toEqual([["body"], ["two-payloads"]]);
    const shared = makeSpec("2.0").path("/x", form({ a: z.string() }));
    operationOf({ requestBody: Filter }, shared);
    expect(codesOf(shared)).toEqual(["two-payloads"]);
  });

  it.each([
    ["consumes multipart when the path has a file parameter", {}, form({ scan: z.file() }), {}, [MULTIPART]],
    [
      "consumes multipart when the operation adds a text field to the path's file",
      {},
      form({ scan: z.file() }),
      form({ a: z.string() }),
      [MULTIPART],
    ],
    [
      "consumes a URL-encoded form when the operation replaces the path's file with text",
      {},
      form({ scan: z.file() }),
      form({ scan: z.string() }),
      [FORM],
    ],
    [
      "consumes multipart when the path has a file and the body is a URL-encoded form",
      {},
      form({ scan: z.file() }),
      { requestBody: { content: { [FORM]: Filter } } },
      [MULTIPART],
    ],
    [
      "overrides the document's consumes when it has no form type",
      { consumes: [JSON_TYPE] },
      {},
      form({ a: z.string() }),
      [FORM],
    ],
    [
      "inherits the document's consumes when it has a form type",
      { consumes: [MULTIPART] },
      {},
      form({ a: z.string() }),
      undefined,
    ],
  ])("%s", (_, topLevel, ofPath, operation, expected) => {
    expect(operationOf(operation, makeSpec("2.0", topLevel).path("/x", ofPath)).consumes).toEqual(expected);
  });

  it.each([
    [{}, "multi"],
    [{ explode: false }, "csv"],
    [{ style: "pipeDelimited" }, "pipes"],
    [{ style: "spaceDelimited", explode: true }, "multi"],
  ])("turns the array style %j into the collectionFormat %s", (style, expected) => {
    const requestBody = { content: { [FORM]: { schema: z.object({ a: List }), encoding: { a: style } } } };
    expect(operationOf({ requestBody }, makeSpec("2.0")).parameters[0].collectionFormat).toBe(expected);
    expect(located("query", { a: List.meta({ param: style }) }, makeSpec("2.0"))[0].collectionFormat).toBe(expected);
  });

  it.each([
    ["a parameter with JSON content", { name: "a", in: "query", ...json(List) }],
    [
      "a parameter with JSON content in its metadata",
      { name: "a", in: "query", schema: List.meta({ param: AS_JSON }) },
    ],
    ["an object in the query", { name: "a", in: "query", schema: Filter }],
    ["a path parameter in the matrix style", { name: "a", in: "path", schema: z.string(), style: "matrix" }],
  ])("writes %s as a string, and reports the loss", async (_, parameter) => {
    const path = parameter.in === "path" ? "/{a}" : "/a";
    const spec = makeSpec("2.0").path(path, { parameters: [parameter] });
    expect([spec.toDict().paths[path].parameters[0].type, codesOf(spec)]).toEqual(["string", ["version-lacks"]]);
    await expectValid(spec.toDict());
  });

  it("omits a default that does not match the written type, and reports that writeOnly is lost", () => {
    const shape = { ids: z.array(z.union([z.string(), z.number()])).default([1]), names: List.default(["a"]) };
    expect(located("query", shape, makeSpec("2.0")).map((each) => each.default)).toEqual([undefined, ["a"]]);
    expect(roundTrip(z.string().nullable().default(null), makeSpec("2.0")).request).not.toHaveProperty("default");
    expect(roundTrip(z.string().meta({ writeOnly: true }), makeSpec("2.0")).diagnostics).toMatchObject([
      { code: "version-lacks", pointer: "/paths/~1x/post/responses/200/schema" },
    ]);
  });
});

it("chooses the style and encoding of a mapped schema from the schema that it is mapped to", () => {
  const [at, scan] = [z.custom(), z.custom()];
  const plugin = new ZodPlugin().mapToOpenAPIType(at, Filter).mapToOpenAPIType(scan, z.file().mime("image/png"));
  const spec = makeSpec("3.0.3", { plugins: [plugin] });
  const { parameters, requestBody } = operationOf(
    { parameters: [{ in: "query", schema: z.object({ at }) }], requestBody: z.object({ scan }) },
    spec,
  );
  expect([styleOf(parameters[0]), spec.diagnostics()]).toEqual([DEEP, []]);
  expect(requestBody.content["multipart/form-data"].encoding).toEqual({ scan: { contentType: "image/png" } });
});
