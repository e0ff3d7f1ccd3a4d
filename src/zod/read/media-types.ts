// The media types that a schema stands for when none is named. The document and the servers both go by this.

import type { Side } from "../../openapi/walker.js";
import { ANY_BYTES, holdsFile, isFile } from "./files.js";
import { metaOf, metaThrough } from "./meta.js";
import type { Node } from "./node.js";
import { listedValues, unwrap } from "./unwrap.js";

export const JSON_TYPE = "application/json";
export const MULTIPART = "multipart/form-data";
export const URLENCODED = "application/x-www-form-urlencoded";

export const isForm = (type: string): boolean => type.startsWith(MULTIPART) || type.startsWith(URLENCODED);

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
