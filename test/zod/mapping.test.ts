// The spelling of each schema. verdicts.test.ts and property.test.ts check the meaning.
import { expect, it } from "vitest";
import { z } from "zod";
import { makeSpec, ref, roundTrip, withPlugin } from "../support/specs.js";

const string = { type: "string" };
const integer = { type: "integer" };
const Pet = z.object({ name: z.string() }).meta({ id: "Pet" });
const NULL_30 = { type: "object", nullable: true, enum: [null] };
const a = { type: "object", properties: { a: integer }, required: ["a"] };

it.each([
  ["3.1.0", z.string().min(1).max(9).min(0), { ...string, minLength: 1, maxLength: 9 }],
  ["3.1.0", z.guid(), { ...string, format: "uuid" }],
  ["3.1.0", z.iso.datetime({ offset: true }), { ...string, format: "date-time" }],
  ["3.1.0", z.hostname(), { ...string, format: "hostname" }],
  ["3.1.0", z.string().regex(/^[a-f]x$/i), { ...string, pattern: "^[A-Fa-f][xX]$" }],
  ["3.1.0", z.int(), integer],
  ["3.1.0", z.int32(), { ...integer, format: "int32" }],
  ["3.1.0", z.coerce.bigint().min(1n), { ...integer, format: "int64", minimum: 1 }],
  ["3.1.0", z.coerce.date(), { ...string, format: "date-time" }],
  ["3.1.0", z.number().max(Infinity).min(-0), { type: "number", minimum: 0 }],
  ["3.1.0", z.literal("a"), { ...string, const: "a" }],
  ["3.1.0", z.enum(["a"]).nullable(), { type: ["string", "null"], enum: ["a", null] }],
  ["3.1.0", z.union([z.string(), z.null(), z.undefined()]), { type: ["string", "null"] }],
  ["3.1.0", z.union([z.any(), z.int()]), { anyOf: [{}, integer] }],
  ["3.1.0", Pet.describe("Mine").nullable(), { anyOf: [ref("Pet"), { type: "null" }], description: "Mine" }],
  ["3.1.0", z.object({ a: z.int() }).readonly().brand(), a],
  ["3.1.0", z.looseObject({ a: z.int() }), { ...a, additionalProperties: true }],
  ["3.1.0", z.strictObject({ a: z.int() }).and(z.strictObject({})), { ...a, additionalProperties: false }],
  ["3.1.0", z.tuple([z.int()], z.string()), { type: "array", prefixItems: [integer], items: string, minItems: 1 }],
  ["3.1.0", z.preprocess(Number, z.int().min(1)).catch(1), { ...integer, minimum: 1 }],
  ["3.1.0", z.string().trim().pipe(z.guid()), { ...string, format: "uuid" }],
  ["3.1.0", z.file().mime("image/png"), { ...string, format: "binary", contentMediaType: "image/png" }],
  [
    "3.1.0",
    z.int().meta({ examples: [1], minimum: 5, "x-a": 1, unit: "m" }),
    { ...integer, examples: [1], minimum: 5, "x-a": 1 },
  ],
  ["3.1.0", z.custom().meta({ oneOf: [Pet, "Pet"] }), { oneOf: [ref("Pet"), ref("Pet")] }],
  ["3.0.3", z.literal("a").nullable(), { ...string, enum: ["a", null], nullable: true }],
  ["3.0.3", z.null(), NULL_30],
  ["3.0.3", z.any().nullable(), {}],
  ["3.0.3", Pet.nullable(), { anyOf: [ref("Pet"), NULL_30] }],
  ["3.0.3", Pet.describe("Mine"), { allOf: [ref("Pet")], description: "Mine" }],
  ["3.0.3", z.number().gt(0), { type: "number", minimum: 0, exclusiveMinimum: true }],
  ["3.0.3", z.int().meta({ examples: [1, 2], $comment: "no" }), { ...integer, example: 1 }],
  ["3.0.3", z.tuple([z.int(), z.int()]), { type: "array", items: integer, minItems: 2, maxItems: 2 }],
  ["3.0.3", z.array(z.instanceof(File)), { type: "array", items: { ...string, format: "binary" } }],
  ["2.0", Pet.nullable(), { allOf: [ref("Pet", "2.0")], "x-nullable": true }],
  ["2.0", z.union([z.literal("a"), z.literal("b")]), { ...string, enum: ["a", "b"] }],
  ["2.0", z.int().meta({ deprecated: true, readOnly: true }), { ...integer, readOnly: true }],
])("writes exact schema %# in %s with no diagnostic", (version, schema, expected) => {
  const { request, response, diagnostics } = roundTrip(schema, makeSpec(version));
  expect(request).toStrictEqual(expected);
  expect(response).toStrictEqual(expected);
  expect(diagnostics).toEqual([]);
});

const Tagged = z.discriminatedUnion("t", [z.object({ t: z.literal("a") }), z.object({ t: z.literal("b") })]);

it.each([
  ["3.1.0", z.email(), { ...string, format: "email" }, "format-differs"],
  ["3.1.0", z.url(), { ...string, format: "uri" }, "format-differs"],
  ["3.1.0", z.string().regex(/(a)\1/i), string, "pattern"],
  ["3.1.0", z.int().refine(Boolean), integer, "refinement"],
  ["3.1.0", Pet.refine(Boolean), ref("Pet"), "refinement"],
  ["3.1.0", z.string().transform(Number).pipe(z.int()), string, "pipe"],
  ["3.1.0", z.date(), { ...string, format: "date-time" }, "not-json"],
  ["3.1.0", z.coerce.date().min(new Date(0)), { ...string, format: "date-time" }, "inexpressible"],
  ["3.1.0", z.int().min(1).default(0), { ...integer, minimum: 1 }, "hidden-value"],
  ["3.1.0", z.map(z.string(), z.int()), {}, "unknown-type"],
  ["3.1.0", z.custom(), {}, "unknown-type"],
  ["3.0.3", z.record(z.string().min(2), z.int()), { type: "object", additionalProperties: integer }, "version-lacks"],
  [
    "2.0",
    Tagged,
    { type: "object", properties: { t: { ...string, enum: ["a", "b"] } }, required: ["t"] },
    "version-lacks",
  ],
])("writes lossy schema %# in %s and says so", (version, schema, expected, code) => {
  const { request, codes } = roundTrip(schema, makeSpec(version));
  expect(request).toStrictEqual(expected);
  expect(codes).toEqual([code]);
});

it("adds Zod's patterns on request, and then has lost nothing", () => {
  const { request, codes } = roundTrip(z.uuid(), withPlugin({ formatPatterns: true }));
  expect(request).toEqual({ ...string, format: "uuid", pattern: z.uuid()._zod.def.pattern.source });
  expect(codes).toEqual([]);
});

it("writes the common, inexact nullable reference on request", () => {
  const { request, codes } = roundTrip(Pet.nullable(), withPlugin({ nullableStyle: "allOf" }, "3.0.3"));
  expect(request).toEqual({ type: "object", nullable: true, allOf: [ref("Pet")] });
  expect(codes).toEqual(["inexact-null"]);
});

it("gives a discriminator only to named members with string tags", () => {
  const member = (id, t) => z.object({ t }).meta({ id });
  const of = (...members) => roundTrip(z.discriminatedUnion("t", members)).request;
  expect(of(member("A", z.enum(["a", "__proto__"])), member("B", z.literal("b")))).toEqual({
    oneOf: [ref("A"), ref("B")],
    discriminator: { propertyName: "t", mapping: { a: ref("A").$ref, ["__proto__"]: ref("A").$ref, b: ref("B").$ref } },
  });
  expect(of(member("A", z.literal(1)), member("B", z.literal(2)))).toEqual({ oneOf: [ref("A"), ref("B")] });
  expect(Object.keys(roundTrip(Tagged).request)).toEqual(["oneOf"]);
});
