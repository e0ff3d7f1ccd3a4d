// A response's value may fit several members of a union. This says which are tried, and in what order.
import { type Dict, isObject } from "../../support/dict.js";
import { hasTagsOf } from "../../zod/read/fits.js";
import { isFile } from "../../zod/read/media-types.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { insideOf, isAnything, reaches, type Step, unwrap } from "../../zod/read/unwrap.js";
import { containersOf, holdsWriteOnly, isWriteOnly } from "../../zod/read/write-only.js";
import { HIDDEN } from "./write-only.js";

const shapeOf = perNode((schema) => {
  const node = unwrap(schema, "output");
  return { node, kind: node.kind, keys: node.keys, children: node.children };
});

/** A few levels, and a few items of a list, are enough to tell which member a value is meant for. */
const [DEPTH, ITEMS] = [4, 3];

/** How many of the value's fields the schema names. */
function fieldsNamed(schema: Node, value: unknown, depth = DEPTH): number {
  if (depth === 0 || typeof value !== "object" || value === null) return 0;
  const { kind, keys, children } = shapeOf(schema);
  const inside = (child: Node, part: unknown): number => fieldsNamed(child, part, depth - 1);
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  if (kind === "union") return Math.max(0, ...children.map((member) => inside(member, value)));
  if (kind === "intersection") return sum(children.map((member) => inside(member, value)));
  if (kind === "array" && Array.isArray(value))
    return sum(value.slice(0, ITEMS).map((item) => inside(children[0] as Node, item)));
  const parts = keys.map((key) => (value as Dict)[key]);
  return sum(parts.map((part, index) => (part === undefined ? 0 : 1 + inside(children[index] as Node, part))));
}

/** It sends what it is given, with nothing stripped. */
export function isUnchecked(schema: Node): boolean {
  const { node, kind, children } = shapeOf(schema);
  if (kind === "union") return children.some(isUnchecked);
  return kind === "transform" || isAnything(node) || (kind === "custom" && !isFile(node));
}

function takesOtherKeys(member: Node): boolean {
  const { kind, rest } = shapeOf(member).node;
  return kind === "record" || (kind === "object" && rest !== undefined && rest.kind !== "never");
}

const refusesKeys: Step = (node) => node.rest?.kind === "never" || insideOf(node);

/** Is this value more likely a faulty one of `checked` than an output of `unchecked`? */
function isMeantFor(checked: Node, unchecked: Node, value: unknown): boolean {
  const isOfType = ({ kind }: Node): boolean => (/array|tuple/.test(kind) ? Array.isArray(value) : isObject(value));
  const { kind, node } = shapeOf(unchecked);
  if (!containersOf([checked]).some(isOfType)) return false;
  // Nothing is known of a transform's output. `z.any()` and `z.custom()` do say that they take other objects.
  if (kind !== "custom" && !isAnything(node)) return true;
  return Array.isArray(value) ? value.some(isObject) : fieldsNamed(checked, value) > 0;
}

type Fits = (node: Node, value: unknown) => boolean;

/** Gives the members to try for a value, or `HIDDEN` if it fits one that is `writeOnly`. */
export function membersToTry(union: Node): (value: unknown, fits: Fits) => Node[] | typeof HIDDEN {
  const hidden = union.children.filter((member) => isWriteOnly(member));
  const visible = union.children.filter((member) => !hidden.includes(member));
  const checked = visible.filter((member) => !isUnchecked(member));
  const unchecked = visible.filter(isUnchecked);
  // One that takes any key keeps its place, as do those behind it, or it would send what an earlier one strips.
  const rivals = checked.filter((_, index) => !checked.slice(0, index + 1).some(takesOtherKeys));
  const strict = checked.filter((member) => reaches(member, refusesKeys));
  const hiding = checked.filter(holdsWriteOnly);

  return (value, fits) => {
    if (hidden.some((member) => value === undefined || fits(member, value))) return HIDDEN;
    if (typeof value !== "object" || value === null) return [...checked, ...unchecked];
    const tagged = checked.filter((member) => hasTagsOf(member, value));
    const rankOf = (member: Node): number => {
      // Zod would pass over a strict object that does not know a key.
      if (strict.includes(member) && !fits(member, value)) return -1 / (1 + fieldsNamed(member, value));
      return rivals.includes(member) ? fieldsNamed(member, value) + (hiding.includes(member) ? 0.5 : 0) : 0;
    };
    const ranks = new Map(tagged.length > 1 ? tagged.map((member) => [member, rankOf(member)]) : []);
    tagged.sort((a, b) => (ranks.get(b) ?? 0) - (ranks.get(a) ?? 0));
    const isFree = (last: Node): boolean => ![...hidden, ...checked].some((other) => isMeantFor(other, last, value));
    return [...tagged, ...unchecked.filter(isFree)];
  };
}
