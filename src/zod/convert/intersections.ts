// Converts intersections. Since Zod 4.3, an intersection rejects an unknown key only if every member rejects it. In a
// plain `allOf`, each strict member would reject the other member's keys, and no value would be valid. So strict
// members are either merged into one object, or "opened", which means changed to allow unknown keys.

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
  const [left, right] = [inheritWriteOnly(one, [other], context), inheritWriteOnly(other, [one], context)];
  const node = left === one && right === other ? given : given.holding([left, right]);
  const opened = new Map<Node, Node>();
  const allOpened = (members: readonly Node[]): Draft => allOf(members.map((each) => context.use(open(each, opened))));
  const rejectsDefault = [addsInvalidDefault(right, left), addsInvalidDefault(left, right)];
  if (rejectsDefault.includes(true) && context.side === "output") {
    const loss = inexpressible("a member of an intersection that rejects another member's default");
    return allOpened(node.children.filter((_, index) => !rejectsDefault[index])).lose(loss);
  }
  if (!node.rules.sharesKeys || !rejectsUnknownKeys(node))
    return allOf(node.children.map((member) => context.use(member)));
  const members = flattenMembers(node);
  if (!node.opened && members.every((member) => member.kind === "object" && rejectsUnknownKeys(member))) {
    const shape = Object.fromEntries(fieldsOf(node, "input")?.fields ?? []);
    const catchall = node.make({ type: "never" });
    const merged = context.use(node.make({ type: "object", shape, catchall }, ZOD3_RULES));
    return members.some((member) => member.checks.length > 0) ? merged.lose(REFINEMENT) : merged;
  }
  const draft = allOpened(node.children);
  const isExact =
    members.some((member) => !rejectsUnknownKeys(member)) && members.every((member) => isSafeToOpen(member));
  return isExact || node.opened ? draft : draft.lose(inexpressible("which unknown keys this intersection rejects"));
}

/** The greatest depth to which `inheritWriteOnly` compares schemas. */
const MAX_LEVELS = 12;

/**
 * Returns `node` with a field marked `writeOnly` wherever one of `others`, which describe the same value, marks that
 * field. `route()` omits such a field from the response, so `node` must not require it.
 */
export function inheritWriteOnly(node: Node, others: readonly Node[], context: Context, depth = 0): Node {
  if (depth > MAX_LEVELS || others.includes(node) || !others.some(holdsWriteOnly)) return node;
  const containers = containersOf(others);
  const children = node.children.map((child, index) => {
    if (holdsSameValue(node)) return inheritWriteOnly(child, others, context, depth + 1);
    const key = node.keys[index];
    const parts = containers.flatMap((each) =>
      key === undefined
        ? insideOf(each)
        : ((each.kind === "record" ? each.children[1] : (each.field(key) ?? each.rest)) ?? []),
    );
    const inner = inheritWriteOnly(child, parts, context, depth + 1);
    const isDropped = parts.some((part) => context.isStripped(part)) && !mayBeWriteOnly(child);
    return isDropped ? child.make({ type: "alias", innerType: inner, isWriteOnly: true }) : inner;
  });
  return children.every((child, index) => child === node.children[index]) ? node : node.holding(children);
}

/** Returns a schema that accepts a value only if all of the schemas in `drafts` accept it. */
export function allOf(drafts: readonly Draft[]): Draft {
  const members = [...new Set(drafts.flatMap((draft) => draft.membersOf("allOf")))].filter((each) => !each.isOnly());
  return members.length > 1 ? new Draft({ allOf: members }) : (members[0] ?? new Draft({}));
}

/** Limits the search in `partsOf`, which would otherwise take quadratic time on a long chain of intersections. */
const MAX_PARTS = 64;

/** Returns the objects and records in a member of an intersection, looking through wrappers, unions and pipes. */
function partsOf(member: Node): Node[] {
  const nodes = new Set([member]);
  for (const node of nodes) {
    if (holdsSameValue(node) && nodes.size < MAX_PARTS) for (const child of node.children) nodes.add(child);
  }
  return [...nodes].filter(({ kind }) => kind === "object" || kind === "record");
}

/**
 * Tests whether the member `filler` adds a default value that the member `other` would reject. Zod parses the input
 * with each member separately, so such a default reaches the output without being validated by `other`.
 */
function addsInvalidDefault(filler: Node, other: Node): boolean {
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

function flattenMembers(intersection: Node): Node[] {
  const leaves: Node[] = [];
  const nodes = new Set(intersection.children);
  for (const node of nodes) {
    const isTransparent = node.kind === "intersection" || node.kind === "lazy" || node.kind === "readonly";
    if (!isTransparent || node.checks.length > 0) leaves.push(node);
    else for (const member of node.children) nodes.add(member);
  }
  return leaves;
}

/**
 * Tests whether a member of an intersection can be changed to allow unknown keys with no other effect. If the member is
 * a union, that change can alter which of the union's options matches.
 */
function isSafeToOpen(member: Node): boolean {
  return member.kind === "object" || member.kind === "record" || !rejectsUnknownKeys(member);
}

/** Tests whether a schema may reject an object because of an unknown key. */
const rejectsUnknownKeys = (root: Node): boolean => reaches(root, findStrictKeys);

const findStrictKeys: Step = (node) => {
  if (holdsSameValue(node)) return node.children;
  if (node.opened) return false;
  if (node.kind === "object") return node.rest?.kind === "never";
  if (node.kind !== "record" || node.def.mode === "loose") return false;
  return listedValues(node.inner) !== undefined || (node.rules.sharesRecordKeys && limitsKeys(node));
};

/** Returns a copy of a schema that allows unknown keys. `opened` caches the copies. */
function open(node: Node, opened: Map<Node, Node>): Node {
  if (!rejectsUnknownKeys(node)) return node;
  const copy =
    opened.get(node) ??
    node.holding(holdsSameValue(node) ? node.children.map((each) => open(each, opened)) : node.children, true);
  opened.set(node, copy);
  return copy;
}
