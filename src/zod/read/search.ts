import { Node } from "./node.js";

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
