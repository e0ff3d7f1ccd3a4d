// A user may say that a schema has another type than Zod's, as in `.meta({ type })`.

import { pick } from "../../support/dict.js";
import { Draft, isAnnotation, typeOfValue } from "./draft.js";
import { isNull } from "./nulls.js";

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

const family = (type: unknown): unknown => (type === "integer" ? "number" : type);

/** The types that a draft may have, if they are known. `follow` looks behind a reference. */
export function typesIn(draft: unknown, follow?: (draft: Draft) => Draft, depth = 0): string[] | undefined {
  if (!(draft instanceof Draft) || depth > 8) return undefined;
  const type = draft.overrides?.type ?? draft.json.type;
  if (type !== undefined) return listOf(type) as string[];
  const inner = (each: unknown): string[] | undefined => typesIn(each, follow, depth + 1);
  const { enum: values, anyOf, oneOf = anyOf, allOf } = { ...draft.json, ...draft.overrides };
  if (draft.ref) return follow && inner(follow(draft));
  if (Array.isArray(values)) return [...new Set(values.map(typeOfValue))];
  const choices = Array.isArray(oneOf) ? oneOf.map(inner) : [undefined];
  if (!choices.includes(undefined)) return [...new Set(choices.flat() as string[])];
  return Array.isArray(allOf) ? allOf.map(inner).find(Boolean) : undefined;
}

/** May a value have one of these types, and one of those? Null does not count. */
export function overlap(types: unknown, others: unknown): boolean {
  return listOf(types).some((type) => type !== "null" && listOf(others).map(family).includes(family(type)));
}

export function isOfType(value: unknown, type: unknown): boolean {
  const own = typeOfValue(value);
  return value === null || (own === "number" ? listOf(type).includes(own) : overlap(own, type));
}

/** Drops what belongs to a draft's own types if `type` replaces them. What only describes the value stays. */
export function retyped(draft: Draft, type: unknown, own: unknown = type && typesIn(draft)): Draft {
  if (type === undefined || own === undefined) return draft;
  const { json } = draft;
  const fits = (key: string): boolean =>
    !/^(?:default|examples?)$/.test(key) ||
    (key === "examples" ? listOf(json[key]) : [json[key]]).every((value) => isOfType(value, type));
  if (!overlap(own, type)) {
    const result = new Draft(
      pick(json, (key) => isAnnotation(key) && fits(key)),
      undefined,
      draft.losses,
    );
    result.isNullable = draft.isNullable || listOf(own).includes("null");
    return result;
  }
  const result = draft.replace(pick(json, fits));
  if (!Array.isArray(json.anyOf) || json.anyOf.length === 0) return result;
  return result.narrowedTo(json.anyOf.filter((member) => isNull(member) || overlap(typesIn(member) ?? type, type)));
}
