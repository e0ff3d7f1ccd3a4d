import { describe, expect, it } from "vitest";
import { z } from "zod";
import { expectValid, makeSpec, operationOf, ref, VERSIONS } from "../support/specs.js";

const query = (schema, spec, more) => operationOf({ parameters: [{ in: "query", schema, ...more }] }, spec).parameters;
const summary = (parameters) => parameters.map(({ name, required }) => name + (required ? "" : "?")).join(" ");
const A = z.object({ a: z.int(), both: z.int() });
const B = z.object({ b: z.int().optional(), both: z.string() });

describe.each(VERSIONS)("in %s", (version) => {
  const holding = (schema) => (version === "2.0" ? schema : { schema });

  it.each([
    ["an optional, readonly and refined object", A.optional().readonly().refine(Boolean), "a both"],
    ["a preprocessed and transformed object", z.preprocess(Object, A).transform(Object), "a both"],
    ["a lazy named object", z.lazy(() => A.meta({ id: "A" })), "a both"],
    ["an intersection", A.and(B.pick({ b: true })), "a both b?"],
    ["a union, required only if every member requires it", z.union([A, B]), "a? both b?"],
    [
      "an object, except for a readOnly field",
      z.object({ a: z.int().default(1), b: z.int().meta({ readOnly: true }), c: z.coerce.number() }),
      "a? c",
    ],
    [
      "an object whose fields are not simple values",
      z.object({ a: z.object({}), b: z.array(z.array(z.int())), c: z.any(), d: z.null(), e: z.json() }),
      "a b c d e",
    ],
  ])("makes a parameter of each field of %s", async (_, schema, expected) => {
    const spec = makeSpec(version);
    expect(summary(query(schema, spec))).toBe(expected);
    await expectValid(spec.toDict());
  });

  it("makes a path parameter required even if its schema is optional, at path level too", () => {
    const spec = makeSpec(version).path("/{id}", {
      parameters: [{ in: "path", schema: z.object({ id: z.coerce.number().optional().meta({ readOnly: true }) }) }],
    });
    expect(spec.toDict().paths["/{id}"].parameters).toEqual([
      {
        name: "id",
        in: "path",
        required: true,
        ...holding({ type: "number", readOnly: version === "2.0" ? undefined : true }),
      },
    ]);
  });

  it("writes a single parameter for a schema with a name, both inline and as a component", () => {
    const spec = makeSpec(version);
    const expected = { name: "n", in: "query", description: "Count", required: true, ...holding({ type: "integer" }) };
    const schema = z.int().describe("Count");
    spec.components.parameter("n", "query", schema).parameter("m", "query", { name: "n", required: false }, { schema });
    expect(query(schema, spec, { name: "n" })).toEqual([expected]);
    expect(spec.components.parameters).toEqual({ n: expected, m: { ...expected, required: false } });
  });

  it.each([
    ["a Zod object", z.object({ "X-Left": z.int().optional().describe("Left") })],
    ["a plain object of Zod schemas", { "X-Left": z.int().describe("Left").optional() }],
  ])("writes response headers that are given as %s", (_, headers) => {
    expect(operationOf({ responses: { 204: { headers } } }, makeSpec(version)).responses[204]).toEqual({
      description: "No Content",
      headers: { "X-Left": { description: "Left", ...holding({ type: "integer" }) } },
    });
  });
});

const Ids = z
  .array(z.int().meta({ id: "Id" }))
  .meta({ description: "Ids", deprecated: true, param: { explode: false } });

it("moves description, deprecated and param from the schema to the parameter in 3.x", () => {
  expect(query(z.object({ ids: Ids.optional() }), makeSpec(), { style: "form" })).toEqual([
    {
      name: "ids",
      in: "query",
      description: "Ids",
      deprecated: true,
      style: "form",
      explode: false,
      schema: { type: "array", items: ref("Id") },
    },
  ]);
});

it("writes array parameters inline in 2.0, with their collectionFormat", () => {
  const list = { in: "query", required: true, type: "array", items: { type: "integer" } };
  expect(query(z.object({ a: Ids, b: z.array(z.int()).nullable() }), makeSpec("2.0"))).toEqual([
    { ...list, name: "a", description: "Ids", collectionFormat: "csv" },
    { ...list, name: "b", collectionFormat: "multi" },
  ]);
});

it("flattens a hand-written list of Zod items in 2.0", () => {
  const list = { type: "array", items: z.enum(["a", "b"]), maxItems: 2 };
  const flat = {
    in: "query",
    type: "array",
    items: { type: "string", enum: ["a", "b"] },
    maxItems: 2,
    collectionFormat: "multi",
  };
  const parameters = [
    { name: "a", in: "query", schema: list },
    { name: "b", in: "query", ...list },
  ];
  expect(operationOf({ parameters }, makeSpec("2.0")).parameters).toEqual([
    { name: "a", ...flat },
    { name: "b", ...flat },
  ]);
});

it("merges a field's schemas from all members of a union, and reports that the union itself is lost", () => {
  const spec = makeSpec();
  const [tag, value] = query(
    z.union([z.object({ t: z.literal("a"), v: z.int() }), z.object({ t: z.literal("b"), v: z.string() })]),
    spec,
  );
  expect([tag.schema, value.schema]).toEqual([
    { type: "string", enum: ["a", "b"] },
    { anyOf: [{ type: "integer" }, { type: "string" }] },
  ]);
  expect(spec.diagnostics()).toMatchObject([
    { code: "parameter-group", pointer: "/paths/~1x/post/parameters/0/schema" },
  ]);
});

it("writes a querystring parameter in 3.2", async () => {
  const spec = makeSpec("3.2.0");
  const [parameter] = query(A, spec, { in: "querystring" });
  expect(parameter.content["application/x-www-form-urlencoded"].schema.required).toEqual(["a", "both"]);
  await expectValid(spec.toDict());
});
