// Helpers for the `codegen` option of `ZodPlugin`, which writes schemas in the form that client generators handle best.

import { UniqueNames } from "../../support/unique-names.js";
import type { Draft } from "./draft.js";

const INT32 = 2 ** 31;
const INT64 = 2 ** 63;

/**
 * Adds `format: int64` to an integer that may exceed 32 bits. Generators treat an integer without a format as 32-bit.
 */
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
  // Do not add `int64` if the schema's stated bounds or values exceed 64 bits.
  if (known.some((value) => Math.abs(value) >= INT64)) return draft;
  return draft.replace({ type: json.type, format: "int64", ...json });
}

/**
 * Makes a component name for each member of a union, from the union's name and the member's discriminator value. If
 * that value has no letter or digit, the member's position is used instead.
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
