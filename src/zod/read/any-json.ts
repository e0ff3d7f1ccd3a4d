import { metaOf } from "./meta.js";
import type { Node } from "./node.js";

const JSON_KINDS = "array,boolean,null,number,record,string";

/** `z.json()`, or the same written out: a choice of every JSON type, whose lists and records hold that choice. */
export function isAnyJson(lazy: Node): boolean {
  const choices = lazy.inner.kind === "union" ? lazy.inner.children : [];
  const members = choices.flatMap((each) => (each.kind === "union" && !metaOf(each) ? each.children : [each]));
  if (String(members.map(({ kind }) => kind).sort()) !== JSON_KINDS) return false;
  const isBare = (node: Node): boolean => node.checks.length === 0 && !metaOf(node);
  const isInside = (node: Node): boolean =>
    node.kind === "lazy" && node.inner === lazy.inner && node.checks.length === 0;
  const isWhole = ({ kind, children: [first, second] }: Node): boolean =>
    kind === "record"
      ? first?.kind === "string" && isBare(first) && isInside(second as Node)
      : !first || isInside(first);
  return [lazy.inner, ...choices, ...members].every(isBare) && members.every(isWhole);
}
