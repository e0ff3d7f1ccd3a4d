import { type Dict, isDict } from "../support/dict.js";
import type { ConverterHost } from "./converter.js";

/** Describes the first parameter that a list holds twice. Names are followed as far as they are registered. */
export function findDuplicate(parameters: readonly unknown[], host: ConverterHost): string | undefined {
  if (parameters.length < 2) return undefined;
  const seen = new Set<string>();
  for (const each of parameters) {
    const parameter = typeof each === "string" ? (host.component("parameter", each) ?? each) : each;
    const { name, in: location, $ref = "" } = isDict(parameter) ? parameter : ({ $ref: parameter } as Dict);
    if (name === undefined && !$ref) continue;
    const label = $ref ? `"${$ref}"` : `"${name}" in ${location}`;
    const key = location === "header" ? label.toLowerCase() : label;
    if (seen.has(key)) return label;
    seen.add(key);
  }
  return undefined;
}
