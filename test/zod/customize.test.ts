import { expect, it } from "vitest";
import { z } from "zod";
import { ZodPlugin } from "zod-apispec";
import { makeSpec, operationOf, roundTrip } from "../support/specs.js";

class Decimal {}
const Opaque = z.custom();
const using = (plugin, version) => makeSpec(version, { plugins: [plugin] });

it.each([
  ["a schema instance", Opaque, Opaque.describe("d").refine(Boolean), { description: "d" }],
  ["the class of z.instanceof()", Decimal, z.instanceof(Decimal), {}],
  ["a Zod class", z.ZodBigInt, z.bigint().min(1n), {}],
  ["a Zod format name", "email", z.email().max(9), { maxLength: 9 }],
  ["an OpenAPI format name", "date-time", z.iso.datetime(), {}],
  ["the Date class", Date, z.date(), {}],
  ["a Zod type name", "set", z.set(z.int()), {}],
])("applies mapToOpenAPIType for %s, in that plugin only", (_, target, schema, kept) => {
  const { response, codes } = roundTrip(schema, using(new ZodPlugin().mapToOpenAPIType(target, "string", "mine")));
  expect(response).toEqual({ type: "string", format: "mine", ...kept });
  expect(codes).not.toContain("unknown-type");
  expect(roundTrip(schema).response.format).not.toBe("mine");
});

const Length = z.string().transform((text) => text.length);

it("warns that the output type of a transform is unknown", () => {
  expect(roundTrip(Length)).toMatchObject({ request: { type: "string" }, codes: ["unknown-type"] });
});

it.each([
  ["metadata", () => roundTrip(Length.meta({ type: "integer" }))],
  ["mapToOpenAPIType", () => roundTrip(Length, using(new ZodPlugin().mapToOpenAPIType(Length, "integer")))],
])("uses a type that %s declares on a transform as its output type", (_, render) => {
  const result = render();
  expect([result.request, result.response, result.codes]).toEqual([{ type: "string" }, { type: "integer" }, []]);
});

it("merges the results of attribute functions in order, separately for input and output", () => {
  const plugin = new ZodPlugin()
    .addAttributeFunction((_, { meta }) => meta.unit && { "x-unit": meta.unit })
    .addAttributeFunction(
      (_, { generated, side }) => generated["x-unit"] && { title: `${generated["x-unit"]} ${side}` },
    );
  const { request, response } = roundTrip(z.int().meta({ unit: "kg" }), using(plugin));
  expect([request, response.title]).toEqual([{ type: "integer", "x-unit": "kg", title: "kg input" }, "kg output"]);
});

it("converts a schema only once, however often requests and responses use it", () => {
  const Shared = z.int();
  const seen = [];
  const spec = using(new ZodPlugin().addAttributeFunction((schema) => void seen.push(schema)));
  operationOf({ requestBody: z.tuple([Shared, Shared]), responses: { 200: Shared } }, spec);
  expect(seen.filter((schema) => schema === Shared)).toHaveLength(1);
});

it.each(["2.0", "3.1.0"])("merges what parameter functions return in %s, even if added later", (version) => {
  const plugin = new ZodPlugin();
  const spec = using(plugin, version);
  operationOf({ parameters: [{ in: "query", schema: z.object({ a: z.int() }) }] }, spec);
  plugin.addParameterAttributeFunction((schema, { generated }) => ({ "x-of": `${generated.name} ${schema.type}` }));
  expect(spec.toDict().paths["/x"].post.parameters[0]["x-of"]).toBe("a number");
});

it.each([
  ["an unknown option", () => new ZodPlugin({ schema: {} }), 'no option "schema"'],
  ["an inputName that is not a function", () => new ZodPlugin({ inputName: "In" }), "expected a function"],
  ["an unknown nullableStyle", () => new ZodPlugin({ nullableStyle: "oneOf" }), 'Use "anyOf" or "allOf"'],
  [
    "a mapping to a type that OpenAPI does not have",
    () => new ZodPlugin().mapToOpenAPIType(Opaque, "text"),
    "not an OpenAPI type",
  ],
  ["a mapping from a plain object", () => new ZodPlugin().mapToOpenAPIType({}, "string"), "the first argument"],
])("throws for %s", (_, call, message) => {
  expect(call).toThrow(message);
});
