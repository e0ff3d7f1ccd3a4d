// What JSON Schema asks of one value: its type, its format, and whether it equals another.
import { isObject } from "../../support/dict.js";
import { compiles } from "../../support/regex.js";

/** `type` is one name or a list of names. */
export function hasType(value: unknown, type: unknown): boolean {
  if (Array.isArray(type)) return type.some((each) => hasType(value, each));
  if (type === "integer") return Number.isInteger(value);
  if (value === null) return type === "null";
  return type === (Array.isArray(value) ? "array" : typeof value);
}

/** The same text for values that are equal, whatever the order of their keys. */
function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => JSON.stringify(key) + canonical(value[key]))}}`;
}

export function hasDuplicates(items: unknown[]): boolean {
  return items.length > 1 && new Set(items.map(canonical)).size < items.length;
}

export const BROKEN_ESCAPE = /%(?![\da-f]{2})/i;
const SCHEME = /^[a-z][a-z\d+.-]*:/i;

function isUriReference(text: string): boolean {
  const [address = "", fragment = "", another] = text.split("#", 3);
  // Brackets belong to an IPv6 host. Braces stand in the specification's own pointers to paths.
  const rest = address.replace(/(?<=\/\/(?:[^/]{0,255}@)?)\[[\w:.]+\]/, "") + fragment.replace(/[{}]/g, "");
  return another === undefined && !/[^\w.~!$&'"()*+,;=:@/?%-]/.test(rest) && !BROKEN_ESCAPE.test(text);
}

export const FORMATS: Readonly<Record<string, (text: string) => boolean>> = {
  "uri-reference": isUriReference,
  uri: (text) => SCHEME.test(text) && isUriReference(text),
  "non-relative URI": (text) => SCHEME.test(text),
  email: (text) => /^[^\s@<>(),:;]+@[^\s@<>(),:;.]+\.[^\s@<>(),:;]+$/.test(text),
  regex: (text) => compiles(text, "u") || compiles(text, ""),
};
