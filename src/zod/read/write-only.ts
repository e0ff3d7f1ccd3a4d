// Which values a route leaves out of a response. The document and the servers both go by this.
import { metaOf } from "./meta.js";
import type { Node } from "./node.js";
import { holdsSameValue, insideOf, isNothing, reaches, type Step } from "./unwrap.js";

/** A tuple cannot do without one of its items, so it is left out with it. The outermost `writeOnly` wins. */
const leavesOut: Step = (node) => {
  const said = node.def.isWriteOnly ?? metaOf(node)?.writeOnly;
  if (said !== undefined) return said === true;
  return (holdsSameValue(node) || node.kind === "tuple") && node.children;
};

/** Are some values of this schema left out, as those of one member in `z.union([secret, z.int()])` are? */
export const mayBeWriteOnly = (node: Node): boolean => reaches(node, leavesOut);

/** Are all its values left out? A null that stands in for a secret is too, or it would tell that there is none. */
export function isWriteOnly(node: Node, depth = 0): boolean {
  if (depth > 16 || !mayBeWriteOnly(node)) return false;
  if (metaOf(node)?.writeOnly || node.kind === "pipe") return true;
  const isHidden = (inner: Node): boolean => isWriteOnly(inner, depth + 1);
  return node.kind === "union"
    ? node.children.every((member) => isNothing(member) || isHidden(member))
    : node.children.some(isHidden);
}

const holdsOne: Step = (node) => metaOf(node)?.writeOnly === true || insideOf(node);

/** Is anything left out, at any depth? */
export const holdsWriteOnly = (node: Node): boolean => reaches(node, holdsOne);

/** The objects, records and lists that may describe a value, behind wrappers, pipes, unions and intersections. */
export function containersOf(schemas: Iterable<Node>): Node[] {
  const all = new Set(schemas);
  for (const node of all) if (holdsSameValue(node)) for (const inner of node.children) all.add(inner);
  return [...all].filter(({ kind }) => /^(?:object|record|array|tuple)$/.test(kind));
}
