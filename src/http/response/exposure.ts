// Prevents data leaks through a union's member that validates nothing. In `User.or(z.any())`, `z.any()` accepts every
// value and strips no key. An invalid user would be sent whole, with the fields that `User` would have stripped.
import { isObject } from "../../support/dict.js";
import { hasTagsOf } from "../../zod/read/fits.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { insideOf, outputOf, reaches, type Step } from "../../zod/read/unwrap.js";
import { containersOf, holdsWriteOnly } from "../../zod/read/write-only.js";
import { plainOf } from "./json.js";
import {
  fieldOf,
  flatMembersOf,
  hasRequiredFields,
  isSentAsNull,
  isUnchecked,
  ResultCache,
  shapeOf,
  unwrapped,
} from "./shapes.js";

const leadsToUnchecked: Step = (node) => isUnchecked(node) || (node.kind === "pipe" ? outputOf(node) : insideOf(node));

/** Says whether a schema can send any part of a value without stripping it. */
export const holdsUnchecked = perNode((node) => reaches(node, leadsToUnchecked));

/** Collects the keys that a schema names, at any depth. */
const keysIn = perNode((schema) => {
  const keys = new Set<string>();
  reaches(schema, (node) => {
    for (const key of shapeOf(node)?.isList ? [] : (shapeOf(node)?.fields.keys() ?? [])) keys.add(key);
    return insideOf(node);
  });
  return keys;
});

const EVERY_KEY = { has: (): boolean => true };

/** Returns one object for each pair of schemas, to serve as the cache key for that pair. */
const pairOf = perNode(() => perNode((): object => ({})));

/**
 * Finds values that one member of a union would send with fields that another member would strip. An instance serves
 * one response, and visits each object only once for each pair of schemas.
 */
export class Exposure {
  readonly #exposes = new ResultCache(false);
  readonly #hasKey = new ResultCache(false);

  /**
   * Says whether `sender` would send a part of `value` with no keys stripped, although that part looks as if it was
   * meant for `rival`, another member of the same union.
   */
  wouldExpose(sender: Node, rival: Node, value: unknown): boolean {
    if (typeof value !== "object" || value === null || !holdsUnchecked(sender)) return false;
    if (unwrapped(sender) === unwrapped(rival)) return false;
    const exposesOneOf = (union: Node, member: Node): boolean =>
      flatMembersOf(union).some((other) => other !== member && this.#memberExposes(member, other, value));
    // If `sender` is itself a union, skip each member that would leak a value meant for another of its members. The
    // union never picks such a member for this value.
    return this.#exposes.get(pairOf(sender)(rival), value, () =>
      flatMembersOf(sender).some(
        (member) => hasTagsOf(member, value) && exposesOneOf(rival, member) && !exposesOneOf(sender, member),
      ),
    );
  }

  /** Does the work of `wouldExpose` for two schemas that are not unions. */
  #memberExposes(sender: Node, rival: Node, value: object): boolean {
    if (!holdsUnchecked(sender) || isUnchecked(rival)) return false;
    if (!isUnchecked(sender)) return hasTagsOf(rival, value) && this.#exposesPart(sender, rival, value);
    const { kind } = unwrapped(rival);
    // If `rival` is a list or a record that holds `writeOnly` values, those may have no key to be recognised by. So any
    // value of the same kind (list or object) counts as a leak.
    const hidesItems = /array|tuple|record/.test(kind) && holdsWriteOnly(rival);
    if (hidesItems && Array.isArray(value) === (kind !== "record")) return true;
    // A transform of a string or a number may return anything, so any non-empty object may have been meant for `rival`.
    const isOpaque = unwrapped(sender).kind === "transform" && containersOf([sender]).length === 0;
    if (isOpaque) return containersOf([rival]).length > 0 && this.#holdsKey(value, EVERY_KEY);
    return hasTagsOf(rival, value) && this.#holdsKey(value, keysIn(rival));
  }

  #exposesPart(sender: Node, rival: Node, value: object): boolean {
    const [theirs, ours] = [shapeOf(unwrapped(sender)), shapeOf(unwrapped(rival))];
    if (!theirs || !ours || theirs.isList !== ours.isList || ours.isList !== Array.isArray(value)) return false;
    // An object that lacks a required field of `rival` was not meant for `rival`, so it is no leak.
    const lacks = ([key, field]: [string, Node]): boolean => isSentAsNull(field) && !(key in value);
    if (!ours.isList && (!hasRequiredFields(ours, value) || [...ours.fields].some(lacks))) return false;
    const isSenderObject = !theirs.isList && unwrapped(sender).kind !== "record";
    // The extra keys of a loose object are no leak, because the document says that they are sent.
    const isLoose = isSenderObject && theirs.rest?.kind === "unknown";
    // If `rival` is a record, a key that `sender` declares as a field does not count as an entry of that record.
    const isEntry = (key: string): boolean => !isSenderObject || !theirs.fields.has(key);
    const entries = ours.rest ? Object.keys(plainOf(value) ?? {}).filter(isEntry) : [];
    return [...new Set([...ours.fields.keys(), ...entries])].some((key) => {
      const senderPart = theirs.fields.get(key) ?? (isLoose ? undefined : theirs.rest);
      return (
        senderPart && this.wouldExpose(senderPart, ours.fields.get(key) ?? (ours.rest as Node), fieldOf(value, key))
      );
    });
  }

  /** Says whether the JSON of `value` would hold one of these keys, at any depth. */
  #holdsKey(value: unknown, keys: { has(key: string): boolean }): boolean {
    if (typeof value !== "object" || value === null) return false;
    return this.#hasKey.get(keys, value, () => {
      const plain = plainOf(value);
      if (isObject(plain) && Object.keys(plain).some((key) => keys.has(key))) return true;
      return typeof plain === "object" && Object.values(plain ?? {}).some((part) => this.#holdsKey(part, keys));
    });
  }
}
