import { type Dict, pick } from "../../support/dict.js";
import type { Class, TypeMappings } from "../options.js";
import type { Node } from "../read/node.js";
import { unwrap } from "../read/unwrap.js";
import type { Context } from "./context.js";
import { overlap } from "./declared-types.js";
import { Draft, isAnnotation } from "./draft.js";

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
