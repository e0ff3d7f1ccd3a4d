import fc from "fast-check";
import { dump, load } from "js-yaml";
import { expect, it } from "vitest";
import { APISpecError, dictToYaml } from "zod-apispec";
import { STYLE_RULES } from "../../src/yaml/scalars.js";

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
const scalar = fc.oneof({ arbitrary: text, weight: 5 }, fc.constantFrom(null, true, 0, -0, 1.5, 1e21, 1e-7));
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

const byJsYaml = (value, options) =>
  dump(value, { lineWidth: -1, ...options, noRefs: true, scalarStyleRules: STYLE_RULES });

it("writes the bytes that js-yaml does, with any options", () => {
  const property = fc.property(
    tree,
    layout,
    (value, options) => dictToYaml(value, options) === byJsYaml(value, options),
  );
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 2000), seed: Number(process.env.SEED ?? 1) });
});

it.each([{}, { indent: 1 }, { indent: 4, seqNoIndent: true }])(
  "writes long keys as js-yaml does with %j",
  (options) => {
    const keys = [1022, 1024, 1025].flatMap((length) => ["k", "1", "😀"].map((letter) => letter.repeat(length)));
    const value = Object.fromEntries(keys.map((key) => [key, [{ [key]: { a: [1] } }]]));
    expect(dictToYaml(value, options)).toBe(byJsYaml(value, options));
  },
);

it.each([{}, { quoteStyle: "double" }, { forceQuotes: true }])(
  "writes sentences as js-yaml does with %j",
  (options) => {
    const signs = Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index));
    const sentences = signs.flatMap((sign) => [`a${sign}`, `a ${sign}b`, `é${sign} b`, `a: ${sign}`]);
    expect(dictToYaml(sentences, options)).toBe(byJsYaml(sentences, options));
  },
);

it("writes each character as js-yaml does, first and last in a key and in a value", () => {
  const codes = [...Array(0x3100).keys(), 0xd7ff, 0xd800, 0xdfff, 0xe000, 0xfeff, 0xfffd, 0xfffe, 0xffff, 0x10ffff];
  const characters = codes.map((code) => String.fromCodePoint(code));
  const value = Object.fromEntries(characters.map((each) => [`a${each}`, each]));
  expect(dictToYaml(value)).toBe(byJsYaml(value));
});

it("writes hundreds of thousands of distinct texts that only js-yaml can spell", () => {
  const versions = Array.from({ length: 330_000 }, (_, index) => `1.${index}`);
  expect(dictToYaml(versions) === versions.map((version) => `- '${version}'\n`).join("")).toBe(true);
});

it("quotes in a flow collection what readers of YAML 1.1 refuse there", () => {
  const value = { "a?b": ["a?b", "?a", "a?", ":a", "a:b", "-a", { "/a?b": 1 }] };
  expect(dictToYaml(value, { flowLevel: 1 })).toBe("a?b: ['a?b', '?a', 'a?', ':a', a:b, -a, {'/a?b': 1}]\n");
  const long = { ["k".repeat(1025)]: 1 };
  expect(dictToYaml(long, { flowLevel: 0 })).toMatch(/^\{\? k+: 1\}\n$/);
  expect(load(dictToYaml(long, { flowLevel: 0 }))).toEqual(long);
});

it("takes an undefined option for its default, and passes js-yaml's others on", () => {
  expect(dictToYaml({ a: { b: 1 } }, { indent: undefined })).toBe("a:\n  b: 1\n");
  expect(dictToYaml({ a: ["b?"] }, { flowLevel: 1, flowBracketPadding: true })).toBe("a: [ 'b?' ]\n");
});

const deep = (value) => Array.from({ length: 700 }).reduce((a) => ({ a }), value);

it.each([
  ["lines that stand deep", () => deep(Array(15_000).fill(1)), /^a\.a\..*limit of 200,000,000 characters/],
  ["one text whose lines stand deep", () => deep("a\n".repeat(15_000)), /^a\.a\..*limit of 200,000,000 characters/],
  ["less in another script", () => Array(830_000).fill("я".repeat(120)), /^\[8\d{5}\]: .*half as many/],
  ["one huge text", () => ({ a: ["word ".repeat(4e6)] }), /^a\[0\]: this text is too long/],
  ["too much text", () => ({ a: "a".repeat(2.5e8) }), /^a: there is too much text/],
])("refuses %s with the place and the cure", (_, make, message) => {
  expect(() => dictToYaml(make(), { indent: 20 })).toThrow(
    expect.objectContaining({ constructor: APISpecError, message: expect.stringMatching(message) }),
  );
});

it("counts a repeated text once, however many others came before it", () => {
  const others = Array.from({ length: 100_000 }, (_, index) => `${index} x`);
  const text = dictToYaml({ others, repeats: Array(60_000).fill("\x01".repeat(400)) });
  expect(text.endsWith(`  - "${"\\x01".repeat(400)}"\n`)).toBe(true);
});
