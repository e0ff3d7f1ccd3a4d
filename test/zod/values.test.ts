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
    ["omits a default that is the output of a transform", Seconds.default(30000), undefined],
    ["omits a default that is the decoded value of a codec", Millis.default(30000), undefined],
    ["omits a default that preprocess() would change", z.preprocess((n) => n * 2, z.number()).default(3), undefined],
    ["omits an object default with a transformed field", z.object({ wait: Seconds }).default({ wait: 1 }), undefined],
    [
      "omits an object default that a field's default would change",
      z.object({ n: z.int().default(1) }).default({}),
      undefined,
    ],
    ["omits a default that toLowerCase() would change", z.string().toLowerCase().default("EN"), undefined],
    [
      "omits a default that overwrite() could change",
      z
        .string()
        .overwrite((text) => `${text}!`)
        .default("a"),
      undefined,
    ],
    [
      "shows a default that trim() and toLowerCase() leave unchanged",
      z.string().trim().toLowerCase().default("en"),
      "en",
    ],
    ["shows an empty array as the default of transformed items", z.array(Seconds).default([]), []],
    ["shows the prefault of a transform", Seconds.prefault(30), 30],
    ["shows a default that comes before a transform", z.number().default(30).transform(String), 30],
    [
      "shows a Zod 3 default, which is an input value",
      z3
        .number()
        .transform((n) => n * 1000)
        .default(30),
      30,
    ],
    ["shows the default of z.stringbool() as a string", z.stringbool().optional().default(true), "true"],
  ])("%s", (_, schema, expected) => {
    const { request, codes } = of(schema);
    expect(request.default).toEqual(expected);
    if (expected === undefined) expect(codes).toContain("hidden-value");
    else expect(schema.parse(expected)).toEqual(schema.parse(undefined));
  });

  it.each([
    ["a catch value outside the bounds", z.int().min(0).catch(-1), "a"],
    ["a Zod 3 catch value outside the bounds", z3.number().min(0).catch(-1), "a"],
    ["a catch value of null in Zod Mini", mini.catch(mini.string(), null), 1],
    ["a field that catch() leaves undefined", z.object({ a: z.string().catch(undefined) }), { a: 1 }],
    ["a field whose prefault is undefined", z.object({ a: z.string().optional().prefault(undefined) }), {}],
    ["a field whose default is undefined", z.object({ a: z.string().optional().default(undefined).optional() }), {}],
    ["a string that trim() makes shorter than its minimum", z.string().min(2).trim(), " a"],
  ])("writes a response schema that allows %s", (_, schema, value) => {
    const returns = validatorFor(of(schema).response, {}, version);
    expect(returns(JSON.parse(JSON.stringify(schema["~standard"].validate(value).value)))).toBe(true);
  });

  it.each([
    ["a minimum length after trim()", z.string().trim().min(1), [" ", "a"]],
    ["an exact length after trim() in Zod 3", z3.string().trim().length(2), [" a", "ab"]],
    ["a trimmed string that is piped into a minimum length", z.string().trim().pipe(z.string().min(1)), [" ", "a"]],
    [
      "a field named __proto__",
      z.object({ ["__proto__"]: z.string() }),
      [{}, JSON.parse('{"__proto__":1}'), JSON.parse('{"__proto__":"a"}')],
    ],
    ["a field with a symbol as its key", z.object({ [Symbol("key")]: z.string() }), [{}]],
    [
      "the tags 1 and 1n in one union",
      z.discriminatedUnion("t", [z.object({ t: z.literal(1) }), z.object({ t: z.literal(1n) })]),
      [{ t: 1 }],
    ],
    [
      "a tuple with an optional item before a default",
      z.tuple([z.string(), z.string().exactOptional(), z.string().default("c")]),
      [["a"], ["a", "b"]],
    ],
    ...[
      ["optional tags", (tag) => tag.optional()],
      ["tags with defaults", (tag) => tag.default(tag.value)],
      ["exactOptional() tags", (tag) => tag.exactOptional()],
    ].map(([tags, absent]) => [
      `a discriminated union of ${tags}`,
      z.discriminatedUnion(
        "t",
        ["a", "b"].map((t) => z.object({ t: absent(z.literal(t)) })),
      ),
      [{}, { t: "a" }],
    ]),
  ])("agrees with Zod on %s, or reports the difference", async (_, schema, values) => {
    const { admitted, diagnostics } = await compareVerdicts(schema, values, version);
    if (admitted.length > 0) expect(diagnostics).not.toEqual([]);
  });

  it.each([
    [
      "writes z.json() as an empty schema",
      z.object({ a: z.json(), b: z.json() }),
      { type: "object", properties: { a: {}, b: {} }, required: ["a", "b"] },
    ],
    [
      "writes a union of number literals as an integer enum",
      z.union([z.literal(10), z.literal(25)]),
      { type: "integer", enum: [10, 25] },
    ],
    [
      "merges a Zod 3 literal and enum without duplicates",
      z3.union([z3.literal("a"), z3.enum(["b", "a"])]),
      { type: "string", enum: ["a", "b"] },
    ],
    [
      "names each distinct value of a numeric enum",
      z.enum({ Low: 1, High: 2, Top: 2 }),
      { type: "integer", enum: [1, 2], "x-enum-varnames": ["Low", "High"] },
    ],
    [
      "ignores the reverse mapping of a Zod 3 native enum",
      z3.nativeEnum({ Low: 1, 1: "Low", Any: "any" }),
      { enum: [1, "any"], "x-enum-varnames": ["Low", "Any"] },
    ],
    [
      "omits bigint bounds that int64 already implies",
      z.coerce
        .bigint()
        .min(-(2n ** 63n))
        .lt(2n ** 63n),
      { type: "integer", format: "int64" },
    ],
    [
      "omits int64 from a bigint whose bound exceeds it",
      z.coerce.bigint().max(2n ** 70n),
      { type: "integer", maximum: 2 ** 70 },
    ],
    [
      "drops string checks when metadata declares an integer",
      z.string().min(1).meta({ title: "T" }).meta({ type: "integer" }),
      { type: "integer", title: "T" },
    ],
    [
      "drops an object's fields and id when metadata declares a string",
      z.object({ a: z.int() }).meta({ id: "A" }).meta({ type: "string" }),
      { type: "string" },
    ],
    [
      "keeps only the union member of the declared type",
      z.union([z.string().min(2), z.int()]).meta({ type: "string" }),
      { type: "string", minLength: 2 },
    ],
    [
      "keeps an integer's bounds when metadata declares a number",
      z.int().min(1).meta({ type: "number" }),
      { type: "number", minimum: 1 },
    ],
    [
      "removes a keyword that metadata sets to undefined",
      z.guid().meta({ title: "T" }).meta({ title: undefined, format: undefined }),
      { type: "string" },
    ],
    [
      "ignores metadata keys that are not keywords",
      z.string().meta({ note: "n", unit: "m", types: 1, when: 1, nullable: undefined }),
      { type: "string" },
    ],
  ])("%s", (_, schema, expected) => {
    const { request, response, diagnostics } = of(schema);
    expect([request, response, diagnostics]).toEqual([expected, expected, []]);
  });

  it.each([
    ["exmaple", "example"],
    ["Description", "description"],
    ["readonly", "readOnly"],
    ["tpye", "type"],
    ["deprecate", "deprecated"],
  ])("warns of the misspelled metadata key %s, and suggests %s", (key, meant) => {
    expect(of(z.string().meta({ [key]: "a" })).diagnostics[0]).toMatchObject({
      code: "unread-metadata",
      message: expect.stringContaining(`"${meant}"`),
    });
  });
});

it("shows an input example in the request, and an output example in the response", () => {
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

it("omits a default that calls Date() without new", () => {
  expect(roundTrip(z.string().default(() => Date())).request).toEqual({ type: "string" });
});

it("writes a default in the type that metadata declares", () => {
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

it("adds a type to a nullable allOf reference, and falls back to anyOf when there is no single type", () => {
  const of = (schema) =>
    roundTrip(schema.meta({ id: "A" }).nullable(), withPlugin({ nullableStyle: "allOf" }, "3.0.3")).request;
  expect(of(z.object({}).and(z.object({ a: z.int() })))).toEqual({ type: "object", nullable: true, allOf: [ref("A")] });
  expect(of(z.array(z.int()))).toEqual({ type: "array", nullable: true, allOf: [ref("A")], items: {} });
  expect(Object.keys(of(z.union([z.int(), z.string()])))).toEqual(["anyOf"]);
});
