import type { Dict } from "../../support/dict.js";
import { isOptional } from "../read/absence.js";
import type { Node } from "../read/node.js";
import type { Context } from "./context.js";
import { Draft, orNull } from "./draft.js";

export function tupleDraft(node: Node, context: Context): Draft {
  const { children: items, rest, rules } = node;
  const shortest = (canOmit: (item: Node) => boolean): number =>
    rules.shortTuples ? items.findLastIndex((item) => !canOmit(item)) + 1 : items.length;
  // With a rest, Zod does not count the items: it parses each missing one as undefined.
  const minSided = shortest(
    (item) => context.isOptional(item) || (rest !== undefined && context.isOptional(item, true)),
  );
  const minInput = shortest((item) => isOptional(item, "input") || isOptional(item, "input", rest !== undefined));
  // Before Zod 4.4, an item that is missing from the end may stay missing, default or not.
  // From then on, each missing item before a default is parsed as undefined, which an exact optional refuses.
  const kept = items.findLastIndex((item) => !isOptional(item, "output"));
  const minExact = items.findLastIndex((item, index) => index < kept && !isOptional(item, "input", true)) + 1;
  const minItems = rules.absentIsUndefined ? minInput : Math.max(minSided, minExact);
  // Zod trims missing optional items off the end. Any other missing item is a hole, which JSON writes as null.
  const trimmed = items.findLastIndex((item) => item.kind !== "optional") + 1;
  const prefixItems = items.map((item, index) => {
    const mayBeHole =
      index >= Math.max(minInput, rules.absentIsUndefined ? 0 : minExact) &&
      index < trimmed &&
      isOptional(item, "output", true);
    return mayBeHole && context.side === "output" ? orNull(context.use(item)) : context.use(item);
  });
  const json: Dict = { type: "array" };
  if (items.length > 0) json.prefixItems = prefixItems;
  if (rest) json.items = context.use(rest);
  if (minItems > 0) json.minItems = minItems;
  if (!rest) json.maxItems = items.length;
  return new Draft(json);
}
