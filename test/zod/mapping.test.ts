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
  [
    "the tightest length limits of a string",
    "3.1.0",
    z.string().min(1).max(9).min(0),
    { ...string, minLength: 1, maxLength: 9 },
  ],
  ["a GUID with the uuid format", "3.1.0", z.guid(), { ...string, format: "uuid" }],
  ["a date-time with an offset", "3.1.0", z.iso.datetime({ offset: true }), { ...string, format: "date-time" }],
  ["the hostname format", "3.1.0", z.hostname(), { ...string, format: "hostname" }],
  [
    "a case-insensitive regex as a pattern with both cases",
    "3.1.0",
    z.string().regex(/^[a-f]x$/i),
    { ...string, pattern: "^[A-Fa-f][xX]$" },
  ],
  ["an integer without bounds", "3.1.0", z.int(), integer],
  ["the int32 format", "3.1.0", z.int32(), { ...integer, format: "int32" }],
  ["a coerced bigint as int64", "3.1.0", z.coerce.bigint().min(1n), { ...integer, format: "int64", minimum: 1 }],
  ["a coerced date as a date-time string", "3.1.0", z.coerce.date(), { ...string, format: "date-time" }],
  [
    "a number without its infinite bound, and -0 as 0",
    "3.1.0",
    z.number().max(Infinity).min(-0),
    { type: "number", minimum: 0 },
  ],
  ["a literal as const", "3.1.0", z.literal("a"), { ...string, const: "a" }],
  [
    "a nullable enum with null among its values",
    "3.1.0",
    z.enum(["a"]).nullable(),
    { type: ["string", "null"], enum: ["a", null] },
  ],
  [
    "a union with null and undefined as a nullable type",
    "3.1.0",
    z.union([z.string(), z.null(), z.undefined()]),
    { type: ["string", "null"] },
  ],
  ["a union with z.any() as anyOf", "3.1.0", z.union([z.any(), z.int()]), { anyOf: [{}, integer] }],
  [
    "a described nullable reference as anyOf",
    "3.1.0",
    Pet.describe("Mine").nullable(),
    { anyOf: [ref("Pet"), { type: "null" }], description: "Mine" },
  ],
  ["a readonly branded object as a plain object", "3.1.0", z.object({ a: z.int() }).readonly().brand(), a],
  [
    "a loose object with additionalProperties: true",
    "3.1.0",
    z.looseObject({ a: z.int() }),
    { ...a, additionalProperties: true },
  ],
  [
    "an intersection of strict objects as one strict object",
    "3.1.0",
    z.strictObject({ a: z.int() }).and(z.strictObject({})),
    { ...a, additionalProperties: false },
  ],
  [
    "a tuple with a rest item as prefixItems and items",
    "3.1.0",
    z.tuple([z.int()], z.string()),
    { type: "array", prefixItems: [integer], items: string, minItems: 1 },
  ],
  [
    "the inner schema of preprocess() and catch()",
    "3.1.0",
    z.preprocess(Number, z.int().min(1)).catch(1),
    { ...integer, minimum: 1 },
  ],
  [
    "the target format of a trimmed and piped string",
    "3.1.0",
    z.string().trim().pipe(z.guid()),
    { ...string, format: "uuid" },
  ],
  [
    "a file's MIME type as contentMediaType",
    "3.1.0",
    z.file().mime("image/png"),
    { ...string, format: "binary", contentMediaType: "image/png" },
  ],
  [
    "the keywords and extensions in metadata, but no other key",
    "3.1.0",
    z.int().meta({ examples: [1], minimum: 5, "x-a": 1, unit: "m" }),
    { ...integer, examples: [1], minimum: 5, "x-a": 1 },
  ],
  [
    "references for the Zod schemas and names in metadata",
    "3.1.0",
    z.custom().meta({ oneOf: [Pet, "Pet"] }),
    { oneOf: [ref("Pet"), ref("Pet")] },
  ],
  [
    "a nullable literal as a nullable enum",
    "3.0.3",
    z.literal("a").nullable(),
    { ...string, enum: ["a", null], nullable: true },
  ],
  ["z.null() as a nullable enum of null", "3.0.3", z.null(), NULL_30],
  ["a nullable z.any() as an empty schema", "3.0.3", z.any().nullable(), {}],
  ["a nullable reference as anyOf", "3.0.3", Pet.nullable(), { anyOf: [ref("Pet"), NULL_30] }],
  ["a described reference as allOf", "3.0.3", Pet.describe("Mine"), { allOf: [ref("Pet")], description: "Mine" }],
  [
    "an exclusive minimum as a boolean flag",
    "3.0.3",
    z.number().gt(0),
    { type: "number", minimum: 0, exclusiveMinimum: true },
  ],
  [
    "only the first example and no $comment",
    "3.0.3",
    z.int().meta({ examples: [1, 2], $comment: "no" }),
    { ...integer, example: 1 },
  ],
  [
    "a tuple of one type as an array of fixed length",
    "3.0.3",
    z.tuple([z.int(), z.int()]),
    { type: "array", items: integer, minItems: 2, maxItems: 2 },
  ],
  [
    "instances of File as binary strings",
    "3.0.3",
    z.array(z.instanceof(File)),
    { type: "array", items: { ...string, format: "binary" } },
  ],
  ["a nullable reference with x-nullable", "2.0", Pet.nullable(), { allOf: [ref("Pet", "2.0")], "x-nullable": true }],
  ["a union of literals as an enum", "2.0", z.union([z.literal("a"), z.literal("b")]), { ...string, enum: ["a", "b"] }],
  [
    "readOnly but not deprecated",
    "2.0",
    z.int().meta({ deprecated: true, readOnly: true }),
    { ...integer, readOnly: true },
  ],
])("writes %s in %s, with no diagnostic", (_, version, schema, expected) => {
  const { request, response, diagnostics } = roundTrip(schema, makeSpec(version));
  expect(request).toStrictEqual(expected);
  expect(response).toStrictEqual(expected);
  expect(diagnostics).toEqual([]);
});

const Tagged = z.discriminatedUnion("t", [z.object({ t: z.literal("a") }), z.object({ t: z.literal("b") })]);

it.each([
  ["an email address", "3.1.0", z.email(), { ...string, format: "email" }, "format-differs"],
  ["a URL", "3.1.0", z.url(), { ...string, format: "uri" }, "format-differs"],
  ["a case-insensitive regex with a backreference", "3.1.0", z.string().regex(/(a)\1/i), string, "pattern"],
  ["a refinement", "3.1.0", z.int().refine(Boolean), integer, "refinement"],
  ["a refined reference", "3.1.0", Pet.refine(Boolean), ref("Pet"), "refinement"],
  ["a pipe after a transform", "3.1.0", z.string().transform(Number).pipe(z.int()), string, "pipe"],
  ["a date that is not coerced", "3.1.0", z.date(), { ...string, format: "date-time" }, "not-json"],
  [
    "a date with a minimum",
    "3.1.0",
    z.coerce.date().min(new Date(0)),
    { ...string, format: "date-time" },
    "inexpressible",
  ],
  [
    "a default that its own schema rejects",
    "3.1.0",
    z.int().min(1).default(0),
    { ...integer, minimum: 1 },
    "hidden-value",
  ],
  ["a Map", "3.1.0", z.map(z.string(), z.int()), {}, "unknown-type"],
  ["a custom schema", "3.1.0", z.custom(), {}, "unknown-type"],
  [
    "a record with constrained keys",
    "3.0.3",
    z.record(z.string().min(2), z.int()),
    { type: "object", additionalProperties: integer },
    "version-lacks",
  ],
  [
    "a discriminated union",
    "2.0",
    Tagged,
    { type: "object", properties: { t: { ...string, enum: ["a", "b"] } }, required: ["t"] },
    "version-lacks",
  ],
])("writes an approximation of %s in %s, and reports the difference", (_, version, schema, expected, code) => {
  const { request, codes } = roundTrip(schema, makeSpec(version));
  expect(request).toStrictEqual(expected);
  expect(codes).toEqual([code]);
});

it("adds Zod's pattern with formatPatterns, and then reports no difference", () => {
  const { request, codes } = roundTrip(z.uuid(), withPlugin({ formatPatterns: true }));
  expect(request).toEqual({ ...string, format: "uuid", pattern: z.uuid()._zod.def.pattern.source });
  expect(codes).toEqual([]);
});

it("writes a nullable reference as allOf with nullableStyle, and reports that it is inexact", () => {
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
