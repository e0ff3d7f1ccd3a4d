import fc from "fast-check";
import { CORE_SCHEMA, load, YAML11_SCHEMA } from "js-yaml";
import { expect, it } from "vitest";
import { APISpecError, dictToYaml } from "zod-apispec";

const PIECES = [
  ..."ab1 \n-?:,[]{}#'\"\t._/(é😀я。\u3000\xA0\x01|",
  "---",
  "...",
  "yes",
  "word ".repeat(5),
  "\n\n",
  "2024-01-01",
];
const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join(""));
const scalar = fc.oneof({ arbitrary: text, weight: 5 }, fc.constantFrom(null, true, 0, 1.5, 1e21, 1e-7));
const { tree } = fc.letrec((tie) => {
  const member = fc.oneof({ maxDepth: 4 }, scalar, scalar, tie("tree"));
  return { tree: fc.oneof(fc.array(member, { maxLength: 3 }), fc.dictionary(text, member, { maxKeys: 3 })) };
});
const layout = fc.record(
  {
    indent: fc.constantFrom(1, 2, 4, 10),
    lineWidth: fc.constantFrom(-1, 0, 20, 45),
    sortKeys: fc.constantFrom(true, (a, b) => b.length - a.length),
    flowLevel: fc.constantFrom(-1, 0, 1, 3),
    seqNoIndent: fc.boolean(),
    quoteStyle: fc.constantFrom("single", "double"),
    forceQuotes: fc.boolean(),
  },
  { requiredKeys: [] },
);

it.each([
  ["1.1", YAML11_SCHEMA],
  ["1.2", CORE_SCHEMA],
])("writes values that a YAML %s parser reads back unchanged, with any options", (_, schema) => {
  const property = fc.property(tree, layout, (value, options) => {
    const yaml = dictToYaml(value, options);
    expect(load(yaml, { schema })).toEqual(value);
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 500), seed: Number(process.env.SEED ?? 1) });
});

it.each([
  [{}, "b:\n  - one two three\n  - '1'\na: |\n  x\n  y\n"],
  [{ seqNoIndent: true, quoteStyle: "double" }, 'b:\n- one two three\n- "1"\na: |\n  x\n  y\n'],
  [{ lineWidth: 8, sortKeys: true }, "a: |\n  x\n  y\nb:\n  - >-\n    one two\n    three\n  - '1'\n"],
  [{ flowLevel: 1, forceQuotes: true }, `b: ['one two three', '1']\na: "x\\ny\\n"\n`],
])("lays out with %j", (options, expected) => {
  expect(dictToYaml({ b: ["one two three", "1"], a: "x\ny\n" }, options)).toBe(expected);
});

it("quotes in a flow collection what readers of YAML 1.1 refuse there", () => {
  const value = { "a?b": ["a?b", "?a", "a?", ":a", "a:b", "-a", { "/a?b": 1 }] };
  expect(dictToYaml(value, { flowLevel: 1 })).toBe("a?b: ['a?b', '?a', 'a?', ':a', a:b, -a, {'/a?b': 1}]\n");
});

it("takes an undefined option for its default, and passes js-yaml's others on", () => {
  expect(dictToYaml({ a: { b: 1 } }, { indent: undefined })).toBe("a:\n  b: 1\n");
  expect(dictToYaml({ a: ["b?"] }, { flowLevel: 1, flowBracketPadding: true })).toBe("a: [ 'b?' ]\n");
});

const deep = (value) => Array.from({ length: 700 }).reduce((a) => ({ a }), value);

it.each([
  ["many deeply nested lines", () => deep(Array(15_000).fill(1)), /^a\.a\..*limit of 200,000,000 characters/],
  [
    "a deeply nested string with many lines",
    () => deep("a\n".repeat(15_000)),
    /^a\.a\..*limit of 200,000,000 characters/,
  ],
  ["one huge text", () => ({ a: ["word ".repeat(4e6)] }), /^a\[0\]: this text is too long/],
  ["too much text", () => ({ a: "a".repeat(2.5e8) }), /^a: .*limit of 200,000,000 characters/],
])("refuses %s with an error that names the location", (_, make, message) => {
  expect(() => dictToYaml(make(), { indent: 20 })).toThrow(
    expect.objectContaining({ constructor: APISpecError, message: expect.stringMatching(message) }),
  );
});

it("writes a string of two million characters", () => {
  expect(dictToYaml({ a: "b".repeat(2e6) }).length).toBe(2e6 + "a: \n".length);
});
