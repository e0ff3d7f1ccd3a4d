// Helpers that look through a schema's wrappers and pipes, or search all the schemas nested in it.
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

/** Returns a schema's direct children, including an object's catchall schema or a tuple's rest schema. */
export const insideOf = ({ children, rest }: Node): readonly Node[] => (rest ? [...children, rest] : children);

const SAME_VALUE = new Set([...WRAPPERS, "union", "intersection", "pipe"]);

/** Tests whether a schema's children describe the whole value, as in a union, and not a part of it, as in an array. */
export const holdsSameValue = ({ kind }: Node): boolean => SAME_VALUE.has(kind);

/** Returns a schema and the schemas nested in it, outermost first. It descends only into nodes that `opens` accepts. */
export function layersOf(root: Node, opens: (node: Node) => boolean): Node[] {
  if (!opens(root)) return [root];
  const layers = new Set([root]);
  for (const node of layers) if (opens(node)) for (const inner of node.children) layers.add(inner);
  return [...layers];
}

/** Tests for a record, or for an object that keeps unknown keys. */
export const keepsOtherKeys = ({ kind, rest }: Node): boolean =>
  kind === "record" || (kind === "object" && rest !== undefined && rest.kind !== "never");

/** Tests whether a record's key schema is stricter than a plain `z.string()`. */
export const limitsKeys = ({ inner: key }: Node): boolean => key.kind !== "string" || key.checks.length > 0;

/**
 * Returns the schema in `a.pipe(b)` that describes what a client sends. That schema is `a`, unless `a` is the function
 * of a `z.preprocess()` or accepts anything, as `z.unknown()` does.
 */
export function inputOf(pipe: Node): Node {
  const [first, second] = pipe.children as [Node, Node];
  return !isCodec(pipe) && (first.kind === "transform" || isAnything(first)) ? second : first;
}

/**
 * Returns the schema in `a.pipe(b)` that describes what a response contains. That schema is normally `b`. For a codec
 * it is `a`, because `route()` sends the encoded value. With NestJS, which sends the decoded value, it is always `b`.
 */
export function outputOf(pipe: Node): Node {
  return pipe.children[isCodec(pipe) && pipe.reader.encodesResponses ? 0 : 1] as Node;
}

/** Returns the innermost schema, with all wrappers (such as `.optional()`) and pipes removed. */
export function unwrap(node: Node, side: Side): Node {
  let inner = node;
  for (let depth = 0; depth < MAX_DEPTH && (WRAPPERS.has(inner.kind) || inner.kind === "pipe"); depth++) {
    inner = inner.kind !== "pipe" ? inner.inner : side === "input" ? inputOf(inner) : outputOf(inner);
  }
  return inner;
}

/** Returns all JSON values of an enum, a literal or a union of those. For any other schema, the result is undefined. */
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

/** Tests whether a schema accepts no JSON value other than null, as `z.null()` and `z.undefined()` do. */
export const isNothing = (node: Node): boolean => listedValues(node)?.every((value) => value === null) === true;

/**
 * The callback that the search function `reaches` calls for each node. The callback returns true if the node is a
 * match, false if neither the node nor anything inside it can match, or else the nodes to search next.
 */
export type Step = (node: Node) => boolean | Node | readonly Node[];

/**
 * The most nodes that one search visits, because a getter in a schema can create new schemas without end. The search
 * just stops there. Stopping is safe because the search goes breadth first: it has then visited the schema's finite
 * parts, and the levels that it has not visited only repeat the earlier ones.
 */
const MAX_SEARCH = 30_000;

/**
 * Tests whether `step` returns true for any node that can be reached from `root`.
 *
 * The search uses a loop instead of recursion, because schemas can form cycles and very long chains. Nodes that lead to
 * no match are cached under `cacheKey`, so that a chain shared by many schemas is searched only once.
 */
export function reaches(root: Node, step: Step, cacheKey: object = step): boolean {
  let first = step(root);
  // Most searches end within one or two wrappers, so those are followed before any set is allocated.
  for (let depth = 0; depth < 4 && first instanceof Node; depth++) first = step(first);
  if (typeof first === "boolean") return first;
  const ruledOut = root.reader.ruledOut(cacheKey);
  const visited = new Set<Node>();
  const pending = [root];
  for (const node of pending) {
    if (visited.size > MAX_SEARCH) break;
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

/** Calls `read`, and turns any error into one that says where in the document the unreadable schema is. */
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

/**
 * Calls `read`, and returns undefined if it throws. A schema's getter may refer to a variable that is not defined yet.
 * If the getter still throws when the document is rendered, the render reports the error.
 */
export function peek<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
