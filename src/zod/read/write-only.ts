// Decides which values are omitted from a response because they are `writeOnly`. The document generator and the code of
// `route()` that removes those values both use this file, so that the document matches what is sent.
import { metaOf } from "./meta.js";
import type { Node } from "./node.js";
import { holdsSameValue, insideOf, isNothing, reaches, type Step } from "./unwrap.js";

/**
 * A callback for the search function `reaches` that matches a `writeOnly` schema. The outermost `writeOnly` setting
 * wins. If one item of a tuple is `writeOnly`, the whole tuple matches, because removing only that item from a response
 * would shift the other items.
 */
const findWriteOnly: Step = (node) => {
  const declared = node.def.isWriteOnly ?? metaOf(node)?.writeOnly;
  if (declared !== undefined) return declared === true;
  return (holdsSameValue(node) || node.kind === "tuple") && node.children;
};

/** Tests whether at least some values of a schema are `writeOnly`, as in `z.union([secret, z.int()])`. */
export const mayBeWriteOnly = (node: Node): boolean => reaches(node, findWriteOnly);

/**
 * Tests whether all values of a schema are `writeOnly`. A null in the place of a secret counts as `writeOnly` too,
 * because sending it would reveal that no secret is set.
 */
export function isWriteOnly(node: Node, depth = 0): boolean {
  if (depth > 16 || !mayBeWriteOnly(node)) return false;
  if (metaOf(node)?.writeOnly || node.kind === "pipe") return true;
  const isHidden = (inner: Node): boolean => isWriteOnly(inner, depth + 1);
  return node.kind === "union"
    ? node.children.every((member) => isNothing(member) || isHidden(member))
    : node.children.some(isHidden);
}

const findNestedWriteOnly: Step = (node) => metaOf(node)?.writeOnly === true || insideOf(node);

/** Tests whether a schema contains a `writeOnly` schema at any depth. */
export const holdsWriteOnly = (node: Node): boolean => reaches(node, findNestedWriteOnly);

/**
 * Returns the object, record, array and tuple schemas that may describe a value. The search looks through wrappers,
 * pipes, unions and intersections.
 */
export function containersOf(schemas: Iterable<Node>): Node[] {
  const all = new Set(schemas);
  for (const node of all) if (holdsSameValue(node)) for (const inner of node.children) all.add(inner);
  return [...all].filter(({ kind }) => /^(?:object|record|array|tuple)$/.test(kind));
}
