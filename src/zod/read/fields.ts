import type { Side } from "../../openapi/walker.js";
import { append } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { isOptional } from "./absence.js";
import { ZOD3_RULES } from "./def.js";
import { type Node, WRAPPERS } from "./node.js";
import { inputOf, isAnything, isNothing, listedValues, outputOf } from "./unwrap.js";

interface Fields {
  fields: Map<string, Node>;
  /** False if the fields do not describe the whole schema, because it has a refinement, a union or a catchall. */
  isWhole: boolean;
}

const MAX_STEPS = 100_000;

/**
 * Returns the fields of an object schema, looking through wrappers, pipes, intersections and unions. The result is
 * undefined if the schema does not describe an object.
 */
export function fieldsOf(root: Node, side: Side): Fields | undefined {
  let isWhole = true;
  let steps = 0;

  const read = (node: Node): Map<string, Node> | undefined => {
    if (++steps > MAX_STEPS) throw new APISpecError("its unions and intersections have too many parts. Simplify it");
    if (node.checks.some(({ _zod }) => !/^(?:describe|meta)$/.test(_zod.def.check))) isWhole = false;
    if (WRAPPERS.has(node.kind)) return read(node.inner);
    if (node.kind === "object") {
      if (node.rest && !isAnything(node.rest)) isWhole = false;
      const { keys, children } = node;
      const fields = new Map<string, Node>();
      for (const key of keys) fields.set(key, children[fields.size] as Node);
      return fields;
    }
    if (node.kind === "pipe") {
      const [first, last] = [inputOf(node), outputOf(node)];
      if (first !== last && last.kind !== "transform") isWhole = false;
      return side === "input" ? read(first) : (read(last) ?? read(first));
    }
    if (node.kind === "record") {
      isWhole = false;
      const [key, value] = node.children as [Node, Node];
      const names = listedValues(key);
      return names && new Map(names.map((name) => [String(name), node.def.partial ? optional(value) : value]));
    }
    if (node.kind !== "union" && node.kind !== "intersection") return undefined;
    const members = node.children.filter((member) => !isNothing(member));
    const all = members.map(read).filter((fields) => fields !== undefined);
    if (all.length < members.length || (node.kind === "union" && all.length > 1)) isWhole = false;
    return all.length > 0 ? join(all, node.kind) : undefined;
  };

  const fields = read(root);
  return fields && { fields, isWhole };
}

export const optional = (node: Node): Node => node.make({ type: "optional", innerType: node });

/**
 * Merges the fields of the members of a union or an intersection. In a union, a field that some member lacks is
 * optional.
 */
function join(all: Map<string, Node>[], kind: string): Map<string, Node> {
  const variants = new Map<string, Node[]>();
  for (const fields of all) {
    for (const [key, field] of fields) append(variants, key, field);
  }
  const joined = new Map<string, Node>();
  for (const [key, fields] of variants) {
    const field = kind === "union" ? either([...new Set(fields)]) : fields.reduce(both);
    joined.set(key, kind === "union" && fields.length < all.length ? optional(field) : field);
  }
  return joined;
}

function either(options: Node[]): Node {
  const [first] = options as [Node];
  if (options.length === 1) return first;
  const union = first.make({ type: "union", options });
  const isTag = options.every(({ kind }) => kind === "literal" || kind === "enum");
  return isTag ? first.make({ type: "literal", values: listedValues(union) }) : union;
}

function both(left: Node, right: Node): Node {
  if (left === right) return left;
  // Each member of the outer intersection parses this field separately, so a key inside the field that one schema
  // rejects is an error even if the other schema allows it. Zod 3's intersections work that way, hence `ZOD3_RULES`.
  const field = left.make({ type: "intersection", left, right }, ZOD3_RULES);
  return isOptional(left, "output") && isOptional(right, "output") ? optional(field) : field;
}
