// A member such as `z.any()` takes every value and strips nothing. This file tells when such a member would send what
// is more likely a faulty value of another member, together with all the fields that the other member would strip.
import { isObject } from "../../support/dict.js";
import { hasTagsOf } from "../../zod/read/fits.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { insideOf, outputOf, reaches, type Step } from "../../zod/read/unwrap.js";
import { containersOf, holdsWriteOnly } from "../../zod/read/write-only.js";
import { plainOf } from "./json.js";
import {
  Answers,
  fieldOf,
  flatMembersOf,
  hasRequiredFields,
  isSentAsNull,
  isUnchecked,
  shapeOf,
  unwrapped,
} from "./shapes.js";

const leadsToUnchecked: Step = (node) => isUnchecked(node) || (node.kind === "pipe" ? outputOf(node) : insideOf(node));

/** Can this schema send any part of a value with nothing stripped? */
export const holdsUnchecked = perNode((node) => reaches(node, leadsToUnchecked));

/** The keys that a schema names, at any depth. */
const keysIn = perNode((schema) => {
  const keys = new Set<string>();
  reaches(schema, (node) => {
    for (const key of shapeOf(node)?.isList ? [] : (shapeOf(node)?.fields.keys() ?? [])) keys.add(key);
    return insideOf(node);
  });
  return keys;
});

const EVERY_KEY = { has: (): boolean => true };

/** One object for each pair of schemas, under which the answers about that pair are kept. */
const pairOf = perNode(() => perNode((): object => ({})));

/** Looks at the values of one response. It visits each object once for each pair of schemas. */
export class Exposure {
  readonly #exposes = new Answers(false);
  readonly #hasKey = new Answers(false);

  /** Would `sender` send a part of `value` unchecked, although that part looks as if it is meant for `rival`? */
  wouldExpose(sender: Node, rival: Node, value: unknown): boolean {
    if (typeof value !== "object" || value === null || !holdsUnchecked(sender)) return false;
    if (unwrapped(sender) === unwrapped(rival)) return false;
    const exposesOneOf = (union: Node, member: Node): boolean =>
      flatMembersOf(union).some((other) => other !== member && this.#memberExposes(member, other, value));
    // If `sender` is a union, it never picks a member that would expose another member of its own.
    return this.#exposes.get(pairOf(sender)(rival), value, () =>
      flatMembersOf(sender).some(
        (member) => hasTagsOf(member, value) && exposesOneOf(rival, member) && !exposesOneOf(sender, member),
      ),
    );
  }

  /** The same question for two schemas that are no unions. */
  #memberExposes(sender: Node, rival: Node, value: object): boolean {
    if (!holdsUnchecked(sender) || isUnchecked(rival)) return false;
    if (!isUnchecked(sender)) return hasTagsOf(rival, value) && this.#exposesPart(sender, rival, value);
    const { kind } = unwrapped(rival);
    // The `writeOnly` items of a list or a record have no key by which they could be recognised.
    const hidesItems = /array|tuple|record/.test(kind) && holdsWriteOnly(rival);
    if (hidesItems && Array.isArray(value) === (kind !== "record")) return true;
    // Nothing is known of what a transform makes of a string or a number, so every object is in doubt.
    const isOpaque = unwrapped(sender).kind === "transform" && containersOf([sender]).length === 0;
    if (isOpaque) return containersOf([rival]).length > 0 && this.#holdsKey(value, EVERY_KEY);
    return hasTagsOf(rival, value) && this.#holdsKey(value, keysIn(rival));
  }

  #exposesPart(sender: Node, rival: Node, value: object): boolean {
    const [theirs, ours] = [shapeOf(unwrapped(sender)), shapeOf(unwrapped(rival))];
    if (!theirs || !ours || theirs.isList !== ours.isList || ours.isList !== Array.isArray(value)) return false;
    // An object that lacks a required field is not taken for the rival's.
    const lacks = ([key, field]: [string, Node]): boolean => isSentAsNull(field) && !(key in value);
    if (!ours.isList && (!hasRequiredFields(ours, value) || [...ours.fields].some(lacks))) return false;
    const isSenderObject = !theirs.isList && unwrapped(sender).kind !== "record";
    // A loose object is declared to send its other keys as they are.
    const isLoose = isSenderObject && theirs.rest?.kind === "unknown";
    // A field that an object names is not taken for an entry of the rival's record.
    const isEntry = (key: string): boolean => !isSenderObject || !theirs.fields.has(key);
    const entries = ours.rest ? Object.keys(plainOf(value) ?? {}).filter(isEntry) : [];
    return [...new Set([...ours.fields.keys(), ...entries])].some((key) => {
      const senderPart = theirs.fields.get(key) ?? (isLoose ? undefined : theirs.rest);
      return (
        senderPart && this.wouldExpose(senderPart, ours.fields.get(key) ?? (ours.rest as Node), fieldOf(value, key))
      );
    });
  }

  /** Would the JSON of `value` hold one of these keys, at any depth? */
  #holdsKey(value: unknown, keys: { has(key: string): boolean }): boolean {
    if (typeof value !== "object" || value === null) return false;
    return this.#hasKey.get(keys, value, () => {
      const plain = plainOf(value);
      if (isObject(plain) && Object.keys(plain).some((key) => keys.has(key))) return true;
      return typeof plain === "object" && Object.values(plain ?? {}).some((part) => this.#holdsKey(part, keys));
    });
  }
}
