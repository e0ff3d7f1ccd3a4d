// What a request may hold, whatever its schema allows. docs/security.md states these for users.
import { formatCount } from "../../support/limits.js";

/** Parameters in a query, names in a form, and so the highest index in `list[0]`. */
export const MAX_PARAMETERS = 1000;

/** Pairs of brackets in a name such as `filter[a][b]`. */
const MAX_BRACKETS = 20;

/** Levels of JSON. Zod follows a recursive schema on the call stack. */
const MAX_NESTING = 500;

/** Faults that an answer lists for one part of a request, and characters in the pointer of each. */
export const MAX_FAULTS = 20;
export const MAX_POINTER = 200;

/** A part of a request cannot be read. An adapter may throw it from `readBody`: the client gets a 400 with its message. */
export class Unreadable extends Error {}

/** A body has no `Content-Type`, and so no parser has read it. */
export class Untyped extends Unreadable {}

export function checkCount(count: number): void {
  if (count > MAX_PARAMETERS) throw new Unreadable(`More than ${formatCount(MAX_PARAMETERS)} parameters`);
}

/** Code that merges such a key into another object changes every object. A lone `constructor` is only data. */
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
