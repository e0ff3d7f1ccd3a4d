// From Zod 4.3, an intersection rejects an unknown key only if every member does. `allOf` would let each strict
// member reject the other's keys, and nothing would match.

import { inexpressible, REFINEMENT } from "../findings.js";
import { defaultOf, isOptional } from "../read/absence.js";
import { ZOD3_RULES } from "../read/def.js";
import { fieldsOf } from "../read/fields.js";
import { admits } from "../read/fits.js";
import type { Node } from "../read/node.js";
import { holdsSameValue, insideOf, limitsKeys, listedValues, reaches, type Step } from "../read/unwrap.js";
import { containersOf, holdsWriteOnly, mayBeWriteOnly } from "../read/write-only.js";
import type { Context } from "./context.js";
import { readDefault } from "./defaults.js";
import { Draft } from "./draft.js";

export function intersectionDraft(given: Node, context: Context): Draft {
  const [one, other] = given.children as [Node, Node];
  const [left, right] = [sparing(one, [other], context), sparing(other, [one], context)];
  const node = left === one && right === other ? given : given.holding([left, right]);
  const opened = new Map<Node, Node>();
  const allOpened = (members: readonly Node[]): Draft => allOf(members.map((each) => context.use(open(each, opened))));
  const overruled = [overrules(right, left), overrules(left, right)];
  if (overruled.includes(true) && context.side === "output") {
    const loss = inexpressible("a member that another member's default does not fit");
    return allOpened(node.children.filter((_, index) => !overruled[index])).lose(loss);
  }
  if (!node.rules.sharesKeys || !isClosed(node)) return allOf(node.children.map((member) => context.use(member)));
  const members = leavesOf(node);
  if (!node.opened && members.every((member) => member.kind === "object" && isClosed(member))) {
    const shape = Object.fromEntries(fieldsOf(node, "input")?.fields ?? []);
    const catchall = node.make({ type: "never" });
    const merged = context.use(node.make({ type: "object", shape, catchall }, ZOD3_RULES));
    return members.some((member) => member.checks.length > 0) ? merged.lose(REFINEMENT) : merged;
  }
  const draft = allOpened(node.children);
  const isExact = members.some((member) => !isClosed(member)) && members.every((member) => isPlain(member));
  return isExact || node.opened ? draft : draft.lose(inexpressible("which unknown keys this intersection rejects"));
}

/** Schemas are compared this far down. */
const MOST_LEVELS = 12;

/** `node`, which no longer requires what a route strips from the same value for being `writeOnly` in one of `others`. */
export function sparing(node: Node, others: readonly Node[], context: Context, depth = 0): Node {
  if (depth > MOST_LEVELS || others.includes(node) || !others.some(holdsWriteOnly)) return node;
  const containers = containersOf(others);
  const children = node.children.map((child, index) => {
    if (holdsSameValue(node)) return sparing(child, others, context, depth + 1);
    const key = node.keys[index];
    const parts = containers.flatMap((each) =>
      key === undefined
        ? insideOf(each)
        : ((each.kind === "record" ? each.children[1] : (each.field(key) ?? each.rest)) ?? []),
    );
    const inner = sparing(child, parts, context, depth + 1);
    const isDropped = parts.some((part) => context.isStripped(part)) && !mayBeWriteOnly(child);
    return isDropped ? child.make({ type: "alias", innerType: inner, isWriteOnly: true }) : inner;
  });
  return children.every((child, index) => child === node.children[index]) ? node : node.holding(children);
}

/** Accepts what every member accepts. */
export function allOf(drafts: readonly Draft[]): Draft {
  const members = [...new Set(drafts.flatMap((draft) => draft.membersOf("allOf")))].filter((each) => !each.isOnly());
  return members.length > 1 ? new Draft({ allOf: members }) : (members[0] ?? new Draft({}));
}

/** Looking further into a long chain of intersections would take quadratic time. */
const MOST_PARTS = 64;

/** The objects and records that a member is made of. */
function partsOf(member: Node): Node[] {
  const nodes = new Set([member]);
  for (const node of nodes) {
    if (holdsSameValue(node) && nodes.size < MOST_PARTS) for (const child of node.children) nodes.add(child);
  }
  return [...nodes].filter(({ kind }) => kind === "object" || kind === "record");
}

/** Does `filler` add a default to the result that `other`, which never saw it, would reject? */
function overrules(filler: Node, other: Node): boolean {
  const rejects = (part: Node, key: string, field: Node): boolean => {
    const slot = part.kind === "record" ? part.children[1] : (part.field(key) ?? part.rest);
    if (slot?.kind === "never") return !part.rules.sharesKeys || slot !== part.rest;
    const source = slot && defaultOf(field);
    const value = source && readDefault(source).value;
    return slot !== undefined && value !== undefined && !admits(slot, value, "output");
  };
  const parts = partsOf(other);
  return partsOf(filler)
    .flatMap((part) => [...(fieldsOf(part, "input")?.fields ?? [])])
    .filter(([, field]) => isOptional(field, "input") && !isOptional(field, "output"))
    .some(([key, field]) => parts.some((part) => rejects(part, key, field)));
}

function leavesOf(intersection: Node): Node[] {
  const leaves: Node[] = [];
  const nodes = new Set(intersection.children);
  for (const node of nodes) {
    const isTransparent = node.kind === "intersection" || node.kind === "lazy" || node.kind === "readonly";
    if (!isTransparent || node.checks.length > 0) leaves.push(node);
    else for (const member of node.children) nodes.add(member);
  }
  return leaves;
}

/** Does opening this member change nothing but its unknown keys? In a union it changes which member matches. */
function isPlain(member: Node): boolean {
  return member.kind === "object" || member.kind === "record" || !isClosed(member);
}

/** May it reject a key for being unknown? */
const isClosed = (root: Node): boolean => reaches(root, closing);

const closing: Step = (node) => {
  if (holdsSameValue(node)) return node.children;
  if (node.opened) return false;
  if (node.kind === "object") return node.rest?.kind === "never";
  if (node.kind !== "record" || node.def.mode === "loose") return false;
  return listedValues(node.inner) !== undefined || (node.rules.sharesRecordKeys && limitsKeys(node));
};

function open(node: Node, opened: Map<Node, Node>): Node {
  if (!isClosed(node)) return node;
  const copy =
    opened.get(node) ??
    node.holding(holdsSameValue(node) ? node.children.map((each) => open(each, opened)) : node.children, true);
  opened.set(node, copy);
  return copy;
}
