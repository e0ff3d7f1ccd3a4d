// Looking inside a schema: through its wrappers and pipes, or through all that it holds.
import type { Side } from "../../openapi/walker.js";
import { APISpecError, messageOf } from "../../support/errors.js";
import { MAX_DEPTH } from "../../support/limits.js";
import { describePath, type Path } from "../../support/pointer.js";
import { Node, WRAPPERS } from "./node.js";

export function isAnything(node: Node): boolean {
  return node.kind === "any" || node.kind === "unknown";
}

export function isCodec(node: Node): boolean {
  return node.def.reverseTransform !== undefined;
}

/** The schemas directly inside one, with that of an object's other keys or of a tuple's further items. */
export const insideOf = ({ children, rest }: Node): readonly Node[] => (rest ? [...children, rest] : children);

const SAME_VALUE = new Set([...WRAPPERS, "union", "intersection", "pipe"]);

/** Are the schemas inside this one given the same value as it is, or its result? */
export const holdsSameValue = ({ kind }: Node): boolean => SAME_VALUE.has(kind);

/** Is this a record, or an object that keeps the keys which it does not name? */
export const keepsOtherKeys = ({ kind, rest }: Node): boolean =>
  kind === "record" || (kind === "object" && rest !== undefined && rest.kind !== "never");

/** Does this record's key schema ask for more than a string? */
export const limitsKeys = ({ inner: key }: Node): boolean => key.kind !== "string" || key.checks.length > 0;

/** The end of a pipe that says what a request holds. A preprocess, or `z.unknown()`, leaves that to what follows. */
export function inputOf(pipe: Node): Node {
  const [first, second] = pipe.children as [Node, Node];
  return !isCodec(pipe) && (first.kind === "transform" || isAnything(first)) ? second : first;
}

/** The end of a pipe that says what a response holds. A codec is sent in its encoded form, except by Nest. */
export function outputOf(pipe: Node): Node {
  return pipe.children[isCodec(pipe) && pipe.reader.encodesResponses ? 0 : 1] as Node;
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

/** Does it take no JSON value but null? */
export const isNothing = (node: Node): boolean => listedValues(node)?.every((value) => value === null) === true;

/** Answers for one node, or names the nodes that the answer depends on. One "yes" among them is a "yes". */
export type Step = (node: Node) => boolean | Node | readonly Node[];

/** A schema that makes new schemas for ever has no end to search to. Its conversion reports it. */
const MAX_SEARCH = 30_000;

/**
 * Searches without recursion, since named schemas form cycles and long chains. A "no" is remembered under
 * `question`, so that a thousand schemas that lead into one chain do not each walk it.
 */
export function reaches(root: Node, step: Step, question: object = step): boolean {
  let first = step(root);
  // Most questions end within a wrapper or two.
  for (let depth = 0; depth < 4 && first instanceof Node; depth++) first = step(first);
  if (typeof first === "boolean") return first;
  const ruledOut = root.reader.ruledOut(question);
  const visited = new Set<Node>();
  const pending = [root];
  for (let node = pending.pop(); node && visited.size <= MAX_SEARCH; node = pending.pop()) {
    const next = !ruledOut.has(node) && !visited.has(node) && step(node);
    if (next === true) return true;
    if (next === false) continue;
    visited.add(node);
    if (next instanceof Node) pending.push(next);
    else for (const inner of next) pending.push(inner);
  }
  for (const node of visited) ruledOut.add(node);
  return false;
}

/** Runs something that reads into a schema, and adds the place to whatever goes wrong. */
export function readingAt<T>(path: Path, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const overflowed = /maximum call stack/i.test(messageOf(error));
    const problem = overflowed
      ? "it is nested too deeply, or contains itself with no object or array in between. Name an inner schema"
      : messageOf(error);
    throw new APISpecError(`${describePath(path)}: this Zod schema cannot be read: ${problem}.`, { cause: error });
  }
}

/** Reads into a schema whose getters may name what is only defined later. The render reports what still fails. */
export function peek<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
