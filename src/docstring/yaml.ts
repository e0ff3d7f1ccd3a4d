import type { Operations } from "../openapi/path-types.js";
import { METHODS } from "../openapi/structure.js";
import { type Dict, isDict, isExtension, merge, pick } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { loadOptionalYaml } from "../yaml/load.js";
import { DASHES_OR_TAG, sectionsOf } from "./sections.js";

/** `origin` is what an error calls the docstring. */
export function readDocstring(docstring: string | null | undefined, origin: string): Dict {
  const values = sectionsOf(docstring, DASHES_OR_TAG).map(({ text, line }) => {
    const value = loadOptionalYaml(text, origin, line) ?? {};
    if (isDict(value)) return value;
    throw new APISpecError(
      `${origin}, line ${line + 1}: the YAML must be a mapping. Start it with a key, such as "get:".`,
    );
  });
  return values.reduce(merge, {}) as Dict;
}

/**
 * Reads the YAML after a docstring's first `---`, `@openapi` or `@swagger` line. Without one, it gives `{}`.
 *
 * @example
 * loadYamlFromDocstring("Lists pets.\n---\nget: { summary: List }"); // { get: { summary: "List" } }
 */
export function loadYamlFromDocstring(docstring: string | null | undefined): Record<string, unknown> {
  return readDocstring(docstring, "The docstring");
}

export function operationsIn(yaml: Dict): Dict {
  return pick(yaml, (key) => METHODS.includes(key) || isExtension(key));
}

/** Like `loadYamlFromDocstring`, but keeps only HTTP methods and `x-` keys. */
export function loadOperationsFromDocstring(docstring: string | null | undefined): Operations {
  return operationsIn(loadYamlFromDocstring(docstring)) as Operations;
}
