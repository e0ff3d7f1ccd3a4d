// Picks the member of a union that a response's value is sent by.
//
// The rule: start from the first member that fits, as Zod does. Prefer a later member if it names more of the value's
// fields, at any depth, and keeps no fewer. Use a member that checks nothing, such as `z.any()`, last, and never for a
// value that looks like a faulty value of another member.
//
// With `Short = z.object({ id })` and `Long = z.object({ id, email })`:
//
//   Short.or(Long)           { id, email, hash }   is sent by Long, as { id, email }.
//   Short.or(Long.loose())   { id, email, hash }   is sent by Short, as { id }, since Long would also send `hash`.
//   Long.or(z.any())         { id: null, hash }    is an error, since `z.any()` would send `hash`.
//
// Members are compared without running refinements or codecs, since those may throw on another member's value. The
// encoder runs them afterwards, and goes on to the next member if they fail.
import { hasTagsOf, judgeOf } from "../../zod/read/fits.js";
import { type Node, perNode, WRAPPERS } from "../../zod/read/node.js";
import { isAnything, isCodec, reaches, type Step } from "../../zod/read/unwrap.js";
import { containersOf, holdsWriteOnly, isWriteOnly } from "../../zod/read/write-only.js";
import { Exposure, holdsUnchecked } from "./exposure.js";
import { hasToJson, plainOf } from "./json.js";
import {
  fieldOf,
  flatMembersOf,
  hasRequiredFields,
  isSentAsNull,
  isUnchecked,
  ResultCache,
  type Shape,
  shapeOf,
  unwrapped,
} from "./shapes.js";
import { HIDDEN } from "./write-only.js";

/** How well a schema describes a value. */
interface Match {
  /** False if the value certainly fails a type or a built-in check. */
  fits: boolean;
  /**
   * True if the value fits only with some leniency. For example, a strict object must drop a key, or an object whose
   * `toJSON()` returns a string, such as an ORM's id, is taken for an empty object.
   */
  isForced: boolean;
  /** True if the value lacks a field such as `z.unknown()`, which would be sent as `null`. */
  addsNull: boolean;
  /** How many of the value's fields the schema names, at any depth. */
  named: number;
  /** How many of the value's fields the schema keeps, at any depth. A record keeps fields that it does not name. */
  kept: number;
  /** How many of the value's own keys the schema keeps without naming them. */
  unnamedKeys: number;
}

const FITS: Readonly<Match> = { fits: true, isForced: false, addsNull: false, named: 0, kept: 0, unnamedKeys: 0 };
const FAILS: Readonly<Match> = { ...FITS, fits: false };

const NO_FIELDS: Pick<Shape, "fields" | "required"> = { fields: new Map(), required: new Set() };

interface Candidate {
  member: Node;
  match: Match;
}

/**
 * Says whether `one` fits the value better than `other`. A member that must add a `null` for a missing field is no
 * better than a strict object that must drop a key.
 */
const fitsBetter = (one: Match, other: Match): boolean =>
  one.fits !== other.fits ? one.fits : other.isForced && !one.isForced && !one.addsNull;

const losesFields = (one: Match, other: Match): boolean => one.kept < other.kept;

const sendsMoreUnnamedKeys = (one: Match, other: Match): boolean => one.unnamedKeys > other.unnamedKeys;

const hidesMore = (one: Node, other: Node): boolean => holdsWriteOnly(one) && !holdsWriteOnly(other);

/** Says whether `later` should be tried before `earlier`, although the union lists it later. */
function isPreferred(later: Candidate, earlier: Candidate): boolean {
  const [one, other] = [later.match, earlier.match];
  if (fitsBetter(one, other)) return true;
  if (fitsBetter(other, one) || losesFields(one, other) || sendsMoreUnnamedKeys(one, other)) return false;
  if (one.named !== other.named) return one.named > other.named;
  if (hidesMore(later.member, earlier.member)) return true;
  return !hidesMore(earlier.member, later.member) && other.addsNull && !one.addsNull;
}

const bestOf = (candidates: Candidate[]): Candidate =>
  candidates.reduce((best, candidate) => (isPreferred(candidate, best) ? candidate : best));

/**
 * Finds object schemas that hold only scalars. Their `Match` with a value is not cached, because computing it again is
 * quicker than a lookup.
 */
const isFlatObject = ({ kind, rest, children }: Node): boolean =>
  kind === "object" && !rest && containersOf(children).length === 0 && !children.some(holdsUnchecked);

const factsOf = perNode((node) => ({
  isHidden: isWriteOnly(node),
  isWrapper: WRAPPERS.has(node.kind),
  isFlat: isFlatObject(node),
  judge: judgeOf.output(node),
}));

/** Caches how well the objects of one response match each schema, so that each pair is measured only once. */
export class UnionMemory {
  readonly exposure = new Exposure();
  readonly #matches = new ResultCache<Match>(FAILS);

  /** Sorts members from the best for this value to the worst. */
  sort(members: readonly Node[], value: unknown): Node[] {
    const left = members.map((member) => ({ member, match: this.#match(member, value) }));
    return members.map(() => (left.splice(left.indexOf(bestOf(left)), 1)[0] as Candidate).member);
  }

  #match(node: Node, value: unknown): Match {
    const { kind } = node;
    const { isHidden, isWrapper, isFlat, judge } = factsOf(node);
    if (isHidden || (kind === "optional" && value === undefined) || (kind === "nullable" && value === null))
      return FITS;
    // A handler's value is matched against a pipe's output, which for a codec is the decoded value.
    if (kind === "pipe") return this.#match(node.children[1] as Node, value);
    if (isWrapper) {
      const match = this.#match(node.inner, value);
      // Zod does not validate the value of `.default()` or `.catch()`, and only the user's code can tell what that
      // value is. So a value that fails the inner schema may still be valid.
      return !match.fits && (kind === "default" || kind === "catch") ? { ...FITS, isForced: true } : match;
    }
    if (typeof value !== "object" || value === null) {
      if (kind === "union" || kind === "intersection") return this.#measure(node, value);
      return judge(value) ? FAILS : FITS;
    }
    if (isFlat) return this.#matchObject(node, value);
    return this.#matches.get(node, value, () => this.#matchObject(node, value));
  }

  /**
   * Computes how well an object matches a schema. If it does not fit, the result of its `toJSON()` is tried instead, as
   * the encoder would try that too.
   */
  #matchObject(node: Node, value: object): Match {
    const match = this.#measure(node, value);
    return match.fits || !hasToJson(value) ? match : this.#measure(node, plainOf(value));
  }

  #measure(node: Node, value: unknown): Match {
    if (factsOf(node).judge(value)) return FAILS;
    if (node.kind === "union") return this.#measureUnion(node, value);
    const isContainer = typeof value === "object" && value !== null;
    if (isContainer && isAnything(node)) {
      const keepsAll: Shape = { ...NO_FIELDS, isList: Array.isArray(value), rest: node };
      return { ...FITS, kept: this.#measureParts(node, keepsAll, value).kept };
    }
    const shape = shapeOf(node);
    if (!shape) return FITS;
    if (isContainer && shape.isList === Array.isArray(value)) return this.#measureParts(node, shape, value);
    // Only an intersection gets here. Its members may also accept a value that is not a container, such as null.
    return node.children.every((member) => this.#match(member, value).fits) ? FITS : FAILS;
  }

  /** Computes how well a value matches a nested union: as well as it matches the member that the union would pick. */
  #measureUnion({ children }: Node, value: unknown): Match {
    const tagged = children.filter((member) => hasTagsOf(member, value));
    const candidatesOf = (members: Node[]): Candidate[] =>
      members.map((member) => ({ member, match: this.#match(member, value) })).filter(({ match }) => match.fits);
    const checked = candidatesOf(tagged.filter((member) => !isUnchecked(member)));
    if (checked.length > 0) return bestOf(checked).match;
    return candidatesOf(tagged.filter(isUnchecked))[0]?.match ?? FAILS;
  }

  #measureParts(node: Node, { isList, fields, required, rest }: Shape, value: object): Match {
    const total = { ...FITS };
    const add = (schema: Node, part: unknown): void => {
      const { fits, isForced, addsNull, named, kept } = this.#match(schema, part);
      total.fits &&= fits;
      total.isForced ||= isForced;
      total.addsNull ||= addsNull;
      total.named += named;
      total.kept += kept;
    };
    if (isList) {
      for (const [index, item] of (value as unknown[]).entries()) {
        const schema = (fields.size > 0 && fields.get(String(index))) || rest;
        if (schema) add(schema, item);
        else total.fits = false;
      }
      total.fits &&= (value as unknown[]).length >= required.size;
      return total;
    }
    for (const [key, field] of fields) {
      const part = fieldOf(value, key);
      if (part === undefined) {
        total.fits &&= !required.has(key);
        total.addsNull ||= isSentAsNull(field);
        continue;
      }
      add(field, part);
      total.named++;
      total.kept++;
    }
    const isStrict = node.rest?.kind === "never";
    // `toJSON` can be slow, so it is called only where its result matters.
    if (!rest && !isStrict && total.named > 0) return total;
    const plain = plainOf(value);
    if (typeof plain !== "object" || plain === null) return { ...total, isForced: true };
    for (const [key, part] of rest || isStrict ? Object.entries(plain) : []) {
      if (fields.has(key) || part === undefined || typeof part === "function") continue;
      if (!rest) return { ...total, isForced: true };
      add(rest, part);
      total.kept++;
      total.unnamedKeys++;
    }
    return total;
  }
}

/** Finds a codec that applies to the value itself, and not only to a field or an item of it. */
export const isEncoded: Step = (node) =>
  isCodec(node) || ((WRAPPERS.has(node.kind) || node.kind === "union") && node.children);

/**
 * Says whether a union's member is a codec. A handler gives such a member the decoded value, such as a `Date`, which
 * need not look like the JSON that is sent.
 */
const isDecoded = perNode((member) => reaches(member, isEncoded));

/**
 * Says whether a union's member may fit, judging only by the value's type and top-level keys. That rules most members
 * out without comparing the value at every depth.
 */
function isPlausible(member: Node, value: object): boolean {
  if (hasToJson(value) || isDecoded(member)) return true;
  const node = unwrapped(member);
  const shape = shapeOf(node);
  return !judgeOf.output(node)(value) && (!shape || shape.isList || hasRequiredFields(shape, value));
}

/** The parts of the encoder's state that are needed to choose a member. */
interface Memory {
  readonly unions: UnionMemory;
  readonly fits: (node: Node, value: unknown) => boolean;
}

/**
 * Returns a function that lists the members to try for a value, best first. It gives `HIDDEN` if a `writeOnly` member
 * fits.
 */
export function membersToTry(union: Node): (value: unknown, memory: Memory) => Node[] | typeof HIDDEN {
  const hidden = union.children.flatMap(flatMembersOf).filter((member) => isWriteOnly(member));
  const visible = union.children.filter((member) => !isWriteOnly(member));
  const checked = visible.filter((member) => !isUnchecked(member));
  const unchecked = visible.filter(isUnchecked);
  const all = [...checked, ...unchecked];
  const mayExpose = visible.some(holdsUnchecked);

  const inOrder = (members: Node[], value: object, memory: Memory): Node[] => {
    if (members.length < 2) return members;
    const plausible = members.filter((member) => isPlausible(member, value));
    if (plausible.length !== 1) return memory.unions.sort(members, value);
    return [...plausible, ...members.filter((member) => member !== plausible[0])];
  };

  return (value, memory) => {
    if (hidden.some((member) => value === undefined || memory.fits(member, value))) return HIDDEN;
    if (typeof value !== "object" || value === null) {
      // A string that fails the checks of a `writeOnly` string may still be a secret. So it is not offered to members
      // such as `z.any()`, which would send it.
      return hidden.some((member) => unwrapped(member).kind === typeof value) ? checked : all;
    }
    const tagged = checked.filter((member) => hasTagsOf(member, value));
    const members = inOrder(tagged, value, memory);
    if (!mayExpose) return members;
    const { exposure } = memory.unions;
    const isSafe = (member: Node): boolean =>
      !union.children.some((other) => other !== member && exposure.wouldExpose(member, other, value));
    return [...members, ...unchecked].filter(isSafe);
  };
}
