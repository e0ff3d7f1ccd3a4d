// Makes a response's body from a schema's output: checks it, strips it, and encodes its codecs. Zod has no call for
// that: `parse` would decode a codec and run a transform again, and `encode` throws on a transform and keeps `writeOnly`.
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
  listedValues,
  peek,
  reaches,
  type Step,
} from "../../zod/read/unwrap.js";
import { holdsWriteOnly, isWriteOnly, mayBeWriteOnly } from "../../zod/read/write-only.js";
import { isZod3 } from "../../zod/read/zod3.js";
import { compiled } from "../request/parse.js";
import { hasToJson, plainOf, toJson } from "./json.js";
import { Misfit } from "./misfit.js";
import { isSentAsNull } from "./shapes.js";
import { membersToTry, UnionMemory } from "./unions.js";
import { HIDDEN, withoutWriteOnly } from "./write-only.js";

/** What the encoders of one response remember, so that no value is visited again at each level above it. */
class Memory {
  #results: Map<Encoder, Map<unknown, unknown>> | undefined;
  #fits: ReturnType<typeof fitter> | undefined;
  #unions: UnionMemory | undefined;
  #forCodec: Memory | undefined;
  /** The objects that a schema handed on without looking at them. */
  unchecked: Set<unknown> | undefined;
  /** True if the results go to a codec's `encode`. They are not written as JSON, so a Set stays a Set. */
  isForCodec = false;
  /** True once a union's member has failed deep inside a value. The next member may visit the same objects again. */
  isRetrying = false;
  /** How many required fields were `undefined`, and have been set to `null`. */
  addedNulls = 0;

  get unions(): UnionMemory {
    this.#unions ??= new UnionMemory();
    return this.#unions;
  }

  /** The memory for the decoded side of a codec, where the same schema and object may give another result. */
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

/** Gives what is sent, `HIDDEN`, a `Misfit`, or a promise of one of those. It changes nothing that it is given. */
type Encoder = (value: unknown, memory: Memory) => unknown;

/** `same` gives the encoder of a schema that describes the same value. That of a part comes from `encoderOf`. */
type Maker = (node: Node, same: (node: Node) => Encoder) => Encoder;

/** Goes on unless the step before has failed. */
const ifFit = (result: unknown, next: (result: unknown) => unknown): unknown =>
  andThen(result, (settled) => (settled instanceof Misfit ? settled : next(settled)));

/** Waits for the parts of a container that async code is still at. `locate` adds a part's key to its fault. */
async function settled(parts: Dict, locate: (misfit: Misfit, key: string) => Misfit): Promise<unknown> {
  const keys = Object.keys(parts);
  for (const [index, part] of (await Promise.all(Object.values(parts))).entries()) {
    if (part instanceof Misfit) return locate(part, keys[index] as string);
    put(parts, keys[index] as string, part);
  }
  return parts;
}

/** The container may fail at a later part, before anything waits for this one. */
function isPending(part: unknown): boolean {
  if (part instanceof Promise) part.catch(() => {});
  return part instanceof Promise;
}

/** `JSON.stringify` leaves out a field that holds one of these. */
const isOmittedByJson = (value: unknown): boolean =>
  value === undefined || typeof value === "function" || typeof value === "symbol";

/** Keeps a required field that JSON would leave out, if the field may be `null`. */
function nullInstead(field: Node, encoded: unknown, memory: Memory): unknown {
  if (encoded === HIDDEN || memory.isForCodec || !isSentAsNull(field)) return encoded;
  memory.addedNulls++;
  return null;
}

/** Gives the key and the value to send for a key that is not named, or nothing to strip it. */
type OtherEncoder = (key: string, value: unknown, memory: Memory) => [key: unknown, value: unknown] | undefined;

function objectEncoder(named: [key: string, node: Node, isOptional: boolean][], encodeOther?: OtherEncoder): Encoder {
  const keys = new Set(named.map(([key]) => key));
  const fields = named.map(([key, node, mayBeAbsent]) => {
    return { key, node, mayBeAbsent, isInherited: key in Object.prototype, encode: encoderOf(node) };
  });
  const locate = (misfit: Misfit, key: string): Misfit => misfit.at(key, keys.has(key));
  return (value, memory) => {
    const result: Dict = {};
    let waits = false;
    for (const { key, node, mayBeAbsent, isInherited, encode } of fields) {
      // A getter of a class counts as a field, but `constructor` does not.
      const given = isInherited ? own(value as Dict, key) : (value as Dict)[key];
      if (given === undefined && mayBeAbsent) continue;
      let encoded = encode(given, memory);
      if (encoded instanceof Misfit) return encoded.at(key);
      if (!mayBeAbsent && isOmittedByJson(encoded)) encoded = nullInstead(node, encoded, memory);
      waits = isPending(encoded) || waits;
      put(result, key, encoded);
    }
    if (encodeOther) {
      // A model's own keys are its insides.
      const others = plainOf(value);
      if (!isObject(others)) return new Misfit("must be an object");
      for (const [key, given] of Object.entries(others)) {
        const isData = given !== undefined && typeof given !== "function" && !keys.has(key);
        const other = isData && encodeOther(key, given, memory);
        if (!other) continue;
        const [name, encoded] = other;
        if (encoded instanceof Misfit) return name instanceof Misfit ? encoded : locate(encoded, key);
        waits = isPending(encoded) || waits;
        put(result, typeof name === "string" ? name : key, encoded);
      }
    }
    return waits ? settled(result, locate) : result;
  };
}

/** A strict object drops other keys, as a plain one does. */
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
      isLoose ? (key, value, memory) => [key, handedOn(value, memory)] : undefined,
    );
  }
  const [encodeKey, encodeValue] = [encoderOf(keyNode), encoderOf(valueNode)];
  return objectEncoder([], (key, value, memory) => {
    let name = encodeKey(key, memory);
    if (name instanceof Misfit && String(Number(key)) === key) name = encodeKey(Number(key), memory);
    if (name === HIDDEN) return undefined;
    if (!(name instanceof Misfit)) return [name, ifFit(name, () => encodeValue(value, memory))];
    if (isLoose) return [key, handedOn(value, memory)];
    // In an intersection, the key may be the other member's.
    return same === memberEncoderOf ? undefined : [name, new Misfit(`has a key that ${name.problem}`)];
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
      let encoded = encode ? encode(given[index], memory) : new Misfit("is one item too many");
      // JSON has no gaps in a list, and writes null there.
      if (encoded === undefined && !memory.isForCodec && !holes[index] && !memory.fits(items[index] ?? rest, null))
        encoded = new Misfit("is missing");
      if (encoded instanceof Misfit) return encoded.at(index);
      waits = isPending(encoded) || waits;
      result.push(encoded);
    }
    return waits ? settled(result as object as Dict, atIndex).then(whole) : whole(result);
  };
};

const atIndex = (misfit: Misfit, index: string | number): Misfit => misfit.at(Number(index));

/** A codec's `encode` gets a new Set or Map, whose entries are checked and stripped like the items of a list. */
const collection: Maker = ({ kind, def, reader }) => {
  const schemas = reader.readAll(kind === "map" ? [def.keyType, def.valueType] : [def.valueType]);
  return (value, memory) => {
    // JSON writes both as `{}`. A subclass's `toJSON` would send items that nothing has checked.
    if (!memory.isForCodec) return {};
    const entries = Array.from(value as Iterable<unknown>, (entry) => {
      const parts = kind === "map" ? (entry as unknown[]) : [entry];
      return allOf(schemas.map((schema, index) => encodeWhole(schema, parts[index], memory)));
    });
    return andThen(allOf(entries), (all) => {
      const misfit = all.flat().find((part) => part instanceof Misfit);
      // An entry has no place in the body yet, so the fault is that of the whole collection.
      if (misfit) return new Misfit(`has an entry that ${misfit.path.length > 0 ? "does not fit" : misfit.problem}`);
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
    const tryFrom = (index: number, deepest: Misfit): unknown => {
      const member = members[index];
      if (!member) return deepest;
      return andThen(same(member)(value, memory), (result) => {
        if (!(result instanceof Misfit)) return result;
        memory.isRetrying ||= result.path.length > 1;
        return tryFrom(index + 1, result.path.length > deepest.path.length ? result : deepest);
      });
    };
    return tryFrom(0, NO_MEMBER);
  };
  return (value, memory) => memory.once(encode, value);
};

const NO_MEMBER = new Misfit("fits no member of its union");

/** A member that handed a value on as it was knows nothing of it, so the other's result stands. */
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
    // Zod never shows one member the defaults that the other fills in.
    const encodeOwn: Encoder = (value, memory) =>
      andThen(encode(value, memory), (result) => {
        if (!(result instanceof Misfit) || !isDict(value)) return result;
        const [filledIn] = others.find(([key, field]) => result.path[0] === key && isFilledIn(field, value[key])) ?? [];
        return filledIn === undefined ? result : encodeOwn({ ...value, [filledIn]: undefined }, memory);
      });
    return encodeOwn;
  });
  const encode: Encoder = (value, memory) =>
    andThen(allOf(sides.map((side) => side(value, memory))), (results) => {
      return results.find((result) => result instanceof Misfit) ?? merged(results[0], results[1], value, memory);
    });
  return (value, memory) => memory.once(encode, value);
};

/** A Set or a Map is compared by its entries, since JSON writes every one as `{}`. */
const comparable = (value: unknown): string =>
  toJson(/^(?:Map|Set)$/.test(classOf(value)) ? [...(value as Iterable<unknown>)] : value);

const isSame = (one: unknown, other: unknown): boolean =>
  one === other || (typeof one === "object" && typeof other === "object" && comparable(one) === comparable(other));

/** Is this the value that a default or a `.catch()` puts in? */
function isFallback({ kind, def }: Node, value: unknown): boolean {
  // Call the `.catch()` callback without the input. A callback that returns it would accept any value.
  const fallback = (): unknown =>
    kind === "catch" ? def.catchValue?.({ issues: [], error: { issues: [] } }) : def.defaultValue;
  return /^(?:default|prefault|catch)$/.test(kind) && peek(() => isSame(value, fallback())) === true;
}

/** May Zod have filled this value in for a field that was absent? */
function isFilledIn(field: Node, value: unknown): boolean {
  const schemas = new Set([field]);
  for (const node of schemas) if (holdsSameValue(node)) for (const inner of node.children) schemas.add(inner);
  return value !== undefined && [...schemas].some((node) => isFallback(node, value));
}

/** Zod puts a default or a caught value in without parsing it, so that one value need not fit. */
const withFallback: Maker = (node, same) => {
  const encode = same(node.inner);
  return (value, memory) =>
    andThen(encode(value, memory), (result) =>
      result instanceof Misfit && isFallback(node, value) ? handedOn(value, memory) : result,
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
        issues.length > 0 ? new Misfit("cannot be encoded") : same(sent)(result, memory),
      );
    });
};

const pipe: Maker = (node, same) => {
  if (isCodec(node)) return codec(node, same);
  const [first, second] = node.children as [Node, Node];
  const encode = same(second);
  // A string that is piped into a string is sent as it came, and the document holds the checks of both.
  const isUnchanged = first.kind === second.kind && first.children.length === 0;
  const judge =
    isUnchanged && ![...first.checks, ...second.checks].some(overwriteOf) ? judgeOf.output(first) : undefined;
  return (value, memory) => {
    const fault = judge?.(value);
    if (fault) return new Misfit(fault);
    return ifFit(encode(value, memory), (result) => withoutWriteOnly(first, result, { wasInput: true }));
  };
};

const handedOn: Encoder = (value, memory) => {
  if (typeof value !== "object") return value;
  memory.unchecked ??= new Set();
  memory.unchecked.add(value);
  return value;
};

/** Any other kind is sent as it is, once its type and checks are judged. */
const MAKERS: Record<string, Maker | undefined> = {
  ...Object.fromEntries([...WRAPPERS].map((kind): [string, Maker] => [kind, (node, same) => same(node.inner)])),
  optional: alsoTaking(undefined),
  nullable: alsoTaking(null),
  nonoptional: (node, same) => {
    const encode = same(node.inner);
    return (value, memory) => (value === undefined ? new Misfit("is missing") : encode(value, memory));
  },
  default: withFallback,
  catch: withFallback,
  success: () => (value) => (typeof value === "boolean" ? value : new Misfit("must be a boolean")),
  map: collection,
  set: collection,
  any: () => handedOn,
  unknown: () => handedOn,
  transform: () => handedOn,
  custom: () => handedOn,
  object,
  record,
  array: list,
  tuple: list,
  union,
  intersection,
  pipe,
};

/** Adds to `issues`, and may return a promise. */
type Refinement = (payload: Payload) => unknown;

/** The checks of one schema that run code of the user's, and that every output passes. */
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

/** A refinement's own message may quote the value. */
function refined(refinements: Refinement[], value: unknown, encoded: unknown): unknown {
  const [refine, ...others] = refinements;
  if (!refine) return encoded;
  const issues: unknown[] = [];
  return andThen(adopt(refine({ value, issues })), () =>
    issues.length > 0 ? new Misfit("fails a refinement") : refined(others, value, encoded),
  );
}

/** Is what is sent not the value that parsing would give? */
const losesValue: Step = (node) =>
  isCodec(node) || /^(?:map|set)$/.test(node.kind) || mayBeWriteOnly(node) || insideOf(node);

function makeEncoder(node: Node, same: (node: Node) => Encoder): Encoder {
  if (isWriteOnly(node)) return () => HIDDEN;
  const judge = judgeOf.output(node);
  const refinements = refinementsOf(node);
  const make = MAKERS[node.kind];
  // Made when the first value gets here, since a schema may hold itself.
  let encodeInside: Encoder | undefined;
  const encode: Encoder = (value, memory) => {
    const fault = judge(value);
    if (fault) return new Misfit(fault);
    encodeInside ??= make?.(node, same);
    const { addedNulls } = memory;
    const encoded = encodeInside ? encodeInside(value, memory) : value;
    if (refinements.length === 0) return encoded;
    const seesResult = isSentAsParsed() && memory.addedNulls === addedNulls;
    return ifFit(encoded, (result) => refined(refinements, seesResult ? result : value, result));
  };
  // Then, as in Zod, a refinement sees what is left after stripping, with an ORM's ids and dates as their text.
  const isSentAsParsed = once(() => !reaches(node, losesValue));
  if (WRAPPERS.has(node.kind) || node.kind === "union" || node.kind === "intersection") return encode;

  // An ORM's id, decimal or model that does not fit is tried as `JSON.stringify` would write it.
  const encodeEither: Encoder = (value, memory) =>
    andThen(encode(value, memory), (result) => {
      if (!(result instanceof Misfit)) return result;
      const plain = plainOf(value);
      // An invalid Date gives null.
      return plain === null
        ? result
        : andThen(encode(plain, memory), (second) => (second instanceof Misfit ? result : second));
    });
  return (value, memory) => {
    if (hasToJson(value)) return memory.once(encodeEither, value);
    return memory.isRetrying ? memory.once(encode, value) : encode(value, memory);
  };
}

const encoderOf: (node: Node) => Encoder = perNode((node) => makeEncoder(node, encoderOf));

/** For a member of an intersection, which shares its value with another. */
const memberEncoderOf: (node: Node) => Encoder = perNode((node) => makeEncoder(node, memberEncoderOf));

function encodeWhole(node: Node, value: unknown, memory: Memory): unknown {
  return ifFit(encoderOf(node)(value, memory), (result) => withoutWriteOnly(node, result));
}

/** Gives what the document says is sent for this value, `HIDDEN`, a `Misfit`, or a promise of one of those. */
export function encode(node: Node, value: unknown): unknown {
  return encodeWhole(node, value, new Memory());
}

const PLAIN_KINDS = new Set([
  ...["object", "array", "tuple", "union", "optional", "nullable"],
  ...["string", "number", "boolean", "bigint", "date", "null", "enum", "literal", "template_literal", "never"],
]);

const doesMore: Step = (node) => {
  const { kind, def } = node;
  // The check of a URL also trims it.
  const changes = node.checks.some((check) => !isZodsOwn(check) || check._zod.def.format === "url");
  if (!PLAIN_KINDS.has(kind) || def.coerce || changes) return true;
  const inside = insideOf(node);
  if (kind === "union" && def.discriminator === undefined)
    return inside.some(({ children }) => children.length > 0) || inside;
  // Zod would read a model's own keys, and take a promise for an object with no fields.
  if (kind === "object")
    return keepsOtherKeys(node) || node.children.every((field) => isOptional(field, "output")) || inside;
  const isList = kind === "array" || kind === "tuple";
  return (isList && inside.some((item) => isOptional(item, "output", true))) || inside;
};

/** Where parsing a value only strips it, Zod's compiled code does an encoder's work in a fraction of the time. */
export const bodyEncoderOf = perNode((node: Node): ((value: unknown) => unknown) => {
  const fast = holdsWriteOnly(node) || reaches(node, doesMore) ? undefined : compiled(node);
  return (value) => {
    const parsed = fast?.safeParse(value);
    // The encoder says what is wrong, or strips what a strict object has refused.
    return parsed?.success ? parsed.data : encode(node, value);
  };
});
