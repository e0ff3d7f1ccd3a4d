import { expect, it } from "vitest";
import { z } from "zod";
import { ZodPlugin } from "zod-apispec";
import { makeSpec, operationOf, roundTrip } from "../support/specs.js";

class Decimal {}
const Opaque = z.custom();
const using = (plugin, version) => makeSpec(version, { plugins: [plugin] });

it.each([
  [Opaque, Opaque.describe("d").refine(Boolean), { description: "d" }],
  [Decimal, z.instanceof(Decimal), {}],
  [z.ZodBigInt, z.bigint().min(1n), {}],
  ["email", z.email().max(9), { maxLength: 9 }],
  ["date-time", z.iso.datetime(), {}],
  [Date, z.date(), {}],
  ["set", z.set(z.int()), {}],
])("maps target %# in its own plugin only", (target, schema, kept) => {
  const { response, codes } = roundTrip(schema, using(new ZodPlugin().mapToOpenAPIType(target, "string", "mine")));
  expect(response).toEqual({ type: "string", format: "mine", ...kept });
  expect(codes).not.toContain("unknown-type");
  expect(roundTrip(schema).response.format).not.toBe("mine");
});

it("takes a type that is declared on a transform for its output", () => {
  const Length = z.string().transform((text) => text.length);
  expect(roundTrip(Length)).toMatchObject({ request: { type: "string" }, codes: ["unknown-type"] });
  for (const result of [
    roundTrip(Length.meta({ type: "integer" })),
    roundTrip(Length, using(new ZodPlugin().mapToOpenAPIType(Length, "integer"))),
  ]) {
    expect([result.request, result.response, result.codes]).toEqual([{ type: "string" }, { type: "integer" }, []]);
  }
});

it("merges what attribute functions return, in order, by side", () => {
  const plugin = new ZodPlugin()
    .addAttributeFunction((_, { meta }) => meta.unit && { "x-unit": meta.unit })
    .addAttributeFunction(
      (_, { generated, side }) => generated["x-unit"] && { title: `${generated["x-unit"]} ${side}` },
    );
  const { request, response } = roundTrip(z.int().meta({ unit: "kg" }), using(plugin));
  expect([request, response.title]).toEqual([{ type: "integer", "x-unit": "kg", title: "kg input" }, "kg output"]);
});

it("converts a schema once for all its uses and both sides", () => {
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
  [() => new ZodPlugin({ schema: {} }), 'no option "schema"'],
  [() => new ZodPlugin({ inputName: "In" }), "expected a function"],
  [() => new ZodPlugin({ nullableStyle: "oneOf" }), 'Use "anyOf" or "allOf"'],
  [() => new ZodPlugin().mapToOpenAPIType(Opaque, "text"), "not an OpenAPI type"],
  [() => new ZodPlugin().mapToOpenAPIType({}, "string"), "the first argument"],
])("refuses bad setting %#", (call, message) => {
  expect(call).toThrow(message);
});
