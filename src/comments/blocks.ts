// A block is one piece of YAML: a YAML file, or what follows one `@openapi` or `@swagger` in a comment.
import { readFileSync, statSync } from "node:fs";
import jsTokens from "js-tokens";
import { sectionsOf, TAG, type YamlSection } from "../docstring/yaml.js";
import { APISpecError, messageOf } from "../support/errors.js";
import { MAX_INPUT } from "../support/limits.js";
import type { Path } from "../support/pointer.js";
import { firstGarbledLine, tryDecoding, wrongBytes } from "../yaml/load.js";

export interface Block extends YamlSection {
  /** As messages name it. */
  file: string;
}

// Reads the blocks of a file. `complain` is told of each one that is damaged.
//   An a.ts that holds "\n/** @openapi\n * /pets: {}\n */" gives [{ file: "a.ts", line: 2, text: "\n/pets: {}\n " }]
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

function sectionsIn(source: string, file: string, complain: (message: string) => void): YamlSection[] {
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

/**
 * The file and line of the value at a path of a block's YAML, or of the nearest thing above it that has a line.
 *
 * @example
 * fileAndLineOf({ file: "a.ts", line: 7, text: "/pets:\n  get: {}" }, ["/pets", "get"]); // "a.ts, line 8"
 */
export function fileAndLineOf({ file, text, line }: Block, path: Path = []): string {
  const lines = text.split("\n");
  let found = -1;
  for (const key of path) {
    const isKey = (each: string): boolean => each.trim().replace(/["']/g, "").startsWith(`${key}:`);
    const next = lines.findIndex((each, index) => index > found && isKey(each));
    if (next >= 0) found = next;
  }
  return `${file}, line ${line + Math.max(found, 0)}`;
}

interface Comment {
  text: string;
  /** Where it starts in the source. */
  index: number;
}

const MENTION = /@(?:openapi|swagger)\b/;

type Scanner = (source: string) => Comment[];

/** A comment that is the first thing on its line, or whose opening mark is the last. */
const BY_LINE = /(?:^[ \t]*\/\*\*|(?<=[\s>])\/\*\*$).*?(?:\*\/|(?!.))/gms;

/** Tokens tell a comment from a string such as "routes/**", which would swallow the comment after it. */
function byTokens(source: string, jsx: boolean): { comments: Comment[]; isLost: boolean } {
  const comments: Comment[] = [];
  let [index, isLost] = [0, false];
  for (const token of jsTokens(source, { jsx })) {
    const { type, value } = token;
    if (type === "MultiLineComment" && MENTION.test(value)) {
      // A `/*` in the text of an element runs on to the end of the next real comment.
      const found = value.startsWith("/**") ? [{ text: value, index: 0 }] : byPattern(value, BY_LINE);
      comments.push(...found.map((comment) => ({ ...comment, index: index + comment.index })));
    }
    isLost ||= type.includes("Template") && "closed" in token && !token.closed;
    index += value.length;
  }
  return { comments, isLost };
}

/** A template with no end means that a backtick was misread, and that code was taken for text from there on. */
function inScript(source: string, jsx: boolean): Comment[] {
  const { comments, isLost } = byTokens(source, jsx);
  if (!isLost) return comments;
  const byEnd = new Map(
    [...comments, ...byPattern(source, BY_LINE)].map((each) => [each.index + each.text.length, each]),
  );
  return [...byEnd.values()].sort((a, b) => a.index - b.index);
}

/** A `<` may open an element or type arguments, and the wrong guess hides comments. */
function withOrWithoutJsx(source: string): Comment[] {
  const [withJsx, without] = [inScript(source, true), inScript(source, false)];
  return withJsx.length >= without.length ? withJsx : without;
}

function byPattern(source: string, pattern: RegExp): Comment[] {
  const matches = [...source.matchAll(pattern)].filter(([text]) => MENTION.test(text));
  return matches.map(({ 0: text, index }) => ({ text: text.replace(/^###(.*)###$/s, "/**$1*/"), index }));
}

const SCANNERS: [RegExp, Scanner][] = [
  [/\.[cm]?ts$/i, (source) => inScript(source, false)],
  [/\.(?:[cm]?js|[jt]sx)$/i, withOrWithoutJsx],
  [/\.coffee$/i, (source) => byPattern(source, /###.*?###/gs)],
];

// The comments that mention `@openapi` or `@swagger`. The last may lack its end.
//   scanComments('f("/**"); /** @openapi */', "a.ts") gives [{ text: "/** @openapi */", index: 10 }]
function scanComments(source: string, file: string): Comment[] {
  if (!MENTION.test(source)) return [];
  const scanner = SCANNERS.find(([extension]) => extension.test(file))?.[1];
  return scanner ? scanner(source) : byPattern(source, BY_LINE);
}
