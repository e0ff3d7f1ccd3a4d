// Applies a type that the user declares in place of Zod's own type, through `.meta({ type })` or `mapToOpenAPIType`.

import type { Finding } from "../../support/diagnostics.js";
import { type Dict, pick } from "../../support/dict.js";
import { unusedMapping } from "../findings.js";
import type { Class, MappingKey, TypeMappings } from "../options.js";
import type { Node } from "../read/node.js";
import { isCodec, unwrap } from "../read/unwrap.js";
import type { Context } from "./context.js";
import { Draft, isAnnotation, isNull, typeOfValue } from "./draft.js";

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

const family = (type: unknown): unknown => (type === "integer" ? "number" : type);

/**
 * Returns the JSON types that a converted schema allows, or undefined if they are unknown. `follow` returns the schema
 * that a reference points to.
 */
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

/** Tests whether two lists of types share a type other than null. "integer" and "number" count as the same type. */
function overlap(types: unknown, others: unknown): boolean {
  return listOf(types).some((type) => type !== "null" && listOf(others).map(family).includes(family(type)));
}

export function isOfType(value: unknown, type: unknown): boolean {
  const own = typeOfValue(value);
  return value === null || (own === "number" ? listOf(type).includes(own) : overlap(own, type));
}

/**
 * Prepares a converted schema for a `type` that the user declares, by removing the keywords that applied only to its
 * old types, `own`. Annotations such as `description` are kept, except for defaults and examples that do not have the
 * new type.
 */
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

/**
 * Tests whether the input of a transform is being converted. A type declared on a transform describes its output, so
 * that type must not be applied to the input.
 */
export function declaresOutput(node: Node, context: Context): boolean {
  const output = unwrap(node, "output");
  return output.kind === "transform" && unwrap(node, "input") !== output && context.side === "input";
}

/** The kind of Zod schema that each built-in JavaScript class selects when it is passed to `mapToOpenAPIType`. */
const BUILT_IN = new Map<unknown, string>([
  [String, "string"],
  [Number, "number"],
  [Boolean, "boolean"],
  [Symbol, "symbol"],
  [Array, "array"],
  [Object, "object"],
  [Promise, "promise"],
  [Date, "date"],
  [BigInt, "bigint"],
  [Map, "map"],
  [Set, "set"],
  [globalThis.File, "file"],
]);

const hasFormat = ({ checks }: Node, pattern: RegExp): boolean =>
  checks.some(({ _zod }) => pattern.test(_zod.def.format ?? ""));

/**
 * Names that `mapToOpenAPIType` accepts because they appear in Zod's API, though Zod's internal definitions use other
 * names. More specific names come first.
 */
const ALIASES = Object.entries<(node: Node) => boolean>({
  int: (node) => hasFormat(node, /^safeint$/),
  integer: (node) => hasFormat(node, /^(?:safeint|u?int32)$/),
  "iso.date": (node) => hasFormat(node, /^date$/),
  "iso.time": (node) => hasFormat(node, /^time$/),
  "iso.datetime": (node) => hasFormat(node, /^datetime$/),
  "iso.duration": (node) => hasFormat(node, /^duration$/),
  templateLiteral: ({ kind }) => kind === "template_literal",
  nativeEnum: ({ def }) => def.entries !== undefined,
  discriminatedUnion: ({ def }) => def.discriminator !== undefined,
  stringbool: (node) => node.kind === "pipe" && node.bag("truthy") !== undefined,
  codec: isCodec,
});

/**
 * Returns the key of `mappings` that applies to a schema. `standardFormat` is the `format` generated for the schema.
 */
function findKey(node: Node, mappings: TypeMappings, standardFormat?: unknown): MappingKey | undefined {
  for (let each: Node | undefined = node; each; each = each.base) {
    if (each.source && mappings.has(each.source)) return each.source;
  }
  const names = [
    ...node.checks.map(({ _zod }) => _zod.def.format),
    node.children.length > 0 ? undefined : standardFormat,
    ALIASES.find(([alias, matches]) => mappings.has(alias) && matches(node))?.[0],
    // The name "date" means the string format, so it must not match `z.date()`. Users select that with the class
    // `Date`.
    node.kind !== "date" && node.kind,
  ];
  const name = names.find((each): each is string => typeof each === "string" && mappings.has(each));
  if (name) return name;
  const held = node.kind === "custom" ? (node.bag("Class") as Class | undefined) : undefined;
  const matches = (key: unknown): boolean =>
    typeof key === "function" &&
    (BUILT_IN.get(key) === node.kind ||
      held === key ||
      // Skip `Object`, which every schema is an instance of, and arrow functions, for which `instanceof` throws.
      (key !== Object && key.prototype && (node.source instanceof key || held?.prototype instanceof key)));
  return [...mappings.keys()].findLast(matches);
}

export function findMapping(node: Node, mappings: TypeMappings): ReturnType<TypeMappings["get"]> {
  const key = mappings.size > 0 ? findKey(node, mappings) : undefined;
  return key === undefined ? undefined : mappings.get(key);
}

/**
 * Returns a diagnostic for each name passed to `mapToOpenAPIType` that matched no schema. It also reports functions
 * such as `z.int`, which were passed in place of a class and can never match.
 */
export function unusedMappings(mappings: TypeMappings, matched: ReadonlySet<unknown>): Finding[] {
  return [...mappings.keys()].flatMap((key) => {
    if (matched.has(key)) return [];
    if (typeof key === "function" && /^[a-z]/.test(key.name)) {
      return unusedMapping(key.name, `Pass a class, or a name such as "${key.name}", in place of the function`);
    }
    if (typeof key !== "string") return [];
    const advice = key === "date" ? "For z.date(), pass the class Date" : "Check the name, or pass the schema itself";
    return unusedMapping(`"${key}"`, advice);
  });
}

export function applyMapping(draft: Draft, node: Node, mappings: TypeMappings, context: Context): Draft {
  const key = findKey(node, mappings, draft.json.format);
  const mapping = key === undefined ? undefined : mappings.get(key);
  context.matchedKeys.add(key);
  if (!mapping || declaresOutput(node, context)) return draft;
  if (mapping.schema) {
    const other = node.reader.read(mapping.schema);
    // `other` is the schema that the user wants documented in place of `node`. Skip `other` if it is already being
    // converted: it may be `node` itself or contain `node`, and the conversion would then never end.
    return context.isConverting(other) ? draft : context.use(other);
  }
  const kept = overlap(draft.json.type, mapping.type) ? draft.without("format").json : pick(draft.json, isAnnotation);
  const json: Dict = { type: mapping.type, ...(mapping.format ? { format: mapping.format } : {}) };
  return new Draft({ ...json, ...kept, ...json }, undefined, draft.losses).declaredBy(json);
}
