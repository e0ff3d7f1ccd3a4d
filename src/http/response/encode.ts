// Turns a handler's value into a response body: validates it against the schema's output, strips unknown keys, and
// encodes codecs. Zod cannot do that itself. Its `parse` would run transforms and decode codecs again, and its `encode`
// throws on a transform and keeps `writeOnly` fields.
import { classOf, type Dict, isDict, isObject, own, put } from "../../support/dict.js";
import { adopt, allOf, andThen, once } from "../../support/lazy.js";
import { isOptional } from "../../zod/read/absence.js";
import { checksOfOutput, isBuiltIn, isZodsOwn, overwriteOf } from "../../zod/read/checks.js";
import type { CheckHolder, Payload } from "../../zod/read/def.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { fitter, judgeOf } from "../../zod/read/fits.js";
import { type Node, perNode, WRAPPERS } from "../../zod/read/node.js";
import { missingItemsOf } from "../../zod/read/tuples.js";
import {
  holdsSameValue,
  insideOf,
  isCodec,
  keepsOtherKeys,
  layersOf,
  listedValues,
  peek,
  reaches,
  type Step,
} from "../../zod/read/unwrap.js";
import { holdsWriteOnly, isWriteOnly, mayBeWriteOnly } from "../../zod/read/write-only.js";
import { isZod3 } from "../../zod/read/zod3.js";
import { compiled } from "../request/parse.js";
import { hasToJson, plainOf, stringifyJson } from "./json.js";
import { ResponseMismatch } from "./mismatch.js";
import { isSentAsNull } from "./shapes.js";
import { membersToTry, UnionMemory } from "./unions.js";
import { HIDDEN, withoutWriteOnly } from "./write-only.js";

/**
 * The state that the encoders of one response share. Its caches keep nested unions from visiting a value again at each
 * level.
 */
class Memory {
  #results: Map<Encoder, Map<unknown, unknown>> | undefined;
  #fits: ReturnType<typeof fitter> | undefined;
  #unions: UnionMemory | undefined;
  #forCodec: Memory | undefined;
  /** The objects that a schema such as `z.any()` has passed through without validating them. */
  unchecked: Set<unknown> | undefined;
  /** True if the results go to a codec's `encode`. They are not written as JSON, so a Set stays a Set. */
  isForCodec = false;
  /**
   * True once a union's member has failed deep inside a value. Results are then cached, since the next member may need
   * them.
   */
  isRetrying = false;
  /** How many required fields were `undefined`, and have been set to `null`. */
  addedNulls = 0;

  get unions(): UnionMemory {
    this.#unions ??= new UnionMemory();
    return this.#unions;
  }

  /**
   * A separate `Memory` for values that go to a codec's `encode`. The same schema and object may give another result
   * there: a Set stays a Set, for example.
   */
  get forCodec(): Memory {
    this.#forCodec ??= this.isForCodec ? this : Object.assign(new Memory(), { isForCodec: true });
    return this.#forCodec;
  }

  get fits(): ReturnType<typeof fitter> {
    this.#fits ??= fitter("output");
    return this.#fits;
  }

  once(encode: Encoder, value: unknown): unknown {
    if (typeof value !== "object") return encode(value, this);
    this.#results ??= new Map();
    const results = this.#results.get(encode) ?? new Map();
    this.#results.set(encode, results);
    if (!results.has(value)) results.set(value, encode(value, this));
    return results.get(value);
  }
}

/** Returns the value to send, `HIDDEN` for a `writeOnly` value, a `ResponseMismatch`, or a promise of one of those. */
type Encoder = (value: unknown, memory: Memory) => unknown;

/**
 * Builds the encoder of one kind of schema. Use `same` for an inner schema that gets the same value, as that of
 * `.optional()` does. Use `encoderOf` for the schema of a field or an item.
 */
type Maker = (node: Node, same: (node: Node) => Encoder) => Encoder;

/** Calls `next` with the result, unless the result is a `ResponseMismatch`, which is returned as it is. */
const ifFit = (result: unknown, next: (result: unknown) => unknown): unknown =>
  andThen(result, (settled) => (settled instanceof ResponseMismatch ? settled : next(settled)));

/**
 * Waits for the fields or items that are still promises. If one is a `ResponseMismatch`, `locate` adds its key to the
 * error's path.
 */
async function settled(
  parts: Dict,
  locate: (mismatch: ResponseMismatch, key: string) => ResponseMismatch,
): Promise<unknown> {
  const keys = Object.keys(parts);
  for (const [index, part] of (await Promise.all(Object.values(parts))).entries()) {
    if (part instanceof ResponseMismatch) return locate(part, keys[index] as string);
    put(parts, keys[index] as string, part);
  }
  return parts;
}

/**
 * Says whether an encoded field or item is a promise. The promise is marked as handled, because a later field may fail
 * before anything awaits it.
 */
function isPending(part: unknown): boolean {
  if (part instanceof Promise) part.catch(() => {});
  return part instanceof Promise;
}

/** `JSON.stringify` leaves out a field that holds one of these. */
const isOmittedByJson = (value: unknown): boolean =>
  value === undefined || typeof value === "function" || typeof value === "symbol";

/**
 * Returns `null` for a required field that JSON would leave out, if the field's schema validates nothing, as with
 * `z.unknown()`. The response then has the field that the document requires.
 */
function nullInstead(field: Node, encoded: unknown, memory: Memory): unknown {
  if (encoded === HIDDEN || memory.isForCodec || !isSentAsNull(field)) return encoded;
  memory.addedNulls++;
  return null;
}

/**
 * Encodes an entry whose key the schema does not name. It returns the key and the value to send, or `undefined` to
 * strip it.
 */
type OtherEncoder = (key: string, value: unknown, memory: Memory) => [key: unknown, value: unknown] | undefined;

function objectEncoder(named: [key: string, node: Node, isOptional: boolean][], encodeOther?: OtherEncoder): Encoder {
  const keys = new Set(named.map(([key]) => key));
  const fields = named.map(([key, node, mayBeAbsent]) => {
    return { key, node, mayBeAbsent, isInherited: key in Object.prototype, encode: encoderOf(node) };
  });
  const locate = (mismatch: ResponseMismatch, key: string): ResponseMismatch => mismatch.at(key, keys.has(key));
  return (value, memory) => {
    const result: Dict = {};
    let waits = false;
    for (const { key, node, mayBeAbsent, isInherited, encode } of fields) {
      // A field may come from a getter of the value's class, but not from `Object.prototype`, as `constructor` would.
      const given = isInherited ? own(value as Dict, key) : (value as Dict)[key];
      if (given === undefined && mayBeAbsent) continue;
      let encoded = encode(given, memory);
      if (encoded instanceof ResponseMismatch) return encoded.at(key);
      if (!mayBeAbsent && isOmittedByJson(encoded)) encoded = nullInstead(node, encoded, memory);
      waits = isPending(encoded) || waits;
      put(result, key, encoded);
    }
    if (encodeOther) {
      // Use `toJSON()`, because an ORM model's own properties are internal state.
      const others = plainOf(value);
      if (!isObject(others)) return new ResponseMismatch("must be an object");
      for (const [key, given] of Object.entries(others)) {
        const isData = given !== undefined && typeof given !== "function" && !keys.has(key);
        const other = isData && encodeOther(key, given, memory);
        if (!other) continue;
        const [name, encoded] = other;
        if (encoded instanceof ResponseMismatch)
          return name instanceof ResponseMismatch ? encoded : locate(encoded, key);
        waits = isPending(encoded) || waits;
        put(result, typeof name === "string" ? name : key, encoded);
      }
    }
    return waits ? settled(result, locate) : result;
  };
}

/** Encodes an object. A strict object strips unknown keys like a plain one, instead of failing the response. */
const object: Maker = ({ keys, children, rest }) => {
  const encodeRest = rest && rest.kind !== "never" ? encoderOf(rest) : undefined;
  return objectEncoder(
    children.map((field, index) => [keys[index] as string, field, isOptional(field, "output")]),
    encodeRest && ((key, value, memory) => [key, encodeRest(value, memory)]),
  );
};

const record: Maker = (node, same) => {
  const [keyNode, valueNode] = node.children as [Node, Node];
  const isLoose = node.def.mode === "loose";
  const names = listedValues(keyNode)?.map(String);
  if (names) {
    const mayBeAbsent =
      node.def.partial || keyNode.internals?.values === undefined || isOptional(valueNode, "output", true);
    return objectEncoder(
      names.map((name) => [name, valueNode, mayBeAbsent]),
      isLoose ? (key, value, memory) => [key, unchecked(value, memory)] : undefined,
    );
  }
  const [encodeKey, encodeValue] = [encoderOf(keyNode), encoderOf(valueNode)];
  return objectEncoder([], (key, value, memory) => {
    let name = encodeKey(key, memory);
    if (name instanceof ResponseMismatch && String(Number(key)) === key) name = encodeKey(Number(key), memory);
    if (name === HIDDEN) return undefined;
    if (!(name instanceof ResponseMismatch)) return [name, ifFit(name, () => encodeValue(value, memory))];
    if (isLoose) return [key, unchecked(value, memory)];
    // An invalid key fails the response, unless the record is a member of an intersection. There the key may belong to
    // the other member, so it is skipped.
    return same === memberEncoderOf ? undefined : [name, new ResponseMismatch(`has a key that ${name.problem}`)];
  });
};

const list: Maker = (node) => {
  const [items, rest] = node.kind === "tuple" ? [node.children, node.rest] : [[], node.inner];
  const [first, others] = [items.map(encoderOf), rest && encoderOf(rest)];
  const shortest = items.findLastIndex((item) => !isOptional(item, "output")) + 1;
  const holes = node.kind === "tuple" ? missingItemsOf(node).holes : [];
  const whole = (result: unknown): unknown =>
    first.some((_, index) => (result as unknown[])[index] === HIDDEN) ? HIDDEN : result;
  return (value, memory) => {
    const given = value as unknown[];
    const result: unknown[] = [];
    let { length } = given;
    let waits = false;
    while (length > shortest && length <= first.length && given[length - 1] === undefined) length--;
    for (let index = 0; index < length || index < shortest; index++) {
      const encode = first[index] ?? others;
      let encoded = encode ? encode(given[index], memory) : new ResponseMismatch("is one item too many");
      // JSON writes an `undefined` item as `null`, so such an item is an error unless its schema allows `null`.
      if (encoded === undefined && !memory.isForCodec && !holes[index] && !memory.fits(items[index] ?? rest, null))
        encoded = new ResponseMismatch("is missing");
      if (encoded instanceof ResponseMismatch) return encoded.at(index);
      waits = isPending(encoded) || waits;
      result.push(encoded);
    }
    return waits ? settled(result as object as Dict, atIndex).then(whole) : whole(result);
  };
};

const atIndex = (mismatch: ResponseMismatch, index: string | number): ResponseMismatch => mismatch.at(Number(index));

/**
 * Encodes a Set or a Map. Inside a codec, the result is a new Set or Map for the codec's `encode`, whose entries are
 * validated and stripped like the items of a list.
 */
const collection: Maker = ({ kind, def, reader }) => {
  const schemas = reader.readAll(kind === "map" ? [def.keyType, def.valueType] : [def.valueType]);
  return (value, memory) => {
    // Outside a codec, send `{}` as JSON would. A subclass's `toJSON` could otherwise send items that were never
    // validated.
    if (!memory.isForCodec) return {};
    const entries = Array.from(value as Iterable<unknown>, (entry) => {
      const parts = kind === "map" ? (entry as unknown[]) : [entry];
      return allOf(schemas.map((schema, index) => encodeWhole(schema, parts[index], memory)));
    });
    return andThen(allOf(entries), (all) => {
      const mismatch = all.flat().find((part) => part instanceof ResponseMismatch);
      // The error names the whole Set or Map, because an entry has no path in the JSON body before the codec has run.
      if (mismatch)
        return new ResponseMismatch(
          `has an entry that ${mismatch.path.length > 0 ? "does not fit" : mismatch.problem}`,
        );
      const kept = all.filter((parts) => !parts.includes(HIDDEN));
      return kind === "map" ? new Map(kept as [unknown, unknown][]) : new Set(kept.map(([item]) => item));
    });
  };
};

const union: Maker = (node, same) => {
  const choose = membersToTry(node);
  const encode: Encoder = (value, memory) => {
    const members = choose(value, memory);
    if (members === HIDDEN) return HIDDEN;
    const tryFrom = (index: number, deepest: ResponseMismatch): unknown => {
      const member = members[index];
      if (!member) return deepest;
      return andThen(same(member)(value, memory), (result) => {
        if (!(result instanceof ResponseMismatch)) return result;
        memory.isRetrying ||= result.path.length > 1;
        return tryFrom(index + 1, result.path.length > deepest.path.length ? result : deepest);
      });
    };
    return tryFrom(0, NO_MEMBER);
  };
  return (value, memory) => memory.once(encode, value);
};

const NO_MEMBER = new ResponseMismatch("fits no member of its union");

/**
 * Merges the results of an intersection's two members. If one passed a value through unvalidated, the other's result is
 * used.
 */
function merged(left: unknown, right: unknown, given: unknown, memory: Memory): unknown {
  if (left === HIDDEN || right === HIDDEN) return HIDDEN;
  if (left === right || right === undefined || right === given || memory.unchecked?.has(right)) return left ?? right;
  if (left === undefined || left === given || memory.unchecked?.has(left)) return right;
  const part = (from: unknown, key: string | number): unknown => (from as Dict | undefined)?.[key];
  if (Array.isArray(left)) return left.map((item, at) => merged(item, part(right, at), part(given, at), memory));
  if (!isDict(left) || !isDict(right)) return left;
  const result = { ...left };
  for (const key of Object.keys(right)) put(result, key, merged(own(left, key), right[key], part(given, key), memory));
  return result;
}

const intersection: Maker = ({ children }) => {
  const sides = children.map((member, index) => {
    const encode = memberEncoderOf(member);
    const others = [...(fieldsOf(children[1 - index] as Node, "output")?.fields ?? [])];
    // The other member may have filled in a default for an absent field. When Zod parses, this member never sees that
    // default. So if this member fails on it, retry without the field.
    const encodeOwn: Encoder = (value, memory) =>
      andThen(encode(value, memory), (result) => {
        if (!(result instanceof ResponseMismatch) || !isDict(value)) return result;
        const [filledIn] = others.find(([key, field]) => result.path[0] === key && isFilledIn(field, value[key])) ?? [];
        return filledIn === undefined ? result : encodeOwn({ ...value, [filledIn]: undefined }, memory);
      });
    return encodeOwn;
  });
  const encode: Encoder = (value, memory) =>
    andThen(allOf(sides.map((side) => side(value, memory))), (results) => {
      return (
        results.find((result) => result instanceof ResponseMismatch) ?? merged(results[0], results[1], value, memory)
      );
    });
  return (value, memory) => memory.once(encode, value);
};

/** A Set or a Map is compared by its entries, since JSON writes every one as `{}`. */
const comparable = (value: unknown): string =>
  stringifyJson(/^(?:Map|Set)$/.test(classOf(value)) ? [...(value as Iterable<unknown>)] : value);

const isSame = (one: unknown, other: unknown): boolean =>
  one === other || (typeof one === "object" && typeof other === "object" && comparable(one) === comparable(other));

/** Says whether `value` is what this schema's default or `.catch()` would put in. */
function isFallback({ kind, def }: Node, value: unknown): boolean {
  // Call the `.catch()` callback without the input. A callback that returns it would accept any value.
  const fallback = (): unknown =>
    kind === "catch" ? def.catchValue?.({ issues: [], error: { issues: [] } }) : def.defaultValue;
  return /^(?:default|prefault|catch)$/.test(kind) && peek(() => isSame(value, fallback())) === true;
}

/** Says whether `value` may be a default or a caught value that Zod has filled in for an absent field. */
function isFilledIn(field: Node, value: unknown): boolean {
  return value !== undefined && layersOf(field, holdsSameValue).some((node) => isFallback(node, value));
}

/**
 * Encodes a schema with a default or a `.catch()`. Zod does not validate that fallback value, so it is accepted even if
 * invalid.
 */
const withFallback: Maker = (node, same) => {
  const encode = same(node.inner);
  return (value, memory) =>
    andThen(encode(value, memory), (result) =>
      result instanceof ResponseMismatch && isFallback(node, value) ? unchecked(value, memory) : result,
    );
};

const alsoTaking =
  (absent: unknown): Maker =>
  (node, same) => {
    const encode = same(node.inner);
    return (value, memory) => (value === absent ? value : encode(value, memory));
  };

type Reverse = (value: unknown, payload: Payload) => unknown;

const codec: Maker = (node, same) => {
  const [sent, decoded] = node.children as [Node, Node];
  const reverse = node.def.reverseTransform as Reverse;
  return (given, memory) =>
    ifFit(same(decoded)(given, memory.forCodec), (checked) => {
      const value = withoutWriteOnly(decoded, checked);
      if (value === HIDDEN) return HIDDEN;
      const issues: unknown[] = [];
      return andThen(adopt(reverse(value, { value, issues })), (result) =>
        issues.length > 0 ? new ResponseMismatch("cannot be encoded") : same(sent)(result, memory),
      );
    });
};

const pipe: Maker = (node, same) => {
  if (isCodec(node)) return codec(node, same);
  const [first, second] = node.children as [Node, Node];
  const encode = same(second);
  // In a pipe such as `z.string().min(1).pipe(z.email())`, both schemas have the same scalar type and neither changes
  // the value. The document then shows the checks of both, so both are applied.
  const isUnchanged = first.kind === second.kind && first.children.length === 0;
  const judge =
    isUnchanged && ![...first.checks, ...second.checks].some(overwriteOf) ? judgeOf.output(first) : undefined;
  return (value, memory) => {
    const problem = judge?.(value);
    if (problem) return new ResponseMismatch(problem);
    return ifFit(encode(value, memory), (result) => withoutWriteOnly(first, result, { wasInput: true }));
  };
};

const unchecked: Encoder = (value, memory) => {
  if (typeof value !== "object") return value;
  memory.unchecked ??= new Set();
  memory.unchecked.add(value);
  return value;
};

/**
 * The encoder of each kind of schema. A kind that is not listed is sent unchanged, once its type and checks have
 * passed.
 */
const MAKERS: Record<string, Maker | undefined> = {
  ...Object.fromEntries([...WRAPPERS].map((kind): [string, Maker] => [kind, (node, same) => same(node.inner)])),
  optional: alsoTaking(undefined),
  nullable: alsoTaking(null),
  nonoptional: (node, same) => {
    const encode = same(node.inner);
    return (value, memory) => (value === undefined ? new ResponseMismatch("is missing") : encode(value, memory));
  },
  default: withFallback,
  catch: withFallback,
  success: () => (value) => (typeof value === "boolean" ? value : new ResponseMismatch("must be a boolean")),
  map: collection,
  set: collection,
  any: () => unchecked,
  unknown: () => unchecked,
  transform: () => unchecked,
  custom: () => unchecked,
  object,
  record,
  array: list,
  tuple: list,
  union,
  intersection,
  pipe,
};

/** Runs one refinement. It reports a failure by adding to `payload.issues`, and may return a promise. */
type Refinement = (payload: Payload) => unknown;

/** Lists a schema's refinements: the checks that run the user's code, and that every output of the schema must pass. */
function refinementsOf({ source, checks, kind }: Node): Refinement[] {
  if (isZod3(source)) {
    const { refinement } = source._def.effect ?? {};
    if (!refinement) return [];
    return [({ value, issues }) => refinement(value, { addIssue: (issue) => issues.push(issue), path: [] })];
  }
  return checksOfOutput(kind === "custom" ? [source as object as CheckHolder, ...checks] : checks)
    .filter((check) => check._zod.def.check === "custom" || (isBuiltIn(check) && !isZodsOwn(check)))
    .map(({ _zod }): Refinement => {
      return (payload) => (!_zod.def.when || _zod.def.when(payload) ? _zod.check?.(payload) : undefined);
    });
}

/** Runs the refinements in turn. A refinement's own message is not reported, because it may quote the value. */
function refined(refinements: Refinement[], value: unknown, encoded: unknown): unknown {
  const [refine, ...others] = refinements;
  if (!refine) return encoded;
  const issues: unknown[] = [];
  return andThen(adopt(refine({ value, issues })), () =>
    issues.length > 0 ? new ResponseMismatch("fails a refinement") : refined(others, value, encoded),
  );
}

/** Finds schemas whose encoded value differs from Zod's output: codecs, Maps, Sets and `writeOnly` values. */
const losesValue: Step = (node) =>
  isCodec(node) || /^(?:map|set)$/.test(node.kind) || mayBeWriteOnly(node) || insideOf(node);

function makeEncoder(node: Node, same: (node: Node) => Encoder): Encoder {
  if (isWriteOnly(node)) return () => HIDDEN;
  const judge = judgeOf.output(node);
  const refinements = refinementsOf(node);
  const make = MAKERS[node.kind];
  // The inner encoder is built when the first value arrives, because a recursive schema would otherwise be built for
  // ever.
  let encodeInside: Encoder | undefined;
  const encode: Encoder = (value, memory) => {
    const problem = judge(value);
    if (problem) return new ResponseMismatch(problem);
    encodeInside ??= make?.(node, same);
    const { addedNulls } = memory;
    const encoded = encodeInside ? encodeInside(value, memory) : value;
    if (refinements.length === 0) return encoded;
    const seesResult = isSentAsParsed() && memory.addedNulls === addedNulls;
    return ifFit(encoded, (result) => refined(refinements, seesResult ? result : value, result));
  };
  // Refinements usually get the encoded value, which is stripped and has an ORM's ids as text. They get the handler's
  // value if encoding loses something that Zod's output has, as with a codec or a `writeOnly` field.
  const isSentAsParsed = once(() => !reaches(node, losesValue));
  if (WRAPPERS.has(node.kind) || node.kind === "union" || node.kind === "intersection") return encode;

  // If a value with a `toJSON` does not fit, as an ORM's id does not fit `z.string()`, the result of its `toJSON()` is
  // tried.
  const encodeEither: Encoder = (value, memory) =>
    andThen(encode(value, memory), (result) => {
      if (!(result instanceof ResponseMismatch)) return result;
      const plain = plainOf(value);
      // An invalid Date's `toJSON()` returns `null`, which must not pass for a real null.
      return plain === null
        ? result
        : andThen(encode(plain, memory), (second) => (second instanceof ResponseMismatch ? result : second));
    });
  return (value, memory) => {
    if (hasToJson(value)) return memory.once(encodeEither, value);
    return memory.isRetrying ? memory.once(encode, value) : encode(value, memory);
  };
}

const encoderOf: (node: Node) => Encoder = perNode((node) => makeEncoder(node, encoderOf));

/**
 * Returns the encoder for a member of an intersection. Such a member must tolerate the keys that belong to the other
 * member.
 */
const memberEncoderOf: (node: Node) => Encoder = perNode((node) => makeEncoder(node, memberEncoderOf));

function encodeWhole(node: Node, value: unknown, memory: Memory): unknown {
  return ifFit(encoderOf(node)(value, memory), (result) => withoutWriteOnly(node, result));
}

/**
 * Encodes a value. Returns the value to send, `HIDDEN` if it is `writeOnly`, a `ResponseMismatch`, or a promise of one.
 */
export function encode(node: Node, value: unknown): unknown {
  return encodeWhole(node, value, new Memory());
}

const PLAIN_KINDS = new Set([
  ...["object", "array", "tuple", "union", "optional", "nullable"],
  ...["string", "number", "boolean", "bigint", "date", "null", "enum", "literal", "template_literal", "never"],
]);

const doesMore: Step = (node) => {
  const { kind, def } = node;
  // Zod's URL check also trims the value, so it counts as a change.
  const changes = node.checks.some((check) => !isZodsOwn(check) || check._zod.def.format === "url");
  if (!PLAIN_KINDS.has(kind) || def.coerce || changes) return true;
  const inside = insideOf(node);
  if (kind === "union" && def.discriminator === undefined)
    return inside.some(({ children }) => children.length > 0) || inside;
  // Zod's own parser cannot replace our encoder for a loose object, where it would send an ORM model's internal keys.
  // Nor can it for an object whose fields are all optional, where it would accept a promise as `{}`.
  if (kind === "object")
    return keepsOtherKeys(node) || node.children.every((field) => isOptional(field, "output")) || inside;
  const isList = kind === "array" || kind === "tuple";
  return (isList && inside.some((item) => isOptional(item, "output", true))) || inside;
};

/**
 * Returns the encoder for a whole body. If Zod's parsing would only strip keys, Zod's much faster compiled parser is
 * used.
 */
export const bodyEncoderOf = perNode((node: Node): ((value: unknown) => unknown) => {
  const fast = holdsWriteOnly(node) || reaches(node, doesMore) ? undefined : compiled(node);
  return (value) => {
    const parsed = fast?.safeParse(value);
    // If Zod's parser fails, our encoder runs. It either reports the error, or strips the unknown keys that a strict
    // object has rejected.
    return parsed?.success ? parsed.data : encode(node, value);
  };
});
