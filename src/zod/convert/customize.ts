// What the user says about a schema, over what Zod's definition says: type mappings, metadata, attribute functions.
import { SCHEMA_KEYWORDS } from "../../openapi/keywords.js";
import type { SchemaType, ZodSchema } from "../../openapi/schema-types.js";
import { structureOf } from "../../openapi/structure.js";
import type { Release } from "../../openapi/version.js";
import { toJson } from "../../support/copier.js";
import { type Dict, isDict, isExtension, isObject, pick } from "../../support/dict.js";
import { hiddenValue } from "../losses.js";
import type { Node } from "../read/node.js";
import { unwrap } from "../read/questions.js";
import type { Metadata } from "../types.js";
import type { Context } from "./context.js";
import { Draft, isAnnotation, orNull, typesOf } from "./draft.js";

/** Not a constructor type, which a class with a private constructor does not fit. */
export type Class = { readonly prototype: unknown };

/** What `mapToOpenAPIType` was told, by schema, class or name. */
export type TypeMappings = Map<ZodSchema | Class | string, { type: SchemaType; format?: string }>;

export const SUBSCHEMAS = structureOf(3.2).schema;

/** A type that is declared on a transform is that of its output. Its input is known. */
function declaresOutput(node: Node, context: Context): boolean {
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
  const family = (type: unknown): unknown => (type === "integer" ? "number" : type);
  const kept = pick(
    draft.json,
    family(draft.json.type) === family(mapping.type) ? (key) => key !== "format" : isAnnotation,
  );
  const json: Dict = { type: mapping.type, ...(mapping.format ? { format: mapping.format } : {}) };
  return new Draft({ ...json, ...kept, ...json }, undefined, draft.losses).declaredBy(json);
}

/** Writes the keys of `.meta()` that the version's Schema Object has, less those that `inherited` has already given. */
export function applyMeta(draft: Draft, node: Node, inherited: Metadata | undefined, context: Context): Draft {
  const meta = node.meta as Metadata;
  const allowed = SCHEMA_KEYWORDS[context.release as Release];
  const onlyAnnotations = "type" in meta && declaresOutput(node, context);
  let fields: Dict | undefined;
  for (const key in meta) {
    if (meta[key] === undefined || meta[key] === inherited?.[key]) continue;
    if (!allowed.has(key) && key !== "examples" && !isExtension(key)) continue;
    if (onlyAnnotations && (!isAnnotation(key) || /^(?:examples?|default)$/.test(key))) continue;
    fields ??= {};
    fields[key] = meta[key];
  }
  return fields ? applyFields(draft, fields, context.release) : draft;
}

export function applyFields(draft: Draft, fields: Dict, release: number): Draft {
  const result = draft.owned().declaredBy(fields);
  for (const key of Object.keys(fields)) {
    let value = fields[key];
    if (key === "discriminator") value = discriminatorFor(value, result.json.discriminator, release);
    // A parameter's `examples` are named, and people write them so for schemas too.
    else if (key === "examples" && isDict(value))
      value = Object.values(value).map((each) => (isDict(each) ? each.value : each));
    if (key === "enum" && !("const" in fields)) delete result.json.const;
    try {
      if (value === undefined) delete result.json[key];
      else result.json[key] = typeof value === "string" || SUBSCHEMAS.has(key) ? value : toJson(value);
    } catch {
      result.lose(hiddenValue(`The value of "${key}"`, "it cannot be read as JSON"));
    }
  }
  return draft.isNullable && typeof fields.type === "string" ? orNull(result) : result;
}

/** A discriminator in its version's form. A generated mapping is kept where the property is the same. */
export function discriminatorFor(given: unknown, generated: unknown, release: number): unknown {
  const object = typeof given === "string" ? { propertyName: given } : given;
  if (!isObject(object)) return given;
  if (release < 3) return object.propertyName;
  return isObject(generated) && generated.propertyName === object.propertyName ? { ...generated, ...object } : object;
}

/** A draft's keywords without its subschemas, for an attribute function to read. */
export function plainKeywords({ json }: Draft): Dict {
  return toJson(pick(json, (key) => !SUBSCHEMAS.has(key))) as Dict;
}

/** Merges a component's own fields over a draft: `properties` one by one, and `required` as a union. */
export function override(draft: Draft, fields: Dict, release: number): Draft {
  const { json } = draft;
  const overrides = { ...fields };
  if (fields.discriminator !== undefined) {
    overrides.discriminator = discriminatorFor(fields.discriminator, json.discriminator, release);
  }
  if (Array.isArray(fields.required) && Array.isArray(json.required)) {
    overrides.required = [...new Set([...json.required, ...fields.required])];
  }
  if (isDict(fields.properties) && isDict(json.properties)) {
    const generated = new Map(Object.entries(json.properties));
    for (const [key, given] of Object.entries(fields.properties)) {
      const field = generated.get(key);
      generated.set(key, field instanceof Draft && refines(given, field) ? override(field, given, release) : given);
    }
    overrides.properties = Object.fromEntries(generated);
  }
  if (Array.isArray(fields.allOf) && Array.isArray(json.allOf)) overrides.allOf = [...fields.allOf, ...json.allOf];
  let result = draft.with().declaredBy(fields);
  // To name the type of a nullable value is not to take null away.
  if (draft.isNullable && typeof fields.type === "string" && !json.anyOf) {
    result = orNull(result.with({ type: fields.type }));
    delete overrides.type;
  }
  result.overrides = overrides;
  return result;
}

/** Does the user's property add to the generated one? A reference, or another type, replaces it. */
function refines(given: unknown, generated: Draft): given is Dict {
  if (!isDict(given) || given.$ref !== undefined) return false;
  const isOpaque = !generated.ref && Object.keys(generated.json).every(isAnnotation);
  return given.type === undefined || isOpaque || typesOf(generated).includes(given.type as string);
}
