// The media types that a schema stands for when none is named. The document and the servers both go by this.

import type { Side } from "../../openapi/walker.js";
import { metaOf, metaThrough } from "./meta.js";
import type { Node } from "./node.js";
import { inputOf, listedValues, reaches, type Step, unwrap } from "./unwrap.js";

export const JSON_TYPE = "application/json";
export const ANY_BYTES = "application/octet-stream";
export const MULTIPART = "multipart/form-data";
export const URLENCODED = "application/x-www-form-urlencoded";

export const isForm = (type: string): boolean => type.startsWith(MULTIPART) || type.startsWith(URLENCODED);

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

/** Is this a file to Zod, or declared as one by its metadata? */
export const isBytes = (node: Node): boolean => isFile(node) || metaOf(node)?.format === "binary";

/** The media types that a file is declared to have. `field` is the file, or what wraps it. */
export function typesOfFile(field: Node, file: Node): string[] | undefined {
  const { contentMediaType = metaOf(file)?.contentMediaType } = metaThrough(field);
  if (typeof contentMediaType === "string") return [contentMediaType];
  return file.checks.findLast(({ _zod }) => _zod.def.mime)?._zod.def.mime;
}

/** `z.void()` stands for none. */
export function impliedMediaTypes(root: Node, side: Side, isFile = isBytes): string[] {
  const inner = unwrap(root, side);
  if ((inner.kind === "void" || inner.kind === "undefined") && !listedValues(root)?.length) return [];
  if (isFile(inner)) return typesOfFile(root, inner) ?? [ANY_BYTES];
  return [side === "input" && holdsFile(inner, isFile) ? MULTIPART : JSON_TYPE];
}
