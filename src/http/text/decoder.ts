// Gives pieces of text the types that a schema's input expects. What is not of such a type is left for Zod to judge.
import type { Dict } from "../../support/dict.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { fitter, tagsOf } from "../../zod/read/fits.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { mayBeObject } from "../../zod/read/style.js";
import { unwrap } from "../../zod/read/unwrap.js";
import { once } from "../cache.js";
import { checkName, MAX_PARAMETERS } from "../limits.js";
import { toDate } from "../schemas/dates.js";
import { revived } from "../schemas/revive.js";
import { blank, Delimited, fromJson, isBranch, Typed, untyped } from "./pieces.js";
import { splitPair } from "./sources.js";

type Decoder = (piece: unknown) => unknown;

const NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;

const toNumber = (text: string): number | undefined => (NUMBER.test(text) ? Number(text) : undefined);

const scalar =
  (read: (text: string) => unknown): Decoder =>
  (piece) => {
    const text = piece instanceof Delimited ? piece.whole : piece;
    return typeof text === "string" ? (read(text) ?? text) : untyped(text);
  };

function listed(node: Node): Decoder {
  const values = new Map(node.values.map((value) => [String(value), value]));
  return scalar((text) => values.get(text));
}

function jsonIn(piece: unknown, opening: string): unknown {
  const text = piece instanceof Delimited ? piece.whole : piece;
  return typeof text === "string" && text.trimStart().startsWith(opening) ? fromJson(text)?.value : undefined;
}

function itemsIn(piece: Delimited | unknown[] | Dict): unknown[] | undefined {
  if (piece instanceof Delimited) return piece.parts;
  if (Array.isArray(piece)) return piece;
  return Object.keys(piece).every((key) => /^\d+$/.test(key) && +key < MAX_PARAMETERS)
    ? Object.values(piece)
    : undefined;
}

function list(node: Node): Decoder {
  const [first, rest] = node.kind === "tuple" ? [node.children, node.rest] : [[], node.inner];
  const decoders = once(() => ({ first: first.map(decoderOf), others: rest ? decoderOf(rest) : untyped }));
  const holdsObjects = node.children.every((item) => mayBeObject(item, "input"));
  let isAtLoneItem = false;
  return (piece) => {
    // OpenAPI has no style for a list inside an object or a list, or for a list of objects. Clients send JSON.
    const json = typeof piece === "string" || holdsObjects ? jsonIn(piece, "[") : undefined;
    if (json || piece instanceof Typed) return revived(node, json ?? untyped(piece));
    const { first, others } = decoders();
    const decodeAll = (items: unknown[]): unknown[] => items.map((item, index) => (first[index] ?? others)(item));
    if (piece instanceof Delimited || Array.isArray(piece) || isBranch(piece)) {
      const items = itemsIn(piece);
      return items ? decodeAll(items) : untyped(piece);
    }
    // One value is a list of one. A list that holds itself would wrap it for ever.
    if (isAtLoneItem) return piece;
    isAtLoneItem = true;
    try {
      return decodeAll([piece]);
    } finally {
      isAtLoneItem = false;
    }
  };
}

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

/** The schema of the keys that an object does not name, if it reads them at all. */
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
  const decoders = new Map(fields.map(([key, field]) => [key, once(() => decoderOf(field))]));
  const others = othersOf(node);
  return (piece) => {
    const entries = isBranch(piece) ? piece : (jsonIn(piece, "{") ?? (piece instanceof Delimited && entriesIn(piece)));
    if (!isBranch(entries)) return revived(node, entries || untyped(piece));
    const result = blank();
    for (const key in entries) {
      const decoder = decoders.get(key);
      result[key] = decoder ? decoder()(entries[key]) : decode(others, entries[key]);
    }
    return result;
  };
}

function mayBeMeant(member: Node, piece: unknown): boolean {
  if (!isBranch(piece)) return true;
  return tagsOf(member).every(({ key, values, isRequired }) => {
    const tag = piece[key];
    return typeof tag === "string" ? values.some((value) => String(value) === tag) : tag !== undefined || !isRequired;
  });
}

/** `5` may be a number to one member and a string to another. The first member that takes its own reading wins. */
function union({ children }: Node): Decoder {
  const fits = fitter("input");
  const read: Decoder = (piece) => {
    const meant = children.filter((member) => mayBeMeant(member, piece));
    // Zod reports on the member that the tag names, so that member's reading gives the true faults.
    const tagged = meant.find((member) => isBranch(piece) && tagsOf(member).length > 0) ?? meant[0] ?? children[0];
    let fallback: unknown;
    for (const member of meant.length > 0 ? meant : children.slice(0, 1)) {
      const reading = decode(member, piece);
      if (meant.length <= 1 || fits(member, reading)) return reading;
      if (member === tagged) fallback = reading;
    }
    return fallback ?? untyped(piece);
  };
  // Each member of a recursive union would read the levels below it again.
  const readings = new WeakMap<object, unknown>();
  return (piece) => {
    if (typeof piece !== "object" || piece === null) return read(piece);
    if (!readings.has(piece)) readings.set(piece, read(piece));
    return readings.get(piece);
  };
}

const DECODERS: Record<string, ((node: Node) => Decoder) | undefined> = {
  number: () => scalar(toNumber),
  // BigInt takes quadratic time over its digits.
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

export function decode(node: Node | undefined, piece: unknown): unknown {
  return node && piece !== undefined ? decoderOf(node)(piece) : untyped(piece);
}
