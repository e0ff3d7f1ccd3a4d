// Gives pieces of text the types that a schema's input expects. What is not of such a type is left for Zod to judge.
import type { Dict } from "../../support/dict.js";
import { fieldsOf } from "../../zod/read/fields.js";
import type { Node } from "../../zod/read/node.js";
import { mayBeObject } from "../../zod/read/style.js";
import { unwrap } from "../../zod/read/unwrap.js";
import { once, perNode } from "../cache.js";
import { checkName, MAX_PARAMETERS } from "../limits.js";
import { toDate } from "../schemas/dates.js";
import { mayFit } from "../schemas/fit.js";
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

function itemsIn(piece: unknown): unknown[] | undefined {
  if (piece instanceof Delimited) return piece.parts;
  if (!isBranch(piece)) return Array.isArray(piece) ? piece : [piece];
  return Object.keys(piece).every((key) => /^\d+$/.test(key) && +key < MAX_PARAMETERS)
    ? Object.values(piece)
    : undefined;
}

function list(node: Node): Decoder {
  const [first, rest] = node.kind === "tuple" ? [node.children, node.rest] : [[], node.inner];
  const decoders = once(() => ({ first: first.map(decoderOf), others: rest ? decoderOf(rest) : untyped }));
  const holdsObjects = node.children.every((item) => mayBeObject(item, "input"));
  return (piece) => {
    // OpenAPI has no style for a list inside an object or a list, or for a list of objects. Clients send JSON.
    const json = typeof piece === "string" || holdsObjects ? jsonIn(piece, "[") : undefined;
    if (json || piece instanceof Typed) return revived(node, json ?? untyped(piece));
    const { first, others } = decoders();
    return itemsIn(piece)?.map((item, index) => (first[index] ?? others)(item)) ?? untyped(piece);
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

/** `5` may be a number to one member and a string to another. The first member that takes its own reading wins. */
function union({ children }: Node): Decoder {
  return (piece) => {
    const readings: unknown[] = [];
    for (const member of children) {
      readings.push(decode(member, piece));
      if (mayFit(member, readings.at(-1))) return readings.at(-1);
    }
    // Zod reports on the member that the tag names, so that member's reading gives the true faults.
    const tagged = children.findIndex((member, index) => hasTagOf(member, readings[index]));
    return readings[tagged] ?? readings[0] ?? untyped(piece);
  };
}

function hasTagOf(member: Node, value: unknown): boolean {
  const fields = isBranch(value) ? [...(fieldsOf(member, "input")?.fields ?? [])] : [];
  return fields.some(([key, field]) => field.kind === "literal" && mayFit(field, (value as Dict)[key]));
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
