// A response's value may fit several members of a union. This says which are tried, and in what order.
import type { Dict } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { hasTagsOf } from "../../zod/read/fits.js";
import { isFile } from "../../zod/read/media-types.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { insideOf, isAnything, keepsOtherKeys, outputOf, reaches, type Step, unwrap } from "../../zod/read/unwrap.js";
import { containersOf, holdsWriteOnly, isWriteOnly } from "../../zod/read/write-only.js";
import { plainOf } from "./json.js";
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

/** The members of a union, with those of the unions among them. Any other schema is its own only member. */
const leavesOf = perNode((schema): Node[] => {
  const isSplit = (node: Node): boolean => shapeOf(node).kind === "union" && !isWriteOnly(node);
  const all = new Set([schema]);
  for (const node of all) if (isSplit(node)) for (const member of shapeOf(node).children) all.add(member);
  return [...all].filter((node) => !isSplit(node));
});

/** It may send what it is given, with nothing stripped. */
export const isUnchecked = perNode((schema) =>
  leavesOf(schema)
    .map(shapeOf)
    .some(({ node, kind }) => kind === "transform" || isAnything(node) || (kind === "custom" && !isFile(node))),
);

const refusesKeys: Step = (node) => node.rest?.kind === "never" || insideOf(node);

export const holdsUnchecked = perNode((node) => reaches(node, leadsToUnchecked));

const leadsToUnchecked: Step = (node) => isUnchecked(node) || (node.kind === "pipe" ? outputOf(node) : insideOf(node));

/** The keys that a schema names in its first few levels. */
const keysIn = perNode((schema) => {
  let level = containersOf([schema]);
  const keys = new Set<string>();
  for (let depth = 0; depth < DEPTH; depth++, level = containersOf(level.flatMap(insideOf))) {
    for (const key of level.flatMap((node) => node.keys)) keys.add(key);
  }
  return keys;
});

function hasKey(value: unknown, test: (key: string) => boolean, depth = DEPTH): boolean {
  if (depth === 0 || typeof value !== "object" || value === null) return false;
  if (!Array.isArray(value) && Object.keys(value).some(test)) return true;
  const parts = Object.values(value).filter((part) => typeof part === "object");
  return parts.slice(0, ITEMS).some((part) => hasKey(part, test, depth - 1));
}

/** Would `other` send, unchecked, what is more likely a faulty value of `checked`, with all that `checked` strips? */
function wouldExpose(other: Node, checked: Node, value: unknown, depth = DEPTH): boolean {
  if (depth === 0 || typeof value !== "object" || value === null || !holdsUnchecked(other)) return false;
  if (shapeOf(other).node === shapeOf(checked).node) return false;
  const exposesOneOf = (union: Node, leaf: Node): boolean =>
    leavesOf(union).some((rival) => rival !== leaf && leafExposes(leaf, rival, value, depth));
  // A union passes over a member that would expose another of its own.
  return leavesOf(other).some(
    (leaf) => hasTagsOf(leaf, value) && exposesOneOf(checked, leaf) && !exposesOneOf(other, leaf),
  );
}

function leafExposes(other: Node, checked: Node, value: object, depth: number): boolean {
  if (!holdsUnchecked(other) || isUnchecked(checked)) return false;
  const [theirs, ours] = [shapeOf(other), shapeOf(checked)];
  // Items have no keys to go by.
  const hidesItems = /array|tuple|record/.test(ours.kind) && holdsWriteOnly(checked);
  if (hidesItems && isUnchecked(other) && Array.isArray(value) === (ours.kind !== "record")) return true;
  // Nothing is known of what a transform makes of a text or a number, so any object is in doubt.
  const isOpaque = theirs.kind === "transform" && containersOf([other]).length === 0;
  if (isOpaque) return containersOf([checked]).length > 0 && hasKey(value, () => true);
  if (!hasTagsOf(checked, value)) return false;
  if (isUnchecked(other)) return hasKey(value, (key) => keysIn(checked).has(key));
  const inPart = (a: Node | undefined, b: Node | undefined, part: unknown): boolean =>
    a !== undefined && b !== undefined && wouldExpose(a, b, part, depth - 1);
  if (theirs.kind !== ours.kind) return false;
  if (ours.kind !== "object")
    return Object.values(value).some((part) => inPart(theirs.children.at(-1), ours.children.at(-1), part));
  const parts = value as Dict;
  const isComplete = ours.keys.every(
    (key, at) => parts[key] !== undefined || isOptional(ours.children[at] as Node, "output"),
  );
  return isComplete && ours.keys.some((key, at) => inPart(theirs.node.field(key), ours.children[at], parts[key]));
}

type Fits = (node: Node, value: unknown) => boolean;

/** Gives the members to try for a value, or `HIDDEN` if it fits one that is `writeOnly`. */
export function membersToTry(union: Node): (value: unknown, fits: Fits) => Node[] | typeof HIDDEN {
  const hidden = union.children.flatMap(leavesOf).filter((member) => isWriteOnly(member));
  const visible = union.children.filter((member) => !isWriteOnly(member));
  const checked = visible.filter((member) => !isUnchecked(member));
  const unchecked = visible.filter(isUnchecked);
  // One that takes any key keeps its place, as do those behind it, or it would send what an earlier one strips.
  const rivals = checked.filter(
    (_, index) => !checked.slice(0, index + 1).some((member) => keepsOtherKeys(shapeOf(member).node)),
  );
  const strict = checked.filter((member) => reaches(member, refusesKeys));
  const hiding = checked.filter(holdsWriteOnly);

  return (value, fits) => {
    if (hidden.some((member) => value === undefined || fits(member, value))) return HIDDEN;
    if (typeof value !== "object" || value === null) {
      // A secret that fails its checks is still one.
      return hidden.some((member) => shapeOf(member).kind === typeof value) ? checked : [...checked, ...unchecked];
    }
    const tagged = checked.filter((member) => hasTagsOf(member, value));
    const isScalar = tagged.length > 1 && typeof plainOf(value) !== "object";
    const rankOf = (member: Node): number => {
      // An ORM's id is meant for `z.string()`, though it would pass for an object with optional fields.
      if (isScalar && containersOf([member]).length > 0) return -1;
      // Zod would pass over a strict object that does not know a key.
      if (strict.includes(member) && !fits(member, value)) return -1 / (1 + fieldsNamed(member, value));
      return rivals.includes(member) ? fieldsNamed(member, value) + (hiding.includes(member) ? 0.5 : 0) : 0;
    };
    const ranks = new Map(tagged.length > 1 ? tagged.map((member) => [member, rankOf(member)]) : []);
    tagged.sort((a, b) => (ranks.get(b) ?? 0) - (ranks.get(a) ?? 0));
    const isSafe = (member: Node): boolean =>
      !union.children.some((other) => other !== member && wouldExpose(member, other, value));
    return [...tagged, ...unchecked].filter(isSafe);
  };
}
