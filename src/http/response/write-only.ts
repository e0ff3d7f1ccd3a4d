// Removes `writeOnly` values, as the last step of encoding. One member of a union or an intersection may pass on a key
// that another member marks `writeOnly`, so all members are followed at once, whether or not the value fits them.
import { type Dict, isDict, put } from "../../support/dict.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { containersOf, holdsWriteOnly, isWriteOnly, mayBeWriteOnly } from "../../zod/read/write-only.js";
import { plainOf } from "./json.js";

/**
 * Stands in for a `writeOnly` value during encoding, so that merging the members of an intersection cannot bring it
 * back.
 */
export const HIDDEN: unique symbol = Symbol("writeOnly");

const factsOf = perNode((node) => ({
  hides: holdsWriteOnly(node),
  isHidden: isWriteOnly(node),
  mayBeHidden: mayBeWriteOnly(node),
  containers: containersOf([node]),
}));

/**
 * Lists the schemas that apply to one key or index. `named` come from objects that declare the key, and from lists.
 * `others` come from records, `.catchall()` and a tuple's rest. They are kept apart, because `named` overrule `others`.
 */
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
 * Returns a copy of an encoded value without its `writeOnly` parts. Set `wasInput` if `node` is the `a` of `a.pipe(b)`.
 * Then every part that may be `writeOnly` is replaced by the marker `HIDDEN`, which a later call removes.
 */
export function withoutWriteOnly(node: Node, value: unknown, { wasInput = false } = {}): unknown {
  return factsOf(node).hides ? strip([node], value, wasInput) : value;
}
