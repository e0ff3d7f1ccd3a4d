// Where a value fits none of a schema's alternatives, only the faults of the one that its author meant are of use.
import type { Place } from "../place.js";
import type { Fault } from "./fault.js";

/** The fields whose value says which alternative the author meant. */
const SELECTORS = new Set(["in", "type", "flow", "scheme"]);

/** The cost from which an alternative is another kind of thing altogether. */
const UNRELATED = 1e9;

/** How strongly a fault speaks against its alternative. */
function costOf({ keyword, place, expected }: Fault, owner: Place): number {
  if (place === owner && keyword === "required" && expected === "$ref") return UNRELATED * 10;
  if (place === owner && keyword === "type") return UNRELATED;
  if (place.parent !== owner) return 1;
  if (keyword === "unknownField" && place.key === "$ref") return UNRELATED;
  if (keyword === "enum" && SELECTORS.has(place.key)) return place.key === "in" ? 2e6 : 1e6;
  return 1;
}

export function likeliest(alternatives: Fault[][], owner: Place): Fault[] {
  const costs = alternatives.map((faults) => faults.reduce((sum, fault) => sum + costOf(fault, owner), 0));
  const least = Math.min(...costs);
  const tied = alternatives.filter((_, index) => costs[index] === least);
  const related = alternatives.filter((_, index) => (costs[index] as number) < Math.max(UNRELATED, least + 1));
  if (related.length === 1) return tied[0] as Fault[];
  return (tied[0] as Fault[]).map((fault) => {
    const isNear = fault.place === owner || fault.place.parent === owner;
    if (!isNear || !/^(?:enum|type|required)$/.test(fault.keyword)) return fault;
    return widened(fault, fault.keyword === "enum" ? related : tied);
  });
}

/** Where every alternative fails in the same way, the message should offer what any of them would take. */
function widened(fault: Fault, alternatives: Fault[][]): Fault {
  const isTwin = ({ keyword, place }: Fault): boolean =>
    keyword === fault.keyword && place.key === fault.place.key && place.parent === fault.place.parent;
  const twins = alternatives.map((faults) => faults.filter(isTwin));
  if (twins.some((each) => each.length !== 1)) return fault;
  return { ...fault, expected: [...new Set(twins.flat().flatMap(({ expected }) => expected))] };
}
