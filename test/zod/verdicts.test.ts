import { describe, expect, it } from "vitest";
import { z } from "zod";
import { z as z3 } from "zod3";
import { VERSIONS } from "../support/specs.js";
import { compareVerdicts } from "../support/verdicts.js";

const A = z.object({ a: z.int() });
const B = z.object({ b: z.int() });
const v6 = [
  "::",
  "::1",
  "1::",
  "1:2:3:4:5:6:7:8",
  "::ffff:1.2.3.4",
  "1:2:3:4:5:6:1.2.3.4",
  "1:::2",
  "1:2:3:4:5:6:7",
  "g::",
];
const objects = [{}, { a: 1 }, { b: 1 }, { a: 1, b: 1 }, { a: 1, b: 1, c: 1 }, { a: "x" }];

// Each row: a name, a schema, values to try, and the newest version that may be looser than Zod.
const CASES = [
  ["http URL", z.httpUrl(), ["https://example.com", "HTTP://example.com", "ftp://example.com"]],
  ["email with its own pattern", z.email({ pattern: z.regexes.unicodeEmail }), ["ü@example.com", "no"]],
  ["local date-time", z.iso.datetime({ local: true }), ["2024-01-01T10:00", "2024-01-01T10:00:00Z", "x"]],
  ["date-time to the minute", z.iso.datetime({ precision: -1 }), ["2024-01-01T10:00Z", "2024-01-01T10:00:00Z"]],
  ["duration", z.iso.duration(), ["PT1.5S", "P1W", "P"]],
  ["IPv6", z.ipv6(), v6],
  ["IPv6 block", z.cidrv6(), [...v6.map((address) => `${address}/64`), "::/129", "::/01", "::"]],
  ["Zod 3 address", z3.string().ip(), [...v6.slice(0, 5), "1.2.3.4", "1.2.3.256"]],
  ["Zod 3 block", z3.string().cidr({ version: "v4" }), ["1.2.3.4/32", "1.2.3.4/33", "::/1"]],
  ["base64", z.base64(), ["", "YQ==", "YWI=", "YQ", "YQ=a", "a b="]],
  ["hash", z.hash("md5"), ["0".repeat(32), "0"]],
  ["a format named like a standard one", z.stringFormat("date", /^\d+$/), ["12", "2024-01-01"]],
  ["JWT", z.jwt(), [`${btoa('{"alg":"none"}')}.e30.`, "a.b.c", "a"], "3.2.0"],
  ["includes after a line break", z.string().includes("b", { position: 2 }), ["a\nb", "ab"]],
  ["string boolean", z.stringbool(), ["TRUE", "off", "maybe", true], "", { requestOnly: true }],
  ["float32", z.float32(), [1.5, 1e39]],
  ["uint32", z.uint32(), [0, 2 ** 32 - 1, 2 ** 32, -1]],
  ["pipe of checks", z.string().min(2).pipe(z.string().max(3)), ["a", "ab", "abcd"], "", { neverReturned: ["a"] }],
  ["default that the schema rejects", z.object({ a: z.email().default("") }), [{}, { a: "" }, { a: "a@example.com" }]],
  ["default of a transform", z.object({ a: z.string().transform(Number).default(0) }), [{}, { a: "1" }, { a: 0 }]],
  [
    "undefined taken before a default",
    z.object({ a: z.union([z.any(), z.int().default(1)]), b: z.any().catch(1) }),
    [{}],
  ],
  ["unknown field", z.object({ a: z.unknown() }), [{}, { a: null }]],
  ["Zod 3 unknown field", z3.object({ a: z3.unknown() }), [{}, { a: null }]],
  ["required()", A.partial().required(), objects],
  ["partial record", z.partialRecord(z.enum(["a", "b"]), z.int()), objects],
  ["record of unknowns", z.record(z.enum(["a", "b"]), z.unknown()), objects],
  ["numeric keys", z.record(z.int(), z.int()), [{ 1: 1 }, { a: 1 }, { 1.5: 1 }], "3.0.3"],
  ["loose record", z.looseRecord(z.string().regex(/^a/), z.int()), [...objects, { b: "x" }], "3.0.3"],
  ["tuple with a hole", z.tuple([z.int().optional(), z.int().default(1)]), [[], [1], [1, 2], [1, 2, 3]], "3.0.3"],
  ["strict and strict", A.strict().and(B.strict()), objects],
  ["strict and plain", A.strict().meta({ id: "A" }).and(B), objects],
  ["Zod 3 strict and plain", z3.object({ a: z3.number() }).strict().and(z3.object({})), objects],
  [
    "a default that the other member rejects",
    z.record(z.string(), z.int()).and(z.object({ c: z.string().default("x") })),
    [{ a: 1 }],
  ],
  ["exclusive union", z.xor([A, B]), objects, "2.0"],
  [
    "exclusive union of refinements",
    z.xor([z.int().refine((n) => n > 0), z.int().refine((n) => n < 0)]),
    [1, 0],
    "3.2.0",
  ],
  [
    "Zod 3 tag with a default",
    z3.discriminatedUnion("t", [z3.object({ t: z3.literal("a").default("a") }), z3.object({ t: z3.literal("b") })]),
    [{}, { t: "a" }],
    "2.0",
  ],
  [
    "tags that a transform hides",
    z.discriminatedUnion(
      "t",
      ["a", "b"].map((t) => z.object({ t: z.literal(t) }).transform(() => 1)),
    ),
    [{ t: "a" }, {}],
  ],
];

describe.each(VERSIONS)("in %s the document agrees with Zod on", (version) => {
  it.each(CASES)("%s", async (_, schema, values, ...[looseUntil = "", options]) => {
    const { admitted, good, diagnostics } = await compareVerdicts(schema, values, version, options);
    expect(good).toBeGreaterThan(0);
    if (version > looseUntil || diagnostics.length === 0) expect(admitted).toEqual([]);
  });
});

it.each([
  ["a bound with a when", z.number().min(10, { when: ({ value }) => value !== 0 }), [0, 1, 10], 1],
  [
    "nonoptional after a transform",
    z
      .string()
      .transform((text) => text || undefined)
      .nonoptional(),
    ["", "a"],
    1,
  ],
  [
    "a pattern before a change of case",
    z
      .string()
      .regex(/^[A-Z]+$/)
      .toLowerCase(),
    ["ABC", "abc"],
    0,
  ],
])("reports that it cannot express %s", async (_, schema, values, looser) => {
  const { admitted, diagnostics } = await compareVerdicts(schema, values, "3.1.0");
  expect(admitted).toHaveLength(looser);
  expect(diagnostics.map(({ code }) => code).join()).toMatch(/inexpressible|refinement/);
});

it("requires the tag where two members may lack it", async () => {
  const members = [z.object({ kind: z.literal("car").optional() }), z.object({ kind: z.undefined() })];
  const { admitted, good } = await compareVerdicts(
    z.discriminatedUnion("kind", members),
    [{}, { kind: "car" }],
    "3.1.0",
  );
  expect([admitted, good]).toEqual([[], 1]);
});
