import type { Dict } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import type { Node } from "../../zod/read/node.js";
import { unwrap } from "../../zod/read/unwrap.js";
import { judgeOf } from "./constraints.js";

/** Could Zod accept this input? It chooses between readings of one text, so refinements are taken to pass. */
export function mayFit(schema: Node, value: unknown): boolean {
  if (value === undefined) return isOptional(schema, "input");
  const node = unwrap(schema, "input");
  const { kind, children } = node;
  if (kind === "union") return children.some((member) => mayFit(member, value));
  if (kind === "intersection") return children.every((member) => mayFit(member, value));
  if (judgeOf(node)(value)) return false;
  if (kind === "array") return (value as unknown[]).every((item) => mayFit(node.inner, item));
  if (kind === "record") return Object.values(value as Dict).every((item) => mayFit(children[1] as Node, item));
  if (kind !== "object") return kind !== "tuple" || children.every((item, at) => mayFit(item, (value as Dict)[at]));
  if (node.rest?.kind === "never" && Object.keys(value as Dict).some((key) => !node.field(key))) return false;
  return node.keys.every((key, index) => mayFit(children[index] as Node, (value as Dict)[key]));
}
