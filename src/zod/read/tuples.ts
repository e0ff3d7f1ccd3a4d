// Decides which items of a tuple may be missing. The document generator and the run-time code of `route()` both use
// this file, so that the document matches what the server does.
import { isOptional } from "./absence.js";
import type { Node } from "./node.js";

/** Returns a tuple's minimum length, given that trailing items for which `canOmit` is true may be missing. */
export const shortest = ({ children: items, rules }: Node, canOmit: (item: Node) => boolean): number =>
  rules.shortTuples ? items.findLastIndex((item) => !canOmit(item)) + 1 : items.length;

interface MissingItems {
  /** The minimum number of items in a request. */
  minInput: number;
  /**
   * The minimum number of items from Zod 4.4 on. An `.exactOptional()` item that comes before an item with a default
   * cannot be omitted there, so this number may exceed `minInput`.
   */
  minExact: number;
  /** For each item, whether parsing may leave it undefined. JSON writes an undefined item as null. */
  holes: boolean[];
}

export function missingItemsOf(tuple: Node): MissingItems {
  const { children: items, rest, rules } = tuple;
  const minInput = shortest(
    tuple,
    (item) => isOptional(item, "input") || isOptional(item, "input", rest !== undefined),
  );
  // Before Zod 4.4, a missing trailing item may stay missing, even if it has a default. From 4.4 on, each missing item
  // before a default is parsed as undefined, which `.exactOptional()` rejects.
  const kept = items.findLastIndex((item) => !isOptional(item, "output"));
  const minExact = items.findLastIndex((item, index) => index < kept && !isOptional(item, "input", true)) + 1;
  const first = Math.max(minInput, rules.absentIsUndefined ? 0 : minExact);
  // Zod removes missing optional items from the end of the result. Any other missing item stays there as undefined.
  const trimmed = items.findLastIndex((item) => item.kind !== "optional") + 1;
  const holes = items.map((item, index) => index >= first && index < trimmed && isOptional(item, "output", true));
  return { minInput, minExact, holes };
}
