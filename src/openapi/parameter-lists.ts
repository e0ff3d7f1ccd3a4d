import { type Dict, isDict } from "../support/dict.js";

/** Resolves a component name or a `$ref` to its parameter. Any other value is returned unchanged. */
export type Follow = (value: unknown) => unknown;

/**
 * Returns a label that identifies a parameter within a list, such as `"id" in path`. A reference is labeled by its
 * target.
 */
export function labelOf(parameter: unknown): string | undefined {
  const { name, in: location, $ref } = isDict(parameter) ? parameter : ({ $ref: parameter } as Dict);
  if ($ref !== undefined) return `"${$ref}"`;
  // Header names are case-insensitive, so `X-Id` and `x-id` get the same label.
  return typeof name === "string" ? `"${location === "header" ? name.toLowerCase() : name}" in ${location}` : undefined;
}

export function labelsOf(parameters: unknown, follow: Follow): (string | undefined)[] {
  return Array.isArray(parameters) ? parameters.map((parameter) => labelOf(follow(parameter))) : [];
}

/** Returns the label of the first parameter that appears twice in the list, if any. */
export function findDuplicate(parameters: readonly unknown[], follow: Follow): string | undefined {
  if (parameters.length < 2) return undefined;
  const seen = new Set<unknown>();
  for (const parameter of parameters) {
    const label = labelOf(follow(parameter));
    if (label && seen.has(label)) return label;
    seen.add(label);
  }
  return undefined;
}

/** Returns all parameters that apply to an operation: its own, and those of its path that it does not override. */
export function inEffect(ofPath: unknown, ofOperation: unknown, follow: Follow): Dict[] {
  const own = Array.isArray(ofOperation) ? ofOperation.map(follow).filter(isDict) : [];
  if (!Array.isArray(ofPath)) return own;
  const labels = new Set(own.map(labelOf));
  const inherited = ofPath.map(follow).filter(isDict);
  return [...inherited.filter((parameter) => !labels.has(labelOf(parameter))), ...own];
}

/**
 * Compares the `{names}` in a path with the declared path parameters. `missing` lists names that have no parameter, and
 * `extra` lists parameters that are not in the path. Both are empty if a path parameter has no name, because such a
 * parameter may stand for any of the names.
 */
export function comparePathParameters(
  names: readonly string[],
  parameters: readonly Dict[],
): { missing: string[]; extra: string[] } {
  const described = parameters.filter((parameter) => parameter.in === "path").map(({ name }) => name as string);
  if (described.some((name) => name === undefined)) return { missing: [], extra: [] };
  return {
    missing: names.filter((name) => !described.includes(name)),
    extra: described.filter((name) => !names.includes(name)),
  };
}
