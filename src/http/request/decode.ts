// Step 3 of 3 in reading parameters and forms: converts text to the type that its schema expects, so "5" becomes 5 for
// `z.int()`. Text that cannot be converted is left as it is, for Zod to reject.
import { type Dict, mapValues } from "../../support/dict.js";
import { andThen, type MaybePromise, once, orElse } from "../../support/lazy.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { fitter, tagsOf } from "../../zod/read/fits.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { mayBeObject } from "../../zod/read/style.js";
import { reaches, unwrap } from "../../zod/read/unwrap.js";
import { checkJson, checkName, MAX_PARAMETERS } from "./limits.js";
import { mayWait, parserOf, refuses } from "./parse.js";
import { revived, toDate } from "./revive.js";
import { blank, isBranch, splitPair } from "./sources.js";

// A "raw value" is what a client sent for one field, before any conversion: a string, or lists and objects of strings.
// Its leaves may also be instances of `Delimited` or `Typed`.

/**
 * Text such as "1,2", kept both whole and split. A string schema reads the whole, and a list or an object reads the
 * parts.
 */
export class Delimited {
  readonly whole: string;
  readonly parts: string[];
  /** True if an object's parts are written as `key=value`. Otherwise the parts alternate between keys and values. */
  readonly hasPairs: boolean;

  constructor(whole: string, parts: string[], hasPairs: boolean) {
    this.whole = whole;
    this.parts = parts;
    this.hasPairs = hasPairs;
  }
}

/** A value that was sent as JSON, so its numbers and booleans need no conversion. */
export class Typed {
  readonly value: unknown;

  constructor(value: unknown) {
    checkJson(value);
    this.value = value;
  }
}

export function fromJson(text: string): Typed | undefined {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  return new Typed(value);
}

/**
 * Returns what the client sent as plain strings, lists and objects, with no conversion. It is used where the schema
 * accepts anything, or expects another shape.
 */
function untyped(raw: unknown): unknown {
  if (typeof raw === "string") return raw;
  if (raw instanceof Typed) return raw.value;
  if (raw instanceof Delimited) return raw.whole;
  if (Array.isArray(raw)) return raw.map(untyped);
  return isBranch(raw) ? mapValues(raw, untyped) : raw;
}

type Decoder = (raw: unknown) => unknown;

const NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;

const toNumber = (text: string): number | undefined => (NUMBER.test(text) ? Number(text) : undefined);

const scalar =
  (read: (text: string) => unknown): Decoder =>
  (raw) => {
    const text = raw instanceof Delimited ? raw.whole : raw;
    return typeof text === "string" ? (read(text) ?? text) : untyped(text);
  };

function listed(node: Node): Decoder {
  const values = new Map(node.values.map((value) => [String(value), value]));
  return scalar((text) => values.get(text));
}

function jsonIn(raw: unknown, opening: string): unknown {
  const text = raw instanceof Delimited ? raw.whole : raw;
  return typeof text === "string" && text.trimStart().startsWith(opening) ? fromJson(text)?.value : undefined;
}

/** Returns the items of "1,2", of ["1", "2"] or of { 0: "1", 1: "2" }. An object with other keys gives `undefined`. */
function itemsIn(raw: Delimited | unknown[] | Dict): unknown[] | undefined {
  if (raw instanceof Delimited) return raw.parts;
  if (Array.isArray(raw)) return raw;
  return Object.keys(raw).every((key) => /^\d+$/.test(key) && +key < MAX_PARAMETERS) ? Object.values(raw) : undefined;
}

function list(node: Node): Decoder {
  const [first, rest] = node.kind === "tuple" ? [node.children, node.rest] : [[], node.inner];
  const decoders = once(() => ({ first: first.map(decoderOf), others: rest ? decoderOf(rest) : untyped }));
  const holdsObjects = node.children.every((item) => mayBeObject(item, "input"));
  let isAtLoneItem = false;
  return (raw) => {
    // OpenAPI has no style for a nested list or for a list of objects, so clients send those as JSON text.
    const json = typeof raw === "string" || holdsObjects ? jsonIn(raw, "[") : undefined;
    if (json || raw instanceof Typed) return revived(node, json ?? untyped(raw));
    const { first, others } = decoders();
    const decodeAll = (items: unknown[]): unknown[] => items.map((item, index) => (first[index] ?? others)(item));
    if (raw instanceof Delimited || Array.isArray(raw) || isBranch(raw)) {
      const items = itemsIn(raw);
      return items ? decodeAll(items) : untyped(raw);
    }
    // A single value is read as a list of one item. `isAtLoneItem` stops a recursive list schema from wrapping the
    // value in lists for ever.
    if (isAtLoneItem) return raw;
    isAtLoneItem = true;
    try {
      return decodeAll([raw]);
    } finally {
      isAtLoneItem = false;
    }
  };
}

/** "x,1,y,2" and "x=1,y=2" give { x: "1", y: "2" }. */
function entriesIn({ parts, hasPairs }: Delimited): Dict | undefined {
  if (hasPairs ? !parts.every((part) => part.includes("=")) : parts.length % 2 === 1) return undefined;
  const entries = blank();
  for (let index = 0; index < parts.length; index += hasPairs ? 1 : 2) {
    const [key, value] = hasPairs ? splitPair(parts[index] as string) : [parts[index] as string, parts[index + 1]];
    checkName(key);
    entries[key] = value;
  }
  return entries;
}

/** Returns the schema for the keys that an object does not name. It is `undefined` if the object strips such keys. */
export function othersOf(node: Node): Node | undefined {
  const inner = unwrap(node, "input");
  if (inner.kind === "record") return inner.children[1];
  if (inner.kind === "object") return inner.rest;
  return inner.kind === "union" || inner.kind === "intersection"
    ? inner.children.map(othersOf).find(Boolean)
    : undefined;
}

function object(node: Node): Decoder {
  const fields = [...(fieldsOf(node, "input")?.fields ?? [])];
  const decoders = new Map(fields.map(([key, field]) => [key, once(() => fieldDecoderOf(field))]));
  const others = othersOf(node);
  return (raw) => {
    const entries = isBranch(raw) ? raw : (jsonIn(raw, "{") ?? (raw instanceof Delimited && entriesIn(raw)));
    if (!isBranch(entries)) return revived(node, entries || untyped(raw));
    const result = blank();
    for (const key in entries) {
      const decoder = decoders.get(key)?.() ?? (others ? fieldDecoderOf(others) : untyped);
      const value = entries[key] === undefined ? undefined : decoder(entries[key]);
      if (value !== undefined) result[key] = value;
    }
    return result;
  };
}

function mayBeMeant(member: Node, raw: unknown): boolean {
  if (!isBranch(raw)) return true;
  return tagsOf(member).every(({ key, values, isRequired }) => {
    const tag = raw[key];
    return typeof tag === "string" ? values.some((value) => String(value) === tag) : tag !== undefined || !isRequired;
  });
}

/**
 * Decodes for a union. "5" may be a number to one member and a string to another, so the first member that fits wins.
 */
function union({ children }: Node): Decoder {
  const fits = fitter("input");
  const read: Decoder = (raw) => {
    const meant = children.filter((member) => mayBeMeant(member, raw));
    // If no member fits, use the decoding of the member that a discriminator field such as `type` selects, since Zod
    // reports that member's errors.
    const tagged = meant.find((member) => isBranch(raw) && tagsOf(member).length > 0) ?? meant[0] ?? children[0];
    let fallback: unknown;
    for (const member of meant.length > 0 ? meant : children.slice(0, 1)) {
      const reading = decode(member, raw);
      if (meant.length <= 1 || fits(member, reading)) return reading;
      if (member === tagged) fallback = reading;
    }
    return fallback ?? untyped(raw);
  };
  // Results are cached, or each member of a recursive union would decode all the levels below it again.
  const readings = new WeakMap<object, unknown>();
  return (raw) => {
    if (typeof raw !== "object" || raw === null) return read(raw);
    if (!readings.has(raw)) readings.set(raw, read(raw));
    return readings.get(raw);
  };
}

const DECODERS: Record<string, ((node: Node) => Decoder) | undefined> = {
  number: () => scalar(toNumber),
  // The digits are limited, because `BigInt()` takes quadratic time in the length of its text.
  bigint: () => scalar((text) => (/^-?\d{1,1000}$/.test(text) ? BigInt(text) : undefined)),
  boolean: () => scalar((text) => (text === "true" || text === "false" ? text === "true" : undefined)),
  date: () => scalar(toDate),
  enum: listed,
  literal: listed,
  array: list,
  tuple: list,
  object,
  record: object,
  union,
  intersection: (node) => (mayBeObject(node, "input") ? object(node) : union(node)),
  success: (node) => decoderOf(node.inner),
};

export const decoderOf: (node: Node) => Decoder = perNode((schema) => {
  const node = unwrap(schema, "input");
  return DECODERS[node.kind]?.(node) ?? untyped;
});

export function decode(node: Node | undefined, raw: unknown): unknown {
  return node && raw !== undefined ? decoderOf(node)(raw) : untyped(raw);
}

/**
 * Browsers send `age=` for an empty input. An optional field is then treated as absent, unless its schema accepts "".
 */
export const fieldDecoderOf: (node: Node) => Decoder = perNode((node) => {
  const decoder = decoderOf(node);
  if (!isOptional(node, "input")) return decoder;
  return (raw) => {
    const value = decoder(raw);
    const isBlank = raw === "" || (raw instanceof Delimited && raw.whole === "");
    return isBlank && refuses(node, value) ? undefined : value;
  };
});

/**
 * Removes each empty string that an optional field's refinement or transform rejects. Only running that code can tell,
 * so each such field is parsed separately first.
 */
export function withoutRefusedBlanks(node: Node, values: unknown): MaybePromise<unknown> {
  const asked = blanksIn(node, values).map(async ([holder, key, field]) => {
    if (!(await takesBlank(field))) delete holder[key];
  });
  return asked.length > 0 ? Promise.all(asked).then(() => values) : values;
}

const takesBlank = (field: Node): MaybePromise<boolean> =>
  orElse(
    () => andThen(fieldParserOf(field)(""), ({ success }) => success),
    () => false,
  );

const fieldParserOf = perNode(parserOf);

const inputFieldsOf = perNode((node) => fieldsOf(node, "input")?.fields);

/** Finds the optional fields whose value is an empty string and whose schema has a refinement or a transform. */
function blanksIn(node: Node | undefined, value: unknown): [holder: Dict, key: string, field: Node][] {
  if (node && Array.isArray(value)) return value.flatMap((item) => blanksIn(unwrap(node, "input").inner, item));
  if (!node || !isBranch(value)) return [];
  return Object.keys(value).flatMap((key) => {
    const field = inputFieldsOf(node)?.get(key);
    if (value[key] !== "") return blanksIn(field, value[key]);
    return field?.source && isOptional(field, "input") && reaches(field, mayWait) ? [[value, key, field]] : [];
  });
}
