// Infers the media type of a body from its schema, when the user names none. The document generator and the run-time
// code of `route()` both use this file, so that the documented media type is the one that the server uses.

import type { Side } from "../../openapi/walker.js";
import { metaOf, metaThrough } from "./meta.js";
import type { Node } from "./node.js";
import { inputOf, listedValues, reaches, type Step, unwrap } from "./unwrap.js";

export const JSON_TYPE = "application/json";
export const ANY_BYTES = "application/octet-stream";
export const MULTIPART = "multipart/form-data";
export const URLENCODED = "application/x-www-form-urlencoded";

export const isForm = (type: string): boolean => type.startsWith(MULTIPART) || type.startsWith(URLENCODED);

/** Tests for `z.file()`, or for `z.instanceof()` of `Blob` or a subclass such as `File`. */
export function isFile(node: Node): boolean {
  if (node.kind !== "custom") return node.kind === "file";
  const type = node.bag("Class");
  return typeof Blob === "function" && typeof type === "function" && (type === Blob || type.prototype instanceof Blob);
}

/** Tests whether a request schema contains a file at any depth. */
export function holdsFile(root: Node, isFile: (node: Node) => boolean): boolean {
  const step: Step = (node) =>
    isFile(node) || (node.kind === "pipe" ? inputOf(node) : node.children.length > 0 && node.children);
  return reaches(root, step, isFile);
}

/** Tests whether a schema is a file, or has `format: "binary"` in its metadata. */
export const isBytes = (node: Node): boolean => isFile(node) || metaOf(node)?.format === "binary";

/**
 * Returns the media types that a file schema declares, with `contentMediaType` or with `.mime()`. `file` is the file
 * schema itself, and `field` is the same schema with any wrappers, such as `.optional()`.
 */
export function typesOfFile(field: Node, file: Node): string[] | undefined {
  const { contentMediaType = metaOf(file)?.contentMediaType } = metaThrough(field);
  if (typeof contentMediaType === "string") return [contentMediaType];
  return file.checks.findLast(({ _zod }) => _zod.def.mime)?._zod.def.mime;
}

/**
 * Returns the media types that a body schema implies: none for `z.void()`, the file's types for a file, multipart for a
 * request that contains a file, and otherwise JSON.
 */
export function impliedMediaTypes(root: Node, side: Side, isFile = isBytes): string[] {
  const inner = unwrap(root, side);
  if ((inner.kind === "void" || inner.kind === "undefined") && !listedValues(root)?.length) return [];
  if (isFile(inner)) return typesOfFile(root, inner) ?? [ANY_BYTES];
  return [side === "input" && holdsFile(inner, isFile) ? MULTIPART : JSON_TYPE];
}
