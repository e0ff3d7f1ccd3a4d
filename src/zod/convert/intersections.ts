// From Zod 4.3, an intersection rejects an unknown key only if every member does. `allOf` would let each strict
// member reject the other's keys, and nothing would match.
import { inexpressible, REFINEMENT } from "../losses.js";
import { ZOD3_RULES } from "../read/def.js";
import { fieldsOf } from "../read/fields.js";
import { type Node, WRAPPERS } from "../read/node.js";
import { listedValues, QUESTION, reaches } from "../read/questions.js";
import type { Context } from "./context.js";
import { Draft } from "./draft.js";

export function intersectionDraft(node: Node, context: Context): Draft {
  if (!node.rules.sharesKeys || !isClosed(node)) return allOf(node.children.map((member) => context.use(member)));
  const members = leavesOf(node);
  if (!node.opened && members.every((member) => member.kind === "object" && isClosed(member))) {
    const shape = Object.fromEntries(fieldsOf(node, "input")?.fields ?? []);
    const merged = context.use(
      node.make({ type: "object", shape, catchall: node.make({ type: "never" }) }, ZOD3_RULES),
    );
    return members.some((member) => member.checks.length > 0) ? merged.lose(REFINEMENT) : merged;
  }
  const opened = new Map<Node, Node>();
  const draft = allOf(node.children.map((member) => context.use(open(member, opened))));
  const isExact = members.some((member) => !isClosed(member)) && members.every((member) => isPlain(member));
  return isExact || node.opened ? draft : draft.lose(inexpressible("which unknown keys this intersection rejects"));
}

/** Accepts what every member accepts. */
export function allOf(drafts: readonly Draft[]): Draft {
  const members = drafts.flatMap((draft) => (draft.isOnly("allOf") ? (draft.json.allOf as Draft[]) : [draft]));
  const binding = [...new Set(members)].filter((member) => !(member instanceof Draft && member.isOnly()));
  const [first] = binding;
  if (binding.length === 1 && first instanceof Draft) return first;
  return new Draft(first ? { allOf: binding } : {});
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

/** The schemas that are given the same value as this one, or its result. */
function sameValue(node: Node): boolean {
  return WRAPPERS.has(node.kind) || node.kind === "union" || node.kind === "intersection" || node.kind === "pipe";
}

/** May it reject a key for being unknown? */
function isClosed(root: Node): boolean {
  return reaches(root, QUESTION.closed, (node) => {
    if (sameValue(node)) return node.children;
    if (node.opened) return false;
    if (node.kind === "object") return node.rest?.kind === "never";
    if (node.kind !== "record" || node.def.mode === "loose") return false;
    const key = node.inner;
    return (
      listedValues(key) !== undefined ||
      (node.rules.sharesRecordKeys && (key.kind !== "string" || key.checks.length > 0))
    );
  });
}

function open(node: Node, opened: Map<Node, Node>): Node {
  if (!isClosed(node)) return node;
  const copy =
    opened.get(node) ?? node.open(sameValue(node) ? node.children.map((each) => open(each, opened)) : node.children);
  opened.set(node, copy);
  return copy;
}
