// A block is one piece of YAML: a YAML file, or what follows one `@openapi` or `@swagger` in a comment.
import { readFileSync, statSync } from "node:fs";
import { type Section, sectionsOf, TAG } from "../docstring/sections.js";
import { APISpecError, messageOf } from "../support/errors.js";
import { MAX_INPUT } from "../support/limits.js";
import type { Path } from "../support/pointer.js";
import { firstGarbledLine, tryDecoding, wrongBytes } from "../yaml/decode.js";
import { MENTION, scanComments } from "./scan.js";

export interface Block extends Section {
  /** As messages name it. */
  file: string;
}

/** Reads the blocks of a file. `complain` is told of each one that is damaged. */
export function readBlocks(path: string, file: string, complain: (message: string) => void): Block[] {
  try {
    if (statSync(path).size > MAX_INPUT) throw new APISpecError(`it is larger than ${MAX_INPUT / 2 ** 20} MiB`);
    const decoded = tryDecoding(readFileSync(path));
    const source = decoded.text.replace(/\r\n?/g, "\n");
    const sections = /\.ya?ml$/i.test(file) ? [{ text: source, line: 1 }] : sectionsIn(source, file, complain);
    if (decoded.isGarbled) {
      // In UTF-32, say, no comment can be found at all.
      const isHidden = !MENTION.test(source) && MENTION.test(source.replaceAll("\0", ""));
      for (const { text, line } of isHidden ? [{ text: source, line: 1 }] : sections) {
        if (firstGarbledLine(text) > 0) complain(wrongBytes(file, line + firstGarbledLine(text) - 1));
      }
    }
    return sections.map((section) => ({ ...section, file }));
  } catch (error) {
    complain(`${file}: it cannot be read (${messageOf(error)}). Correct that, or exclude it with "!${file}".`);
    return [];
  }
}

function sectionsIn(source: string, file: string, complain: (message: string) => void): Section[] {
  let [seen, linesBefore] = [0, 0];
  return scanComments(source, file).flatMap(({ text, index }) => {
    linesBefore += source.slice(seen, index).split("\n").length - 1;
    seen = index;
    if (!text.endsWith("*/")) {
      complain(`${file}, line ${linesBefore + 1}: this comment has no end. Close it with "*/".`);
      return [];
    }
    const colon = text.search(/^[ \t/*]*@(?:openapi|swagger):/m);
    if (colon >= 0) {
      const line = linesBefore + text.slice(0, colon).split("\n").length;
      complain(`${file}, line ${line}: a tag with a colon after it is not read. Remove the colon.`);
    }
    // Some people draw their comments with more stars.
    const plain = text.replace(/^\s*\/\*+/, "/**").replace(/(?<!\*)\*+\/$/, "*/");
    return sectionsOf(plain, TAG).map((section) => ({ ...section, line: linesBefore + section.line }));
  });
}

/** The file and line of the value at a path of a block's YAML, or of the nearest thing above it that has a line. */
export function placeOf({ file, text, line }: Block, path: Path = []): string {
  const lines = text.split("\n");
  let found = -1;
  for (const key of path) {
    const isKey = (each: string): boolean => each.trim().replace(/["']/g, "").startsWith(`${key}:`);
    const next = lines.findIndex((each, index) => index > found && isKey(each));
    if (next >= 0) found = next;
  }
  return `${file}, line ${line + Math.max(found, 0)}`;
}
