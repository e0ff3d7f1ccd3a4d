import type { Operations } from "../openapi/path-types.js";
import { METHODS } from "../openapi/structure.js";
import { type Dict, isDict, isExtension, merge, pick } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { loadOptionalYaml } from "../yaml/load.js";
import { indentOf, linesOf, outdent } from "./text.js";

const START = /^\s*(?:---|@openapi|@swagger)(?=\s|$)/;
const TAG = /^\s*@(?:openapi|swagger)(?=\s|$)/;

/** YAML forbids tabs. Two spaces for each keeps a line under `- ` level with what follows the dash. */
const TAB_WIDTH = 2;

/** `origin` is what an error calls the docstring. */
export function readDocstring(docstring: string | null | undefined, origin: string): Dict {
  return readFrom(linesOf(docstring, TAB_WIDTH), START, 0, origin);
}

function readFrom(lines: string[], marker: RegExp, from: number, origin: string): Dict {
  const start = lines.findIndex((line, index) => index >= from && marker.test(line));
  if (start < 0) return {};
  const body = lines.slice(start + 1);
  const margin = indentOf(body.find((line) => line.trim()) ?? "");
  // Another JSDoc tag ends the YAML.
  const end = body.findIndex((line) => /^\s*@\w/.test(line) && indentOf(line) <= margin);
  const sameLine = (lines[start] as string).replace(START, "").trim();
  // Blank lines stand in for the prose, so that an error's line is the line in the user's text.
  const text = "\n".repeat(start) + [sameLine, ...outdent(end < 0 ? body : body.slice(0, end))].join("\n");
  const value = loadOptionalYaml(text, origin) ?? {};
  if (isDict(value)) return end < 0 ? value : (merge(value, readFrom(lines, TAG, start + 1 + end, origin)) as Dict);
  throw new APISpecError(
    `${origin}, line ${start + 2}: the YAML must be a mapping. Start it with a key, such as "get:".`,
  );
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
