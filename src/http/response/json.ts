import { isDate } from "../../support/dict.js";

/** Works like `JSON.stringify`, but writes a bigint as a JSON number with all its digits. */
export function stringifyJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch (error) {
    if ((error as Error | undefined)?.name !== "TypeError") throw error;
    // Each bigint is written as a string with a random prefix, and then unquoted. No real string can have that prefix.
    const mark = crypto.randomUUID();
    const text = JSON.stringify(value, (_key, part) => (typeof part === "bigint" ? `${mark}${part}` : part));
    return text.replace(new RegExp(`"${mark}(-?\\d+)"`, "g"), "$1");
  }
}

export const hasToJson = (value: unknown): value is { toJSON(): unknown } =>
  typeof value === "object" && typeof (value as { toJSON?: unknown } | null)?.toJSON === "function";

/** Returns the result of the value's `toJSON()` if it has one, as `JSON.stringify` would, and otherwise the value. */
export const plainOf = (value: unknown): unknown => (hasToJson(value) ? value.toJSON() : value);

export function toText(value: unknown): string {
  if (isDate(value)) return value.toISOString();
  return typeof value === "object" ? stringifyJson(value) : String(value);
}
