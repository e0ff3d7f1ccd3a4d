// Follows a request's value through its schema before Zod has parsed it. All members of a union are followed at once,
// because trying each in turn takes exponential time on a recursive union.

import { type Dict, own } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { hasTagsOf } from "../../zod/read/fits.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { holdsSameValue } from "../../zod/read/unwrap.js";

/**
 * Lists the schemas inside the unions, intersections and wrappers (such as `.optional()`) of `root`. For `a.pipe(b)`,
 * `stepsOf` chooses whether to follow `a`, `b` or neither.
 */
export function membersOf(root: Node, stepsOf: (pipe: Node) => Node[]): Node[] {
  const all = new Set([root]);
  for (const node of all) {
    if (holdsSameValue(node)) for (const inner of node.kind === "pipe" ? stepsOf(node) : node.children) all.add(inner);
  }
  return [...all].filter((node) => !holdsSameValue(node));
}

const requiredKeysOf = perNode(({ keys, children }) =>
  keys.filter((_, at) => !isOptional(children[at] as Node, "input")),
);

/**
 * Returns false if an object schema is certain to reject `value`, because a discriminator field such as `type` has
 * another value, or a required key is absent.
 */
export const mayMatch = (node: Node, value: Dict): boolean =>
  hasTagsOf(node, value) && requiredKeysOf(node).every((key) => own(value, key) !== undefined);

/**
 * Filters out the union members that are certain to reject this object. If every member rejects the object, all are
 * kept, so that a valid date string in it is still converted to a `Date` and is not reported as an error.
 */
export function candidatesFor(value: Dict, members: Node[]): Node[] {
  if (members.length < 2) return members;
  const candidates = members.filter((node) => node.kind !== "object" || mayMatch(node, value));
  return candidates.some(({ kind }) => kind === "object" || kind === "record") ? candidates : members;
}

/** The schema that an object or a record has for one key. */
export function fieldAt(node: Node, key: string): Node | undefined {
  if (node.kind === "record") return node.children[1];
  return node.kind === "object" ? (node.field(key) ?? node.rest) : undefined;
}

/** The schema that an array or a tuple has for one item. */
export function itemAt(node: Node, index: number): Node | undefined {
  if (node.kind === "array") return node.inner;
  return node.kind === "tuple" ? (node.children[index] ?? node.rest) : undefined;
}
