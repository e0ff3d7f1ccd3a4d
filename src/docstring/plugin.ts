import { BasePlugin } from "../core/plugin.js";
import type { Operations } from "../openapi/path-types.js";
import type { Dict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { READS_SHORT_FORMS } from "../support/symbols.js";
import { loadOptionalYaml } from "../yaml/load.js";
import { applyDocstring, operationsIn, readDocstring } from "./yaml.js";

/** What `DocstringPlugin` adds to the options of `spec.path`. */
export interface DocstringOptions {
  /** A string that describes the path's operations in YAML, after a `---`, `@openapi` or `@swagger` line. */
  docstring?: string;
  /** A handler whose `doc` property holds the docstring. It is used when `docstring` is not given. */
  func?: { readonly doc?: string } | ((...values: never[]) => unknown);
}

/**
 * Reads a path's operations from the YAML in a docstring. Operations that you pass to `spec.path` are merged with them,
 * and take precedence.
 *
 * @example
 * spec.path("/ping", { docstring: "Checks the server.\n---\nget: { responses: { 204: { description: Up } } }" });
 */
export class DocstringPlugin extends BasePlugin<{ path: DocstringOptions }> {
  /** @internal Read responses before expansion, or their default descriptions would override the docstring's. */
  readonly [READS_SHORT_FORMS] = true;

  /**
   * Merges the docstring's operations into a call of `spec.path`. This is a `pathHelper` so that it runs before every
   * plugin's `operationHelper`, whatever the order of the plugins.
   */
  override pathHelper(
    path: string | undefined,
    operations: Operations,
    parameters: unknown[],
    options: DocstringOptions & Dict,
  ): string | undefined {
    const { docstring, func } = options;
    const origin = path ? `The docstring of ${path}` : "The docstring";
    const text = docstring ?? (func as { doc?: unknown } | undefined)?.doc;
    if (text === undefined && func === undefined) return undefined;
    if (typeof text !== "string") {
      throw new APISpecError(
        `${origin}: pass a string as "docstring", or set a string as the "doc" property of "func". ` +
          "A function's comments cannot be read, since compilers remove them.",
      );
    }
    const call = { path, operations: operations as Dict, parameters, options };
    return applyDocstring(readDocstring(text, origin, loadOptionalYaml, options), call, origin);
  }
}

/**
 * Parses the YAML that follows the first `---`, `@openapi` or `@swagger` line of a docstring. Returns `{}` if the
 * docstring has no such line.
 *
 * @example
 * loadYamlFromDocstring("Lists pets.\n---\nget: { summary: List }"); // { get: { summary: "List" } }
 */
export function loadYamlFromDocstring(docstring: string | null | undefined): Record<string, unknown> {
  return readDocstring(docstring, "The docstring", loadOptionalYaml);
}

/** Like `loadYamlFromDocstring`, but keeps only HTTP methods and `x-` keys. */
export function loadOperationsFromDocstring(docstring: string | null | undefined): Operations {
  return operationsIn(loadYamlFromDocstring(docstring)) as Operations;
}
