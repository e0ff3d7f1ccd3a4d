import { isDate } from "../../support/dict.js";

/** `JSON.stringify`, but a bigint is written with all its digits, as the document's `integer`. */
export function toJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch (error) {
    if ((error as Error | undefined)?.name !== "TypeError") throw error;
    // No text in the value can be mistaken for a mark that nobody can guess.
    const mark = crypto.randomUUID();
    const text = JSON.stringify(value, (_key, part) => (typeof part === "bigint" ? `${mark}${part}` : part));
    return text.replace(new RegExp(`"${mark}(-?\\d+)"`, "g"), "$1");
  }
}

export const hasToJson = (value: unknown): value is { toJSON(): unknown } =>
  typeof value === "object" && typeof (value as { toJSON?: unknown } | null)?.toJSON === "function";

/** What `JSON.stringify` would look at. */
export const plainOf = (value: unknown): unknown => (hasToJson(value) ? value.toJSON() : value);

export function toText(value: unknown): string {
  if (isDate(value)) return value.toISOString();
  return typeof value === "object" ? toJson(value) : String(value);
}
