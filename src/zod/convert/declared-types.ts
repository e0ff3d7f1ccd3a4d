// A user may say that a schema has another type than Zod's, as in `.meta({ type })`.

import { pick } from "../../support/dict.js";
import { Draft, isAnnotation, typeOfValue } from "./draft.js";

const family = (type: unknown): unknown => (type === "integer" ? "number" : type);

/** The types that a draft may have, if they are known. `follow` looks behind a reference. */
export function typesIn(draft: unknown, follow?: (draft: Draft) => Draft, depth = 0): string[] | undefined {
  if (!(draft instanceof Draft) || depth > 8) return undefined;
  const inner = (each: unknown): string[] | undefined => typesIn(each, follow, depth + 1);
  const { type, enum: values, anyOf, oneOf = anyOf, allOf } = { ...draft.json, ...draft.overrides };
  if (type !== undefined) return [type].flat() as string[];
  if (draft.ref) return follow && inner(follow(draft));
  if (Array.isArray(values)) return [...new Set(values.map(typeOfValue))];
  const choices = Array.isArray(oneOf) ? oneOf.map(inner) : [undefined];
  if (!choices.includes(undefined)) return [...new Set(choices.flat() as string[])];
  return Array.isArray(allOf) ? allOf.map(inner).find(Boolean) : undefined;
}

/** May a value have one of these types, and one of those? Null does not count. */
export function overlap(types: unknown, others: unknown): boolean {
  return [types].flat().some((type) => type !== "null" && [others].flat().map(family).includes(family(type)));
}

export const isOfType = (value: unknown, type: unknown): boolean => value === null || overlap(typeOfValue(value), type);

/** Drops what belongs to a draft's own types if `type` replaces them. What only describes the value stays. */
export function retyped(draft: Draft, type: unknown, own: unknown = typesIn(draft)): Draft {
  if (type === undefined || own === undefined || overlap(own, type)) return draft;
  const { json } = draft;
  const fits = (key: string): boolean =>
    !/^(?:default|examples?)$/.test(key) ||
    (key === "examples" ? [json[key]].flat() : [json[key]]).every((value) => isOfType(value, type));
  const result = new Draft(
    pick(json, (key) => isAnnotation(key) && fits(key)),
    undefined,
    draft.losses,
  );
  result.isNullable = draft.isNullable || [own].flat().includes("null");
  return result;
}
