// The last step of encoding, which takes out what is `writeOnly`. One member of a union or an intersection may have
// handed on a key that another hides, so this follows all members at once, whether or not the value fits them.
import { type Dict, isDict, put } from "../../support/dict.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { containersOf, holdsWriteOnly, isWriteOnly, mayBeWriteOnly } from "../../zod/read/write-only.js";
import { plainOf } from "./json.js";

/** Holds the place of a `writeOnly` value while the results of an intersection's members are merged. */
export const HIDDEN: unique symbol = Symbol("writeOnly");

const factsOf = perNode((node) => ({
  hides: holdsWriteOnly(node),
  isHidden: isWriteOnly(node),
  mayBeHidden: mayBeWriteOnly(node),
  containers: containersOf([node]),
}));

/** The schemas of one part of a value. Those that name it come first, and overrule those that take any key. */
function schemasAt(containers: readonly Node[], key: string | number): [named: Node[], others: Node[]] {
  const [named, others]: [Node[], Node[]] = [[], []];
  for (const node of containers) {
    if (/array|tuple/.test(node.kind) !== (typeof key === "number")) continue;
    const own = typeof key === "number" ? node.children[node.kind === "array" ? 0 : key] : node.field(key);
    const other = node.kind === "record" ? node.children[1] : node.rest;
    if (own) named.push(own);
    else if (other && other.kind !== "never") others.push(other);
  }
  return [named, others];
}

function strip(schemas: readonly Node[], given: unknown, wasInput: boolean): unknown {
  if (typeof given !== "object" || !schemas.some((node) => factsOf(node).hides)) return given;
  const containers = [...new Set(schemas.flatMap((node) => factsOf(node).containers))];
  const stripPart = (part: unknown, key: string | number): unknown => {
    const [named, others] = schemasAt(containers, key);
    const deciding = named.length > 0 ? named : others;
    const isHidden =
      deciding.length > 0 && deciding.every((node) => factsOf(node)[wasInput ? "mayBeHidden" : "isHidden"]);
    return isHidden ? HIDDEN : strip([...named, ...others], part, wasInput);
  };
  const isKept = (part: unknown): boolean => wasInput || part !== HIDDEN;
  const value = plainOf(given);
  if (Array.isArray(value)) return value.map(stripPart).filter(isKept);
  if (typeof value !== "object" || !value || (!isDict(value) && Symbol.toStringTag in value)) return given;
  const result: Dict = {};
  for (const [key, part] of Object.entries(value)) {
    const stripped = stripPart(part, key);
    if (isKept(stripped) && typeof stripped !== "function") put(result, key, stripped);
  }
  return result;
}

/**
 * A copy of an encoded value without its `writeOnly` parts. With `wasInput`, `node` is the first step of a pipe and has
 * not encoded the value. Then all that may be `writeOnly` goes, and `HIDDEN` stays in its place for the last step.
 */
export function withoutWriteOnly(node: Node, value: unknown, { wasInput = false } = {}): unknown {
  return factsOf(node).hides ? strip([node], value, wasInput) : value;
}
