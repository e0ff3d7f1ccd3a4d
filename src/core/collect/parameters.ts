import { type Dict, isDict } from "../../support/dict.js";
import type { Collected } from "./expander.js";

/** What tells a parameter from the others in its list. A name is followed if it is registered. */
export function labelOf(given: unknown, store: Collected): string | undefined {
  const parameter = typeof given === "string" ? (store.component("parameter", given) ?? given) : given;
  const { name, in: location, $ref } = isDict(parameter) ? parameter : ({ $ref: parameter } as Dict);
  if ($ref !== undefined) return `"${$ref}"`;
  // HTTP ignores the case of a header's name.
  return typeof name === "string" ? `"${location === "header" ? name.toLowerCase() : name}" in ${location}` : undefined;
}

/** The label of the first parameter that a list holds twice. */
export function findDuplicate(parameters: readonly unknown[], store: Collected): string | undefined {
  if (parameters.length < 2) return undefined;
  const seen = new Set<unknown>();
  for (const parameter of parameters) {
    const label = labelOf(parameter, store);
    if (label && seen.has(label)) return label;
    seen.add(label);
  }
  return undefined;
}
