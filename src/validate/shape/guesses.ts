// Some faults only follow from another, and would send the reader the wrong way.
import type { Fault } from "./fault.js";

/** The fields that a parameter or a security scheme may have only with a `schema`, or for some `in` or `type`. */
const DEPENDENT = new Set([
  ...["allowEmptyValue", "allowReserved", "style", "explode", "example", "examples"],
  ...["name", "in", "scheme", "bearerFormat", "flows", "oauth2MetadataUrl", "openIdConnectUrl"],
]);

const lacks = ({ keyword, expected }: Fault, ...fields: string[]): boolean =>
  keyword === "required" && fields.includes(String(expected));

/**
 * What else an object needs, or may have, depends on its `in` or `type`. While that is wrong or absent, the rest is a
 * guess. So is the lack of a status beside a misspelled one.
 */
export function withoutGuesses(faults: Fault[]): Fault[] {
  const undecided = new Set<unknown>();
  const withoutSchema = new Set<unknown>();
  const withUnknownField = new Set<unknown>();
  for (const fault of faults) {
    const { keyword, place } = fault;
    if (lacks(fault, "in", "type")) undecided.add(place.value);
    if (keyword === "enum" && (place.key === "in" || place.key === "type")) undecided.add(place.parent?.value);
    if (lacks(fault, "schema,content")) withoutSchema.add(place.value);
    if (keyword === "unknownField") withUnknownField.add(place.parent?.value);
  }
  const isGuess = (fault: Fault): boolean => {
    const { keyword, place } = fault;
    const owner = place.parent?.value;
    if (keyword === "unknownField")
      return DEPENDENT.has(place.key) && (undecided.has(owner) || withoutSchema.has(owner));
    if (place.key === "responses" && lacks(fault, "default")) return withUnknownField.has(place.value);
    const dependsOnKind = keyword === "oneOf" || (keyword === "required" && !lacks(fault, "in", "type", "name"));
    return dependsOnKind && undecided.has(place.value);
  };
  return faults.filter((fault) => !isGuess(fault));
}
