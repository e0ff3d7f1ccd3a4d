// Finds the YAML among the prose and the other tags of a docstring or comment.
import { indentOf, linesOf, outdent } from "./text.js";

export const TAG = /^\s*@(?:openapi|swagger)(?=\s|$)/;
export const DASHES_OR_TAG = /^\s*(?:---|@openapi|@swagger)(?=\s|$)/;

/** YAML forbids tabs. Two spaces for each keeps a line under `- ` level with what follows the dash. */
const TAB_WIDTH = 2;

export interface Section {
  text: string;
  /** The line of the marker, from 1. What follows the marker there is the first line of the text. */
  line: number;
}

/** The YAML after the first marker, and after each later `@openapi` or `@swagger`. */
export function sectionsOf(docstring: string | null | undefined, firstMarker: RegExp): Section[] {
  const lines = linesOf(docstring, TAB_WIDTH);
  const sections: Section[] = [];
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
