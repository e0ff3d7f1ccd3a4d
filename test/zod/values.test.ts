import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod3";
import { validatorFor } from "../support/judges.js";
import { makeSpec, ref, roundTrip, VERSIONS, withPlugin } from "../support/specs.js";
import { compareVerdicts } from "../support/verdicts.js";

// Defaults, caught values and examples, each on its own side; and what metadata declares.
const Seconds = z.number().transform((seconds) => seconds * 1000);
const Millis = z.codec(z.number(), z.number(), { decode: (n) => n * 1000, encode: (n) => n / 1000 });

describe.each(VERSIONS)("in %s", (version) => {
  const of = (schema) => roundTrip(schema, makeSpec(version));

  it.each([
    [Seconds.default(30000), undefined],
    [Millis.default(30000), undefined],
    [z.preprocess((n) => n * 2, z.number()).default(3), undefined],
    [z.object({ wait: Seconds }).default({ wait: 1 }), undefined],
    [z.object({ n: z.int().default(1) }).default({}), undefined],
    [z.string().toLowerCase().default("EN"), undefined],
    [
      z
        .string()
        .overwrite((text) => `${text}!`)
        .default("a"),
      undefined,
    ],
    [z.string().trim().toLowerCase().default("en"), "en"],
    [z.array(Seconds).default([]), []],
    [Seconds.prefault(30), 30],
    [z.number().default(30).transform(String), 30],
    [
      z3
        .number()
        .transform((n) => n * 1000)
        .default(30),
      30,
    ],
    [z.stringbool().optional().default(true), "true"],
  ])("shows default %# only if sending it equals leaving it out", (schema, expected) => {
    const { request, codes } = of(schema);
    expect(request.default).toEqual(expected);
    if (expected === undefined) expect(codes).toContain("hidden-value");
    else expect(schema.parse(expected)).toEqual(schema.parse(undefined));
  });

  it.each([
    [z.int().min(0).catch(-1), ["a"]],
    [z3.number().min(0).catch(-1), ["a"]],
    [mini.catch(mini.string(), null), [1]],
    [z.object({ a: z.string().catch(undefined) }), [{ a: 1 }]],
    [z.object({ a: z.string().optional().prefault(undefined) }), [{}]],
    [z.object({ a: z.string().optional().default(undefined).optional() }), [{}]],
    [z.string().min(2).trim(), [" a"]],
  ])("admits in a response what schema %# puts in by itself", (schema, values) => {
    const returns = validatorFor(of(schema).response, {}, version);
    for (const value of values)
      expect(returns(JSON.parse(JSON.stringify(schema["~standard"].validate(value).value)))).toBe(true);
  });

  it.each([
    [z.string().trim().min(1), [" ", "a"]],
    [z3.string().trim().length(2), [" a", "ab"]],
    [z.string().trim().pipe(z.string().min(1)), [" ", "a"]],
    [z.object({ ["__proto__"]: z.string() }), [{}, JSON.parse('{"__proto__":1}'), JSON.parse('{"__proto__":"a"}')]],
    [z.object({ [Symbol("key")]: z.string() }), [{}]],
    [z.discriminatedUnion("t", [z.object({ t: z.literal(1) }), z.object({ t: z.literal(1n) })]), [{ t: 1 }]],
    [z.tuple([z.string(), z.string().exactOptional(), z.string().default("c")]), [["a"], ["a", "b"]]],
    ...[(tag) => tag.optional(), (tag) => tag.default(tag.value), (tag) => tag.exactOptional()].map((absent) => [
      z.discriminatedUnion(
        "t",
        ["a", "b"].map((t) => z.object({ t: absent(z.literal(t)) })),
      ),
      [{}, { t: "a" }],
    ]),
  ])("agrees with Zod on rare schema %#, or says that it does not", async (schema, values) => {
    const { admitted, diagnostics } = await compareVerdicts(schema, values, version);
    if (admitted.length > 0) expect(diagnostics).not.toEqual([]);
  });

  it.each([
    [z.object({ a: z.json(), b: z.json() }), { type: "object", properties: { a: {}, b: {} }, required: ["a", "b"] }],
    [z.union([z.literal(10), z.literal(25)]), { type: "integer", enum: [10, 25] }],
    [z3.union([z3.literal("a"), z3.enum(["b", "a"])]), { type: "string", enum: ["a", "b"] }],
    [z.enum({ Low: 1, High: 2, Top: 2 }), { type: "integer", enum: [1, 2], "x-enum-varnames": ["Low", "High"] }],
    [z3.nativeEnum({ Low: 1, 1: "Low", Any: "any" }), { enum: [1, "any"], "x-enum-varnames": ["Low", "Any"] }],
    [
      z.coerce
        .bigint()
        .min(-(2n ** 63n))
        .lt(2n ** 63n),
      { type: "integer", format: "int64" },
    ],
    [z.coerce.bigint().max(2n ** 70n), { type: "integer", maximum: 2 ** 70 }],
    [z.string().min(1).meta({ title: "T" }).meta({ type: "integer" }), { type: "integer", title: "T" }],
    [z.object({ a: z.int() }).meta({ id: "A" }).meta({ type: "string" }), { type: "string" }],
    [z.union([z.string().min(2), z.int()]).meta({ type: "string" }), { type: "string", minLength: 2 }],
    [z.int().min(1).meta({ type: "number" }), { type: "number", minimum: 1 }],
    [z.guid().meta({ title: "T" }).meta({ title: undefined, format: undefined }), { type: "string" }],
    [z.string().meta({ note: "n", unit: "m", types: 1, when: 1, nullable: undefined }), { type: "string" }],
  ])("writes schema %# as a person would", (schema, expected) => {
    const { request, response, diagnostics } = of(schema);
    expect([request, response, diagnostics]).toEqual([expected, expected, []]);
  });

  it.each([
    ["exmaple", "example"],
    ["Description", "description"],
    ["readonly", "readOnly"],
    ["tpye", "type"],
    ["deprecate", "deprecated"],
  ])("warns of the key %s", (key, meant) => {
    expect(of(z.string().meta({ [key]: "a" })).diagnostics[0]).toMatchObject({
      code: "unread-metadata",
      message: expect.stringContaining(`"${meant}"`),
    });
  });
});

it("keeps an example on the side whose value it is", () => {
  const examplesOf = (schema) => {
    const { request, response } = roundTrip(schema);
    return [request.examples, response.examples];
  };
  const Text = z.string().meta({ examples: ["12"] });
  expect(examplesOf(Text.transform(Number).meta({ examples: [12] }))).toEqual([["12"], [12]]);
  expect(examplesOf(Text.transform(String).meta({ examples: ["x"] }))).toEqual([["12"], ["x"]]);
  expect(examplesOf(Text.transform(Number))).toEqual([["12"], undefined]);
  const n = z.string().transform(Number).pipe(z.int());
  expect(examplesOf(z.object({ n }).meta({ examples: [{ n: 1 }, { n: "1" }] }))).toEqual([[{ n: "1" }], [{ n: 1 }]]);
  expect(examplesOf(z.object({ n }).meta({ examples: ["a placeholder"] }))).toEqual([
    ["a placeholder"],
    ["a placeholder"],
  ]);
  expect(examplesOf(z.stringbool().meta({ examples: [true] }))).toEqual([["true"], ["true"]]);
  expect(roundTrip(n.meta({ default: 5 }))).toMatchObject({
    request: expect.not.objectContaining({ default: 5 }),
    response: { default: 5 },
  });
  const Count = z.codec(z.string(), z.int(), { decode: Number, encode: String }).meta({ examples: [5] });
  expect([examplesOf(Count), roundTrip(Count).codes]).toEqual([
    [undefined, undefined],
    ["pipe", "hidden-value"],
  ]);
});

it("calls a default's function twice for a whole spec, and a catch's never", () => {
  const [fill, caught] = [vi.fn(() => 1), vi.fn(() => -1)];
  const n = z.int().default(fill);
  const { codes } = roundTrip(z.object({ n, again: n.meta({ id: "N" }), c: z.int().catch(caught) }).and(z.object({})));
  expect([fill.mock.calls.length, caught.mock.calls.length, codes]).toEqual([2, 0, ["hidden-value"]]);
});

it("sees the clock behind Date()", () => {
  expect(roundTrip(z.string().default(() => Date())).request).toEqual({ type: "string" });
});

it("gives a default the type that is declared", () => {
  expect(roundTrip(z.stringbool().meta({ type: "boolean" }).default(false)).request).toEqual({
    type: "boolean",
    default: false,
  });
  const spec = makeSpec();
  expect(spec.components.schema("A", { type: "integer" }, { schema: z.guid() }).schemas.A).toEqual({ type: "integer" });
});

it("leaves out an $id that would break the references inside it", () => {
  const $id = "https://example.com/b";
  const { request, codes } = roundTrip(z.object({ a: z.string().meta({ id: "A" }) }).meta({ $id }));
  expect([request.$id, codes]).toEqual([undefined, ["bad-metadata"]]);
  expect(roundTrip(z.string().meta({ $id })).request.$id).toBe($id);
});

it("writes no bound past the range of uint64", () => {
  expect(roundTrip(z.uint64().max(2n ** 64n - 1n)).response).toEqual({ type: "integer", format: "uint64", minimum: 0 });
});

it("gives the allOf spelling of a nullable reference a type, or else the exact spelling", () => {
  const of = (schema) =>
    roundTrip(schema.meta({ id: "A" }).nullable(), withPlugin({ nullableStyle: "allOf" }, "3.0.3")).request;
  expect(of(z.object({}).and(z.object({ a: z.int() })))).toEqual({ type: "object", nullable: true, allOf: [ref("A")] });
  expect(of(z.array(z.int()))).toEqual({ type: "array", nullable: true, allOf: [ref("A")], items: {} });
  expect(Object.keys(of(z.union([z.int(), z.string()])))).toEqual(["anyOf"]);
});
