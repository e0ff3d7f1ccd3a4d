import fc from "fast-check";
import { expect, it } from "vitest";
import { toPattern } from "../../src/openapi/pattern.js";

const PIECES =
  String.raw`a B é ß k - _ . ^ $ | * +? {2} { } ] (a|b) (?:B) (?<n>a) (?=a) (?!b) \1 \d \W \s \b \- \_ \. \/ \n \x41
  \u00e9 \u{61} \p{Lu} \P{Ll} [a-c] [^a-c] [A-] [-a] [\w-.] [.-\d] [^\W] [à-ÿ] [\^b] [\]a] [^] [\b] [Z-a]`.split(/\s+/);
const LETTERS = [..."aAbBcCkKéÉßẞ\u212a_-.^{}]1 \n", "p{Lu}"];

function compile(source, flags) {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

it("gives a pattern that matches what the RegExp matches", () => {
  let converted = 0;
  const sources = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 4 });
  const texts = fc.array(fc.string({ unit: fc.constantFrom(...LETTERS), maxLength: 3 }), {
    minLength: 30,
    maxLength: 30,
  });
  const property = fc.property(sources, fc.subarray([..."imsuy"]), texts, (pieces, flags, samples) => {
    const regex = compile(pieces.join(""), flags.join(""));
    const pattern = regex && toPattern(regex);
    if (pattern === undefined) return;
    converted++;
    for (const text of samples) {
      regex.lastIndex = 0;
      expect(new RegExp(pattern, "u").test(text), `${regex} as ${pattern} on ${JSON.stringify(text)}`).toBe(
        regex.test(text),
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 1500), endOnFailure: true });
  expect(converted).toBeGreaterThan(700);
});

it.each([
  ["a case-insensitive backreference", /(a)\1/i],
  ["a range that spans the surrogates", /^[\u0020-\uffff]+$/],
  ["a lone surrogate", /^\ud83d/],
  ["a set subtraction", /[\w--a]/v],
])("gives no pattern for %s, which a pattern cannot express", (_, regex) => {
  expect(toPattern(regex)).toBeUndefined();
});
