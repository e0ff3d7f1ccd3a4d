import { expect, it } from "vitest";
import { z } from "zod";
import { ZodPlugin } from "zod-apispec";
import { ref, resolvePointer, VERSIONS } from "../support/specs.js";

const Owner = z.object({ n: z.int().default(1) }).meta({ id: "Owner" });
const Pet = z.object({ Owner, name: z.string().refine(Boolean) }).meta({ id: "Pet" });

it.each(VERSIONS)("converts one schema to %s, with the named schemas that it refers to", (openapiVersion) => {
  const result = new ZodPlugin().toSchema(Pet, { openapiVersion, side: "input" });
  expect(result.schema.properties).toEqual({ Owner: ref("Owner", openapiVersion), name: { type: "string" } });
  expect(result.components).toEqual({ Owner: { type: "object", properties: { n: { type: "integer", default: 1 } } } });
  expect(result.diagnostics.map(({ pointer }) => resolvePointer(result, pointer))).toEqual([{ type: "string" }]);
});

it("converts the output for 3.1 by default, and lists a recursive schema among its own components", () => {
  const plugin = new ZodPlugin();
  expect(plugin.toSchema(Owner.nullable()).components.Owner.required).toEqual(["n"]);
  expect(plugin.toSchema(z.int().nullable())).toEqual({
    schema: { type: ["integer", "null"] },
    components: {},
    diagnostics: [],
  });
  const Tree = z
    .object({
      get next() {
        return Tree.optional();
      },
    })
    .meta({ id: "Tree" });
  const { schema, components } = plugin.toSchema(Tree);
  expect([schema.properties.next, components]).toEqual([ref("Tree"), { Tree: schema }]);
});

it("makes parameters in each version's form", () => {
  const Query = z.object({
    ids: z.array(z.int().meta({ id: "Id" })).optional(),
    page: z.int().meta({ param: { id: "Page" } }),
  });
  const plugin = new ZodPlugin();
  expect(plugin.toParameters(Query, "query")).toEqual({
    parameters: [
      { name: "ids", in: "query", schema: { type: "array", items: ref("Id") } },
      { name: "page", in: "query", required: true, schema: { type: "integer" } },
    ],
    components: { Id: { type: "integer" } },
    diagnostics: [],
  });
  expect(plugin.toParameters(Query, "header", { openapiVersion: "2.0" }).parameters[0]).toEqual({
    name: "ids",
    in: "header",
    type: "array",
    items: { type: "integer" },
    collectionFormat: "csv",
  });
});

it.each([
  [
    "toSchema gets a plain object",
    (plugin) => plugin.toSchema({ type: "string" }),
    "toSchema: the first argument is a Zod schema",
  ],
  [
    "toSchema gets an unknown side",
    (plugin) => plugin.toSchema(Pet, { side: "request" }),
    'side is "input" or "output"',
  ],
  ["toSchema gets null as the side", (plugin) => plugin.toSchema(Pet, { side: null }), 'side is "input" or "output"'],
  [
    "toSchema gets an unknown OpenAPI version",
    (plugin) => plugin.toSchema(Pet, { openapiVersion: "4" }),
    "not a known OpenAPI version",
  ],
  [
    "toParameters gets a schema that is not an object",
    (plugin) => plugin.toParameters(z.string(), "query"),
    "wrap it in z.object()",
  ],
  ["toParameters gets the location body", (plugin) => plugin.toParameters(Pet, "body"), "Use requestBody"],
  ["toParameters gets an unknown location", (plugin) => plugin.toParameters(Pet, "form"), 'no parameters in "form"'],
])("throws when %s", (_, call, message) => {
  expect(() => call(new ZodPlugin())).toThrow(message);
});

it("documents a mapped type as the Zod schema that it is mapped to", () => {
  class Money {}
  const Wire = z.object({ cents: z.int(), currency: z.string() }).meta({ id: "Money" });
  const plugin = new ZodPlugin().mapToOpenAPIType(Money, Wire).mapToOpenAPIType("string", z.string().max(9));
  const { schema, components, diagnostics } = plugin.toSchema(
    z.object({ price: z.instanceof(Money).describe("Net").optional() }),
  );
  expect([schema, diagnostics]).toEqual([
    { type: "object", properties: { price: { ...ref("Money"), description: "Net" } } },
    [],
  ]);
  expect(components.Money.properties.currency).toEqual({ type: "string", maxLength: 9 });
});
