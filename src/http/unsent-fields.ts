// Warns of the fields of a body, at any depth, that Zod requires and a client leaves out for being `readOnly`.
import { unsentField } from "../zod/findings.js";
import { isOptional } from "../zod/read/absence.js";
import { peek } from "../zod/read/failures.js";
import { metaThrough } from "../zod/read/meta.js";
import type { Node } from "../zod/read/node.js";
import { reaches, type Step } from "../zod/read/search.js";
import { inputOf } from "../zod/read/unwrap.js";
import type { Describing } from "./mark.js";
import type { Media } from "./media-types.js";
import { insideOf } from "./schemas/inside.js";

const isReadOnly = (field: Node): boolean => metaThrough(field).readOnly === true;

export const isUnsent = (field: Node): boolean => isReadOnly(field) && !isOptional(field, "input");

const next = (node: Node): readonly Node[] => (node.kind === "pipe" ? [inputOf(node)] : insideOf(node));

/** Few bodies hold any, and a "no" is remembered for the next route. */
const holdsReadOnly: Step = (node) => {
  if (node.kind === "object" && node.children.some(isReadOnly)) return true;
  const inside = next(node);
  return inside.length > 0 && inside;
};

function addUnsent(body: Node, names: Set<string>): void {
  reaches(body, (node) => {
    if (node.kind !== "object") return next(node);
    const { keys, children } = node;
    for (const [index, field] of children.entries()) if (isUnsent(field)) names.add(keys[index] as string);
    return insideOf(node).filter((inner) => !isReadOnly(inner));
  });
}

export function reportUnsent(media: readonly Media[], { spec, report }: Describing): void {
  const { major, minor } = spec.openapiVersion;
  // Before 3.1, ZodPlugin warns of these itself.
  if (media.length === 0 || major < 3 || minor < 1) return;
  const names = new Set<string>();
  for (const { node } of media) peek(() => node && reaches(node, holdsReadOnly) && addUnsent(node, names));
  for (const name of names) report(unsentField(name, "readOnly"));
}
