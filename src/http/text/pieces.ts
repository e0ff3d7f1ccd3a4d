// A request's text, once it is taken apart and before it has types, is a tree of lists, objects and strings, and these.
import { type Dict, mapValues } from "../../support/dict.js";
import { checkJson } from "../limits.js";

/** Text that is one value to a string, and several to a list or an object. */
export class Delimited {
  readonly whole: string;
  readonly parts: string[];
  /** An object's parts are `key=value`, and not keys and values in turn. */
  readonly hasPairs: boolean;

  constructor(whole: string, parts: string[], hasPairs: boolean) {
    this.whole = whole;
    this.parts = parts;
    this.hasPairs = hasPairs;
  }
}

/** A value that came as JSON, and so has its types already. */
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

const NOTHING_INHERITED: object = Object.create(null);

/** An object in which Zod finds no `constructor` or `toString` that was not sent. It is faster than a null one. */
export const blank = (): Dict => Object.create(NOTHING_INHERITED);

export const isBranch = (piece: unknown): piece is Dict =>
  typeof piece === "object" && piece !== null && Object.getPrototypeOf(piece) === NOTHING_INHERITED;

/** The tree as it was sent, for a schema that asks for nothing in particular, or for something else. */
export function untyped(piece: unknown): unknown {
  if (typeof piece === "string") return piece;
  if (piece instanceof Typed) return piece.value;
  if (piece instanceof Delimited) return piece.whole;
  if (Array.isArray(piece)) return piece.map(untyped);
  return isBranch(piece) ? mapValues(piece, untyped) : piece;
}
