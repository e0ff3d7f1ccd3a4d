// A value may fit several members of a union. The one that names most of its fields is tried first.
import { type Dict, isObject } from "../../support/dict.js";
import type { Node } from "../../zod/read/node.js";
import { unwrap } from "../../zod/read/unwrap.js";
import { perNode } from "../cache.js";

/** It only sets the order of trials, so a few levels and a list's first item will do. */
const DEPTH = 4;

const viewOf = perNode((schema) => {
  const node = unwrap(schema, "output");
  return { kind: node.kind, keys: node.keys, children: node.children };
});

function fieldsNamed(node: Node, value: unknown, depth: number): number {
  if (depth === 0 || typeof value !== "object" || value === null) return 0;
  const { kind, keys, children } = viewOf(node);
  const inside = (child: Node, part: unknown): number => fieldsNamed(child, part, depth - 1);
  if (kind === "array") return inside(children[0] as Node, (value as unknown[])[0]);
  if (kind === "union") return Math.max(0, ...children.map((member) => inside(member, value)));
  if (kind === "intersection") return children.reduce((sum, member) => sum + inside(member, value), 0);
  return keys.reduce((sum, key, index) => {
    const part = (value as Dict)[key];
    return part === undefined ? sum : sum + 1 + inside(children[index] as Node, part);
  }, 0);
}

function takesOtherKeys(member: Node): boolean {
  const { kind, rest } = unwrap(member, "output");
  return kind === "record" || (kind === "object" && rest !== undefined && rest.kind !== "never");
}

/** The members that are ranked. One that takes any key keeps its place, or it would send what an earlier one hides. */
export const rivalsOf = perNode((union): Node[] => {
  const open = union.children.findIndex(takesOtherKeys);
  const closed = open < 0 ? union.children : union.children.slice(0, open);
  const rivals = closed.filter((member) => /^(?:object|array|union|intersection)$/.test(viewOf(member).kind));
  return union.def.discriminator === undefined && rivals.length > 1 ? rivals : [];
});

export function ranked<T extends { node: Node; isRival: boolean }>(members: T[], value: unknown): T[] {
  if (!isObject(value) && !Array.isArray(value)) return members;
  return members
    .map((member) => ({ member, count: member.isRival ? fieldsNamed(member.node, value, DEPTH) : 0 }))
    .sort((a, b) => b.count - a.count)
    .map(({ member }) => member);
}
