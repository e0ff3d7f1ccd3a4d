// What ZodPlugin's `codegen` option spells in another way. The meaning stays the same.

import { UniqueNames } from "../../support/unique-names.js";
import type { Draft } from "./draft.js";

const INT32 = 2 ** 31;
const INT64 = 2 ** 63;

/** Generators read an integer with no format as 32 bits, so a larger one gets `int64`. */
export function withIntegerSize(draft: Draft): Draft {
  const { json, overrides } = draft;
  const keywords = overrides ? { ...json, ...overrides } : json;
  if (keywords.format !== undefined || draft.ref || ![keywords.type].flat().includes("integer")) return draft;
  const numbers = (...values: unknown[]): number[] => values.flat().filter((value) => typeof value === "number");
  const listed = numbers(keywords.const, keywords.enum);
  const lower = numbers(keywords.minimum, ...numbers(keywords.exclusiveMinimum).map((bound) => bound + 1));
  const upper = numbers(keywords.maximum, ...numbers(keywords.exclusiveMaximum).map((bound) => bound - 1));
  const known = listed.length > 0 ? listed : [...lower, ...upper];
  const isBounded = listed.length > 0 || (lower.length > 0 && upper.length > 0);
  if (isBounded && known.every((value) => value >= -INT32 && value < INT32)) return draft;
  // `int64` would deny a range that is stated to be larger.
  if (known.some((value) => Math.abs(value) >= INT64)) return draft;
  return draft.replace({ type: json.type, format: "int64", ...json });
}

/**
 * Names the members of a union after the union and each one's first tag. A tag with no letter or digit gives way to
 * the member's position.
 *
 * @example
 * memberNames("Payment", ["credit_card", "SEPA", "*"]); // PaymentCreditCard, PaymentSepa, Payment3
 */
export function memberNames(union: string, tags: readonly unknown[]): string[] {
  const names = new UniqueNames();
  const capitalize = (word: string): string =>
    word.charAt(0).toUpperCase() + (word === word.toUpperCase() ? word.slice(1).toLowerCase() : word.slice(1));
  return tags.map((tag, index) => {
    const words = String(tag ?? "").match(/[A-Za-z0-9]+/g) ?? [String(index + 1)];
    return names.take(union + words.map(capitalize).join(""));
  });
}
