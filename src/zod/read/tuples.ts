// Which items of a tuple may be missing. The document and the servers both go by this.
import { isOptional } from "./absence.js";
import type { Node } from "./node.js";

/** How many items a tuple needs, if those for which `canOmit` holds may be missing from its end. */
export const shortest = ({ children: items, rules }: Node, canOmit: (item: Node) => boolean): number =>
  rules.shortTuples ? items.findLastIndex((item) => !canOmit(item)) + 1 : items.length;

interface MissingItems {
  /** How many items a request needs. */
  minInput: number;
  /** How many items it needs from Zod 4.4 on, because of an exact optional. */
  minExact: number;
  /** For each item, whether parsing may leave a hole there. JSON writes a hole as null. */
  holes: boolean[];
}

export function missingItemsOf(tuple: Node): MissingItems {
  const { children: items, rest, rules } = tuple;
  const minInput = shortest(
    tuple,
    (item) => isOptional(item, "input") || isOptional(item, "input", rest !== undefined),
  );
  // Before Zod 4.4, an item that is missing from the end may stay missing, default or not.
  // From then on, each missing item before a default is parsed as undefined, which an exact optional refuses.
  const kept = items.findLastIndex((item) => !isOptional(item, "output"));
  const minExact = items.findLastIndex((item, index) => index < kept && !isOptional(item, "input", true)) + 1;
  const first = Math.max(minInput, rules.absentIsUndefined ? 0 : minExact);
  // Zod trims missing optional items off the end. Any other missing item is a hole.
  const trimmed = items.findLastIndex((item) => item.kind !== "optional") + 1;
  const holes = items.map((item, index) => index >= first && index < trimmed && isOptional(item, "output", true));
  return { minInput, minExact, holes };
}
