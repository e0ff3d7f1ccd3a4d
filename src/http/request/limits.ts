// The limits that apply to every request, whatever its schema allows. docs/security.md lists them for users.
import { formatCount } from "../../support/limits.js";

/** The most parameters in a query, or names in a form. It also limits the index in a name such as `list[0]`. */
export const MAX_PARAMETERS = 1000;

/** The most pairs of brackets in a name such as `filter[a][b]`. */
const MAX_BRACKETS = 20;

/**
 * The most levels of nesting in JSON. Zod parses a recursive schema on the call stack, which deeper JSON could
 * overflow.
 */
const MAX_NESTING = 500;

/** The most errors that a 400 lists for one part of a request, and the most characters in each error's pointer. */
export const MAX_ERRORS = 20;
export const MAX_POINTER = 200;

/** Thrown when a part of a request cannot be read. The client gets a 400 with this message. `readBody` may throw it. */
export class Unreadable extends Error {}

/** Thrown when a body has no `Content-Type`, so that no parser has read it. The client gets a 415. */
export class MissingContentType extends Unreadable {}

export function checkCount(count: number): void {
  if (count > MAX_PARAMETERS) throw new Unreadable(`More than ${formatCount(MAX_PARAMETERS)} parameters`);
}

/** Rejects a key that could pollute a prototype if the app merges the object. A `constructor` key alone is harmless. */
function checkKey(key: string, parent: string): void {
  if (key === "__proto__" || (key === "prototype" && parent === "constructor")) {
    throw new Unreadable("A key that leads to a prototype is not allowed");
  }
}

export function checkName(name: string): void {
  if (!name.includes("[")) {
    checkKey(name, "");
    return;
  }
  const keys = name.replaceAll("]", "").split("[", MAX_BRACKETS + 2);
  if (keys.length > MAX_BRACKETS + 1) throw new Unreadable(`A name has more than ${MAX_BRACKETS} brackets`);
  for (const [index, key] of keys.entries()) checkKey(key, keys[index - 1] ?? "");
}

export function checkJson<T>(json: T): T {
  checkValue(json, "", 0);
  return json;
}

function checkValue(value: unknown, parent: string, depth: number): void {
  if (typeof value !== "object" || value === null) return;
  if (depth >= MAX_NESTING) throw new Unreadable(`Nested more than ${MAX_NESTING} levels deep`);
  if (Array.isArray(value)) {
    for (const item of value) checkValue(item, "", depth + 1);
    return;
  }
  for (const key in value) {
    checkKey(key, parent);
    checkValue((value as Record<string, unknown>)[key], key, depth + 1);
  }
}
