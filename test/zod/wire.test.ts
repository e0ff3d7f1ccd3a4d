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
    ["query", Filter, DEEP],
    ["query", Filter.meta({ id: "Filter" }).nullish(), DEEP],
    ["query", z.record(z.string(), z.int()), DEEP],
    ["query", mini.object({ a: mini.string() }), DEEP],
    ["query", z3.object({ a: z3.string() }), DEEP],
    ["query", Filter.meta({ param: { style: "deepObject" } }), DEEP],
    ["query", Filter.meta({ param: { style: "form" } }), { style: "form" }],
    ["query", Filter.meta({ param: { explode: false } }), { explode: false }],
    ["query", Filter.meta({ type: "string" }), {}],
    ["query", z.custom().meta({ type: "object" }), DEEP],
    ["query", z.json(), {}],
    ["query", List, {}],
    ["header", Filter, {}],
    ["cookie", List, { explode: false }],
    ["cookie", Filter, { explode: false }],
  ])("writes the style that Zod needs in a %s (%#)", async (location, a, expected) => {
    const spec = makeSpec(version);
    expect(styleOf(located(location, { a }, spec)[0])).toEqual(expected);
    expect(spec.diagnostics()).toEqual([]);
    await expectValid(spec.toDict());
  });

  it.each([z.array(Filter), z.object({ List }), z.array(List), z.union([Filter, z.string()])])(
    "says that no style carries value %#, unless it is sent as JSON",
    (a) => {
      const [text, asJson] = [makeSpec(version), makeSpec(version)];
      located("query", { a }, text);
      const [parameter] = located("query", { a: a.meta({ param: { ...AS_JSON, style: "form" } }) }, asJson);
      expect([codesOf(text), codesOf(asJson)]).toEqual([["no-style"], []]);
      expect(Object.keys(parameter)).toEqual(["name", "in", "required", "content"]);
      expect(parameter.content[JSON_TYPE].schema).toEqual(roundTrip(a, makeSpec(version)).request);
    },
  );

  it.each([
    [z.string().nullable().default(null), { type: "string" }],
    [z.enum(["a", "b"]).nullish(), { type: "string", enum: ["a", "b"] }],
    [z.string().meta({ id: "Named" }).nullish(), ref("Named")],
    [z.string().nullable().meta({ id: "Maybe" }), { type: "string" }],
    [z.array(z.int().nullable()), { type: "array", items: { type: "integer" } }],
    [z.union([z.int(), z.boolean(), z.null()]), { anyOf: [{ type: "integer" }, { type: "boolean" }] }],
  ])("never makes text null (%#)", (a, expected) => {
    expect(located("query", { a }, makeSpec(version))[0].schema).toEqual(expected);
    const { headers } = operationOf({ responses: { 204: { headers: { a } } } }, makeSpec(version)).responses[204];
    expect(headers.a.schema).toEqual(expected);
  });

  it.each([
    { style: "matrix" },
    { explode: "yes" },
    { allowReserved: true },
    { in: "query" },
    { name: "b" },
    { sytle: "form" },
    { content: {} },
    { content: { "text/plain": { foo: 1 } } },
    { examples: { a: { value: 1, externalValue: "a" } } },
    { example: "a", examples: { one: { value: "a" } } },
  ])("warns of param %j in a header, and stays valid", async (param) => {
    const spec = makeSpec(version);
    located("header", { a: z.string().meta({ param }) }, spec);
    expect(codesOf(spec)).toEqual(["bad-metadata"]);
    await expectValid(spec.toDict());
  });

  it("lets only what describes a parameter reach a response's header, which is absent for null", () => {
    const tags = List.nullable().meta({ param: { name: "tags", style: "form", description: "Tags" } });
    const { responses } = operationOf({ responses: { 204: { headers: z.object({ tags }) } } }, makeSpec(version));
    const schema = { type: "array", items: { type: "string" } };
    expect(responses[204].headers).toEqual({ tags: { description: "Tags", schema } });
  });

  it("puts the media types of uploads in encoding, under the user's own, and loses nothing", async () => {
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

it("gives webhooks, callbacks and shared path items the parameters of the side that sends them", () => {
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

it.each(VERSIONS)("warns of a required field that clients leave out in %s", (version) => {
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

  it("has one payload, or says that the path's form is a second", async () => {
    const spec = makeSpec("2.0");
    const { parameters } = operationOf({ ...form({ a: z.string() }), requestBody: Filter }, spec);
    expect([parameters.map((each) => each.in), codesOf(spec)]).toEqual([["body"], ["two-payloads"]]);
    const shared = makeSpec("2.0").path("/x", form({ a: z.string() }));
    operationOf({ requestBody: Filter }, shared);
    expect(codesOf(shared)).toEqual(["two-payloads"]);
  });

  it.each([
    [{}, form({ scan: z.file() }), {}, [MULTIPART]],
    [{}, form({ scan: z.file() }), form({ a: z.string() }), [MULTIPART]],
    [{}, form({ scan: z.file() }), form({ scan: z.string() }), [FORM]],
    [{}, form({ scan: z.file() }), { requestBody: { content: { [FORM]: Filter } } }, [MULTIPART]],
    [{ consumes: [JSON_TYPE] }, {}, form({ a: z.string() }), [FORM]],
    [{ consumes: [MULTIPART] }, {}, form({ a: z.string() }), undefined],
  ])("consumes what its form needs (%#)", (topLevel, ofPath, operation, expected) => {
    expect(operationOf(operation, makeSpec("2.0", topLevel).path("/x", ofPath)).consumes).toEqual(expected);
  });

  it.each([
    [{}, "multi"],
    [{ explode: false }, "csv"],
    [{ style: "pipeDelimited" }, "pipes"],
    [{ style: "spaceDelimited", explode: true }, "multi"],
  ])("sends a list with %j as 3.x does", (style, expected) => {
    const requestBody = { content: { [FORM]: { schema: z.object({ a: List }), encoding: { a: style } } } };
    expect(operationOf({ requestBody }, makeSpec("2.0")).parameters[0].collectionFormat).toBe(expected);
    expect(located("query", { a: List.meta({ param: style }) }, makeSpec("2.0"))[0].collectionFormat).toBe(expected);
  });

  it.each([
    { name: "a", in: "query", ...json(List) },
    { name: "a", in: "query", schema: List.meta({ param: AS_JSON }) },
    { name: "a", in: "query", schema: Filter },
    { name: "a", in: "path", schema: z.string(), style: "matrix" },
  ])("says that it cannot send parameter %# as 3.x does", async (parameter) => {
    const path = parameter.in === "path" ? "/{a}" : "/a";
    const spec = makeSpec("2.0").path(path, { parameters: [parameter] });
    expect([spec.toDict().paths[path].parameters[0].type, codesOf(spec)]).toEqual(["string", ["version-lacks"]]);
    await expectValid(spec.toDict());
  });

  it("has only defaults of their own type, and no writeOnly", () => {
    const shape = { ids: z.array(z.union([z.string(), z.number()])).default([1]), names: List.default(["a"]) };
    expect(located("query", shape, makeSpec("2.0")).map((each) => each.default)).toEqual([undefined, ["a"]]);
    expect(roundTrip(z.string().nullable().default(null), makeSpec("2.0")).request).not.toHaveProperty("default");
    expect(roundTrip(z.string().meta({ writeOnly: true }), makeSpec("2.0")).diagnostics).toMatchObject([
      { code: "version-lacks", pointer: "/paths/~1x/post/responses/200/schema" },
    ]);
  });
});

it("sends a mapped schema as the one that it is mapped to", () => {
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
