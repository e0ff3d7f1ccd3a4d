// Finds the YAML among the prose and the other tags of a docstring or comment, and reads it.

import type { Caller } from "../core/collect/expander.js";
import { METHODS } from "../openapi/methods.js";
import { type Finding, warning } from "../support/diagnostics.js";
import { assign, type Dict, isDict, isExtension, merge, pick } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { toPointer } from "../support/pointer.js";
import { CALLER } from "../support/symbols.js";
import type { loadOptionalYaml } from "../yaml/load.js";

export type LoadYaml = typeof loadOptionalYaml;

/** Gives a warning to the spec whose call has these `options`. */
function reportTo(options: Dict, finding: Finding): void {
  const caller = (options as { [CALLER]?: Caller })[CALLER];
  caller?.diagnostics.push({ ...finding, pointer: toPointer(caller.path) });
}

/** `origin` is what an error calls the docstring. `options` are those of the `pathHelper` that reads it. */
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

const NEAR_MISS = /^(?:GET|PUT|POST|DELETE|OPTIONS|HEAD|PATCH|TRACE|paths|responses|requestBody)$/;

/** The keys of a whole document. Registering them here could clash with the user's own later calls. */
const NOT_OF_A_PATH = /^(?:components|definitions|securityDefinitions|security|tags|webhooks|externalDocs)$/;

/** The arguments of a `pathHelper`. */
export interface PathCall {
  path: string | undefined;
  operations: Dict;
  parameters: unknown[];
  options: Dict;
}

/** Puts a docstring's YAML under what the call gives, in place. Gives the path, if the YAML names one. */
export function applyDocstring(
  yaml: Dict,
  { path, operations, parameters, options }: PathCall,
  origin: string,
): string | undefined {
  // A comment for swagger-jsdoc has the path as its key.
  const paths = Object.keys(yaml).filter((key) => key.startsWith("/"));
  const key = paths.find((each) => each === path || (!path && paths.length === 1));
  if (paths.length > 0 && !key) {
    throw new APISpecError(
      `${origin}: it describes ${paths.join(", ")}. Pass that path, or start the YAML with a method.`,
    );
  }
  const item = key && isDict(yaml[key]) ? yaml[key] : yaml;
  const stray = Object.keys(item).find((each) => NEAR_MISS.test(each));
  if (stray)
    throw new APISpecError(`${origin}: "${stray}" is not read there. Start with a method in lower case, as "get:".`);
  // Another path may be read by another call.
  const isUnread = (each: string): boolean => NOT_OF_A_PATH.test(each) || (item !== yaml && !each.startsWith("/"));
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

/** YAML forbids tabs. Two spaces for each keeps a line under `- ` level with what follows the dash. */
const TAB_WIDTH = 2;

export interface YamlSection {
  text: string;
  /** The line of the marker, from 1. What follows the marker there is the first line of the text. */
  line: number;
}

/**
 * The YAML after the first marker, and after each later `@openapi` or `@swagger`.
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

/** JSDoc readers trim a tag's text, so comments in use may have a first key that is indented more than the others. */
function aligned(lines: string[]): string[] {
  const outdented = outdent(lines);
  const first = outdented.findIndex((line) => line.trim());
  const isKey = /^ +[^\s#].*:\s*$/.test(outdented[first] ?? "");
  const hasMargin = outdented.some((line) => /^[^\s#]/.test(line));
  return isKey && hasMargin ? outdented.with(first, (outdented[first] as string).trimStart()) : outdented;
}

/**
 * The lines of a docstring, without the marks of a comment block. There are as many as in the user's text.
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
    // In a block with no margin of stars, a star at the start of a line is the user's own.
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
 * Removes the shared indentation and the blank lines around a text. The first line may be unindented.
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
