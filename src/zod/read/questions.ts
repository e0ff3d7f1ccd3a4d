// Facts about a schema that are needed without converting it, or before.
import type { Side } from "../../openapi/walker.js";
import { MAX_DEPTH } from "../../support/limits.js";
import { type Node, WRAPPERS } from "./node.js";

/** Answers for one node, or names the nodes that the answer depends on. One "yes" among them is a "yes". */
type Step = (node: Node) => boolean | Node | readonly Node[];

/** A schema that makes new schemas for ever has no end to search to. Its conversion reports it. */
const MAX_SEARCH = 30_000;

/** The bit of `Node.ruledOut` that each question owns. */
export const QUESTION = { file: 1, closed: 2, inexact: 4, strips: 8, firstAbsence: 16 };

/** Searches without recursion, since named schemas form cycles and long chains, and visits no node twice. */
export function reaches(root: Node, bit: number, step: Step): boolean {
  let next = root.ruledOut & bit ? false : step(root);
  if (typeof next === "boolean") return next;
  root.ruledOut |= bit;
  const visited = [root];
  const pending: Node[] = [];
  let found = true;
  try {
    while (next !== true) {
      if (Array.isArray(next)) for (const node of next) pending.push(node);
      else if (next) pending.push(next as Node);
      const node = pending.pop();
      if (!node || visited.length > MAX_SEARCH) {
        found = false;
        break;
      }
      next = node.ruledOut & bit ? false : step(node);
      if (typeof next === "boolean") continue;
      node.ruledOut |= bit;
      visited.push(node);
    }
    return found;
  } finally {
    if (found) for (const node of visited) node.ruledOut &= ~bit;
  }
}

export function isAnything(node: Node): boolean {
  return node.kind === "any" || node.kind === "unknown";
}

export function isCodec(node: Node): boolean {
  return node.def.reverseTransform !== undefined;
}

/** The end of a pipe that says what a request holds. A preprocess, or `z.unknown()`, leaves that to what follows. */
export function inputOf(pipe: Node): Node {
  const [first, second] = pipe.children as [Node, Node];
  return !isCodec(pipe) && (first.kind === "transform" || isAnything(first)) ? second : first;
}

/** The end of a pipe that says what a response holds. A codec is sent in its encoded form. */
export function outputOf(pipe: Node): Node {
  return pipe.children[isCodec(pipe) ? 0 : 1] as Node;
}

/** The schema inside all wrappers and pipes. */
export function unwrap(node: Node, side: Side): Node {
  let inner = node;
  for (let depth = 0; depth < MAX_DEPTH && (WRAPPERS.has(inner.kind) || inner.kind === "pipe"); depth++) {
    inner = inner.kind !== "pipe" ? inner.inner : side === "input" ? inputOf(inner) : outputOf(inner);
  }
  return inner;
}

/** It lets a key be absent, but does not parse `undefined`. */
function isExactOptional(node: Node): boolean {
  return node.internals?.traits?.has("$ZodExactOptional") === true;
}

function absence(side: Side, always: boolean): Step {
  return (node) => {
    const lenient = always || node.rules.absentIsUndefined;
    switch (node.kind) {
      case "optional":
        if (side === "output" && node.rules.keepsDefaults && defaultOf(node)?.kind === "default") return false;
        return !always || !isExactOptional(node) || node.inner;
      case "default":
      case "prefault":
        return side === "input";
      case "catch":
        return side === "input" || (always ? node.inner : isOptional(node.inner, side, true));
      case "nonoptional":
        return side === "input" && lenient && defaultOf(node.inner) !== undefined;
      case "undefined":
      case "void":
        return lenient || side === "output";
      case "literal":
        return (lenient || side === "output") && node.values.includes(undefined);
      case "any":
      case "unknown":
        return lenient;
      case "transform":
        return side === "input";
      case "success":
        return side === "input" && lenient && node.inner;
      case "union":
        // A default lets the key be absent, and then an earlier member may take the undefined.
        return side === "output" && !always && node.children.some(defaultOf)
          ? isOptional(node, side, true)
          : node.children;
      case "intersection":
        // Right to left: a chain of `.and()` grows to the left.
        return lenient && node.children.toReversed().every((member) => isOptional(member, side, always));
      case "pipe":
        if (side === "input" && isExactOptional(node.inner))
          return outputOf(node).kind === "optional" || node.inner.inner;
        if (side === "input") return (lenient || !isAnything(node.inner)) && inputOf(node);
        // A transform is taken to keep an absent value absent.
        return outputOf(node).kind === "transform" ? node.inner : outputOf(node);
      default:
        return WRAPPERS.has(node.kind) && node.inner;
    }
  };
}

const ABSENCE = [false, true].flatMap((always) => [absence("input", always), absence("output", always)]);

/** May this field be left out? With `ifUndefinedParses`, as a record judges it in every release of Zod. */
export function isOptional(node: Node, side: Side, ifUndefinedParses = false): boolean {
  const variant = (ifUndefinedParses ? 2 : 0) + (side === "input" ? 0 : 1);
  return reaches(node, QUESTION.firstAbsence << variant, ABSENCE[variant] as Step);
}

/** The `default` or `prefault` that stands in for this field when it is left out. */
export function defaultOf(field: Node): Node | undefined {
  let node = field;
  for (
    let depth = 0;
    depth < MAX_DEPTH && WRAPPERS.has(node.kind) && node.kind !== "nonoptional";
    depth++, node = node.inner
  ) {
    if (node.kind === "default" || node.kind === "prefault") return node;
  }
  return undefined;
}

export function isFile(node: Node): boolean {
  if (node.kind !== "custom") return node.kind === "file";
  const type = node.bag("Class");
  return typeof Blob === "function" && typeof type === "function" && (type === Blob || type.prototype instanceof Blob);
}

/** Is there a file anywhere in what a request holds? */
export function holdsFile(root: Node, isFile: (node: Node) => boolean): boolean {
  return reaches(root, QUESTION.file, (node) => {
    if (isFile(node)) return true;
    if (WRAPPERS.has(node.kind) || node.kind === "array") return node.inner;
    return node.kind === "pipe" ? inputOf(node) : node.children.length > 0 && node.children;
  });
}

/** The JSON values of a schema that lists them all: an enum, a literal, or a union of those. */
export function listedValues(node: Node, depth = 0): unknown[] | undefined {
  if (node.kind === "enum" || node.kind === "literal") return node.values.filter((value) => value !== undefined);
  if (node.kind === "null") return [null];
  if (node.kind === "never" || node.kind === "undefined" || node.kind === "void") return [];
  if (depth > 16 || (node.kind !== "union" && !WRAPPERS.has(node.kind))) return undefined;
  const values: unknown[][] = node.kind === "nullable" ? [[null]] : [];
  for (const member of node.children) {
    const listed = listedValues(member, depth + 1);
    if (!listed) return undefined;
    values.push(listed);
  }
  return [...new Set(values.flat())];
}
