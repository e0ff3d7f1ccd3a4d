import type { Node } from "./node.js";
import { reaches, type Step } from "./search.js";
import { inputOf } from "./unwrap.js";

export const ANY_BYTES = "application/octet-stream";

export function isFile(node: Node): boolean {
  if (node.kind !== "custom") return node.kind === "file";
  const type = node.bag("Class");
  return typeof Blob === "function" && typeof type === "function" && (type === Blob || type.prototype instanceof Blob);
}

/** Is there a file anywhere in what a request holds? */
export function holdsFile(root: Node, isFile: (node: Node) => boolean): boolean {
  const step: Step = (node) =>
    isFile(node) || (node.kind === "pipe" ? inputOf(node) : node.children.length > 0 && node.children);
  return reaches(root, step, isFile);
}
