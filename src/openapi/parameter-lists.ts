import { type Dict, isDict } from "../support/dict.js";

/** Gives the parameter that a name or a reference stands for, or else the value itself. */
export type Follow = (value: unknown) => unknown;

/** What tells a parameter from the others in its list. */
export function labelOf(parameter: unknown): string | undefined {
  const { name, in: location, $ref } = isDict(parameter) ? parameter : ({ $ref: parameter } as Dict);
  if ($ref !== undefined) return `"${$ref}"`;
  // HTTP ignores the case of a header's name.
  return typeof name === "string" ? `"${location === "header" ? name.toLowerCase() : name}" in ${location}` : undefined;
}

export function labelsOf(parameters: unknown, follow: Follow): (string | undefined)[] {
  return Array.isArray(parameters) ? parameters.map((parameter) => labelOf(follow(parameter))) : [];
}

/** The label of the first parameter that a list holds twice. */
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

/** An operation's parameters, with those of its path that it does not replace. */
export function inEffect(ofPath: unknown, ofOperation: unknown, follow: Follow): Dict[] {
  const own = Array.isArray(ofOperation) ? ofOperation.map(follow).filter(isDict) : [];
  if (!Array.isArray(ofPath)) return own;
  const labels = new Set(own.map(labelOf));
  const inherited = ofPath.map(follow).filter(isDict);
  return [...inherited.filter((parameter) => !labels.has(labelOf(parameter))), ...own];
}

/** The names in a path's braces that no parameter describes, and the other way round. One with no name covers all. */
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
