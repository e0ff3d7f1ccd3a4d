import { type Dict, isDict } from "../support/dict.js";
import type { ConverterHost } from "./converter.js";

/** What tells a parameter from the others in its list. A name is followed if it is registered. */
export function labelOf(given: unknown, host: ConverterHost): string | undefined {
  const parameter = typeof given === "string" ? (host.component("parameter", given) ?? given) : given;
  const { name, in: location, $ref } = isDict(parameter) ? parameter : ({ $ref: parameter } as Dict);
  if ($ref !== undefined) return `"${$ref}"`;
  // HTTP ignores the case of a header's name.
  return typeof name === "string" ? `"${location === "header" ? name.toLowerCase() : name}" in ${location}` : undefined;
}

/** The label of the first parameter that a list holds twice. */
export function findDuplicate(parameters: readonly unknown[], host: ConverterHost): string | undefined {
  if (parameters.length < 2) return undefined;
  const seen = new Set<unknown>();
  for (const parameter of parameters) {
    const label = labelOf(parameter, host);
    if (label && seen.has(label)) return label;
    seen.add(label);
  }
  return undefined;
}
