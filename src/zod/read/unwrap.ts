// What stands inside wrappers and pipes.
import type { Side } from "../../openapi/walker.js";
import { MAX_DEPTH } from "../../support/limits.js";
import { type Node, WRAPPERS } from "./node.js";

export function isAnything(node: Node): boolean {
  return node.kind === "any" || node.kind === "unknown";
}

export function isCodec(node: Node): boolean {
  return node.def.reverseTransform !== undefined;
}

/** The schemas directly inside one, with that of an object's other keys or of a tuple's further items. */
export const insideOf = ({ children, rest }: Node): readonly Node[] => (rest ? [...children, rest] : children);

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
