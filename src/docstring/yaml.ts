// Extracts and parses the YAML in a docstring or comment, and skips the prose and other JSDoc tags around it.

import type { Caller } from "../core/collect/expander.js";
import { METHODS } from "../openapi/methods.js";
import { type Finding, warning } from "../support/diagnostics.js";
import { assign, type Dict, isDict, isExtension, merge, pick } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { toPointer } from "../support/pointer.js";
import { CALLER } from "../support/symbols.js";
import type { loadOptionalYaml } from "../yaml/load.js";

export type LoadYaml = typeof loadOptionalYaml;

/** Adds a warning to the diagnostics of the spec that passed these `options` to a plugin hook. */
function reportTo(options: Dict, finding: Finding): void {
  const caller = (options as { [CALLER]?: Caller })[CALLER];
  caller?.diagnostics.push({ ...finding, pointer: toPointer(caller.path) });
}

/**
 * Parses and merges all YAML sections of a docstring. `origin` names the docstring in error messages. Pass the calling
 * `pathHelper`'s `options`, so that warnings reach the right spec.
 */
export function readDocstring(
  docstring: string | null | undefined,
  origin: string,
  loadYaml: LoadYaml,
  options: Dict = {},
): Dict {
  const values = sectionsOf(docstring, DASHES_OR_TAG).map(({ text, line }) => {
    const value = loadYaml(text, origin, (rounded) => reportTo(options, rounded), line) ?? {};
    if (isDict(value)) return value;
    throw new APISpecError(
      `${origin}, line ${line + 1}: the YAML must be a mapping. Start it with a key, such as "get:".`,
    );
  });
  return values.reduce(merge, {}) as Dict;
}

export function operationsIn(yaml: Dict): Dict {
  return pick(yaml, (key) => METHODS.includes(key) || isExtension(key));
}

/** Matches keys that suggest a mistake in a path's YAML: an upper-case method, or a field at the wrong level. */
const MISPLACED_KEY = /^(?:GET|PUT|POST|DELETE|OPTIONS|HEAD|PATCH|TRACE|paths|responses|requestBody)$/;

/**
 * Matches top-level document fields. A path's docstring does not register them, because that could conflict with the
 * user's own later calls.
 */
const DOCUMENT_FIELD = /^(?:components|definitions|securityDefinitions|security|tags|webhooks|externalDocs)$/;

/** The arguments of a `pathHelper`. */
export interface PathCall {
  path: string | undefined;
  operations: Dict;
  parameters: unknown[];
  options: Dict;
}

/**
 * Merges a docstring's YAML into the arguments of a `pathHelper`, in place. Operations from the call take precedence
 * over those in the YAML. Returns the path if the YAML names one.
 */
export function applyDocstring(
  yaml: Dict,
  { path, operations, parameters, options }: PathCall,
  origin: string,
): string | undefined {
  // Comments written for swagger-jsdoc nest the operations under the path, as in `/pets: { get: ... }`.
  const paths = Object.keys(yaml).filter((key) => key.startsWith("/"));
  const key = paths.find((each) => each === path || (!path && paths.length === 1));
  if (paths.length > 0 && !key) {
    throw new APISpecError(
      `${origin}: it describes ${paths.join(", ")}. Pass that path, or start the YAML with a method.`,
    );
  }
  const item = key && isDict(yaml[key]) ? yaml[key] : yaml;
  const stray = Object.keys(item).find((each) => MISPLACED_KEY.test(each));
  if (stray)
    throw new APISpecError(`${origin}: "${stray}" is not read there. Start with a method in lower case, as "get:".`);
  // Warn about keys that are ignored. Other paths are exempt, since another `spec.path` call may read them.
  const isUnread = (each: string): boolean => DOCUMENT_FIELD.test(each) || (item !== yaml && !each.startsWith("/"));
  for (const each of Object.keys(yaml).filter(isUnread)) {
    const message =
      `${origin} has "${each}", which is not read there. ` +
      'Give it to the spec itself, or read the comment with addComments from "zod-apispec/comments".';
    reportTo(options, warning("unread-docstring", message));
  }
  assign(
    options,
    pick(item, (each) => ["summary", "description", "servers"].includes(each)),
  );
  const { additionalOperations, parameters: shared = [] } = item;
  const found = { ...operationsIn(item), ...(additionalOperations ? { additionalOperations } : {}) };
  assign(operations, merge(found, operations) as Dict);
  parameters.unshift(...[shared].flat());
  return key;
}

export const TAG = /^\s*@(?:openapi|swagger)(?=\s|$)/;
const DASHES_OR_TAG = /^\s*(?:---|@openapi|@swagger)(?=\s|$)/;

/**
 * YAML forbids tabs as indentation, so each becomes two spaces. Two is the width of `- `, so list items stay aligned.
 */
const TAB_WIDTH = 2;

export interface YamlSection {
  text: string;
  /** The line number of the `---` or tag, counted from 1. The rest of that line is the first line of `text`. */
  line: number;
}

/**
 * Finds the YAML sections of a docstring. The first section starts at `firstMarker`, and later ones start at `@openapi`
 * or `@swagger`. Each section ends at the next JSDoc tag.
 *
 * @example
 * sectionsOf("Pets\n---\n  get: {}\n@returns pets", DASHES_OR_TAG); // [{ text: "\nget: {}", line: 2 }]
 */
export function sectionsOf(docstring: string | null | undefined, firstMarker: RegExp): YamlSection[] {
  const lines = linesOf(docstring, TAB_WIDTH);
  const sections: YamlSection[] = [];
  for (let start = 0; start < lines.length; start++) {
    const marker = sections.length === 0 ? firstMarker : TAG;
    const line = lines[start] as string;
    if (!marker.test(line)) continue;
    const body = untilNextTag(lines.slice(start + 1));
    sections.push({ text: [line.replace(marker, "").trim(), ...aligned(body)].join("\n"), line: start + 1 });
    start += body.length;
  }
  return sections;
}

function untilNextTag(lines: string[]): string[] {
  const margin = indentOf(lines.find((line) => line.trim()) ?? "");
  const end = lines.findIndex((line) => /^\s*@\w/.test(line) && indentOf(line) <= margin);
  return end < 0 ? lines : lines.slice(0, end);
}

/**
 * Removes the shared indentation, and any extra indentation of the first key. JSDoc parsers trim a tag's text, so
 * existing comments may have an over-indented first key that would otherwise be invalid YAML.
 */
function aligned(lines: string[]): string[] {
  const outdented = outdent(lines);
  const first = outdented.findIndex((line) => line.trim());
  const isKey = /^ +[^\s#].*:\s*$/.test(outdented[first] ?? "");
  const hasMargin = outdented.some((line) => /^[^\s#]/.test(line));
  return isKey && hasMargin ? outdented.with(first, (outdented[first] as string).trimStart()) : outdented;
}

/**
 * Splits a docstring into lines, removes the comment delimiters and leading stars, and converts tabs in the indentation
 * to spaces. No line is dropped, so line numbers in errors stay correct.
 *
 * @example
 * linesOf("Pets\r\n\tget:", 2); // ["Pets", "  get:"]
 */
function linesOf(docstring: string | null | undefined, tabWidth: number): string[] {
  const text = docstring ?? "";
  if (typeof text !== "string") throw new APISpecError(`docstring: expected a string, not ${typeof text}.`);
  let lines = text.replace(/^\uFEFF/, "").split(/\r\n?|\n/);
  if (text.trim().startsWith("/**") && text.trim().endsWith("*/")) {
    const inside = lines.join("\n").replace("/**", "");
    lines = inside.slice(0, inside.lastIndexOf("*/")).split("\n");
    // Strip leading stars only if most lines have one. Otherwise a star is content, such as a Markdown bullet.
    const filled = lines.slice(1).filter((line) => line.trim());
    const hasMargin = filled.filter((line) => /^\s*\*/.test(line)).length * 2 > filled.length;
    if (hasMargin) lines = lines.map((line) => line.replace(/^\s*\* ?/, ""));
  }
  return lines.map((line) =>
    line.replace(/^[ \t]+/, (indent) => indent.replaceAll("\t", " ".repeat(tabWidth))).replace(/^( *-)\t/, "$1 "),
  );
}

function indentOf(line: string): number {
  return line.length - line.replace(/^ +/, "").length;
}

/** Removes the indentation that all lines share. */
function outdent(lines: string[]): string[] {
  const shared = lines.reduce((least, line) => (line.trim() ? Math.min(least, indentOf(line)) : least), Infinity);
  return lines.map((line) => line.slice(Math.min(shared, indentOf(line))));
}

/**
 * Removes the common indentation of a text, and any blank lines at its start and end. The first line is ignored when
 * the indentation is measured.
 *
 * @example
 * dedent("Pets\n    and their owners"); // "Pets\nand their owners"
 */
export function dedent(content: string | null | undefined): string {
  const [first = "", ...rest] = linesOf(content, 8);
  return [first, ...outdent(rest)].join("\n").trim();
}

/** Like `dedent`, and also removes the spaces at the end of each line. */
export function trimDocstring(docstring: string | null | undefined): string {
  return dedent(docstring)
    .split("\n")
    .map((line) => line.trimEnd())
    .join("\n");
}
