// A user may say that a schema has another type than Zod's, through `.meta({ type })` or `mapToOpenAPIType`.

import { type Dict, pick } from "../../support/dict.js";
import type { Class, TypeMappings } from "../options.js";
import type { Node } from "../read/node.js";
import { unwrap } from "../read/unwrap.js";
import type { Context } from "./context.js";
import { Draft, isAnnotation, isNull, typeOfValue } from "./draft.js";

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
function overlap(types: unknown, others: unknown): boolean {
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
    const annotations = pick(json, (key) => isAnnotation(key) && fits(key));
    const result = new Draft(annotations, undefined, draft.losses);
    result.isNullable = draft.isNullable || listOf(own).includes("null");
    return result;
  }
  const result = draft.replace(pick(json, fits));
  if (!Array.isArray(json.anyOf) || json.anyOf.length === 0) return result;
  return result.narrowedTo(json.anyOf.filter((member) => isNull(member) || overlap(typesIn(member) ?? type, type)));
}

/** A type that is declared on a transform is that of its output. Its input is known. */
export function declaresOutput(node: Node, context: Context): boolean {
  const output = unwrap(node, "output");
  return output.kind === "transform" && unwrap(node, "input") !== output && context.side === "input";
}

const BUILT_IN = new Map<unknown, string>([
  [Date, "date"],
  [BigInt, "bigint"],
  [Map, "map"],
  [Set, "set"],
]);

/** `standardFormat` is the one that the schema would be written with. */
export function findMapping(
  node: Node,
  mappings: TypeMappings,
  standardFormat?: unknown,
): ReturnType<TypeMappings["get"]> {
  for (let each: Node | undefined = node; each; each = each.base) {
    if (each.source && mappings.has(each.source)) return mappings.get(each.source);
  }
  // "date" is the name of a format. The kind is reached through its class.
  const formats = node.checks.map(({ _zod }) => _zod.def.format);
  const names = [...formats, node.children.length > 0 ? undefined : standardFormat, node.kind !== "date" && node.kind];
  const name = names.find((each): each is string => typeof each === "string" && mappings.has(each));
  if (name) return mappings.get(name);
  const held = node.kind === "custom" ? (node.bag("Class") as Class | undefined) : undefined;
  const matches = (key: unknown): boolean =>
    typeof key === "function" &&
    (node.source instanceof key || held === key || held?.prototype instanceof key || BUILT_IN.get(key) === node.kind);
  return [...mappings].findLast(([key]) => matches(key))?.[1];
}

export function applyMapping(draft: Draft, node: Node, mappings: TypeMappings, context: Context): Draft {
  const mapping = findMapping(node, mappings, draft.json.format);
  if (!mapping || declaresOutput(node, context)) return draft;
  if (mapping.schema) {
    const other = node.reader.read(mapping.schema);
    // The other schema may itself be one that is mapped, or hold one.
    return context.isInside(other) ? draft : context.use(other);
  }
  const kept = overlap(draft.json.type, mapping.type) ? draft.without("format").json : pick(draft.json, isAnnotation);
  const json: Dict = { type: mapping.type, ...(mapping.format ? { format: mapping.format } : {}) };
  return new Draft({ ...json, ...kept, ...json }, undefined, draft.losses).declaredBy(json);
}
