// Extracts blocks of YAML from files. A block is a whole YAML file, or the text after one `@openapi` or `@swagger` tag.
import { readFileSync, statSync } from "node:fs";
import jsTokens from "js-tokens";
import { sectionsOf, TAG, type YamlSection } from "../docstring/yaml.js";
import { APISpecError, messageOf } from "../support/errors.js";
import { MAX_INPUT } from "../support/limits.js";
import type { Path } from "../support/pointer.js";
import { firstGarbledLine, tryDecoding, wrongBytes } from "../yaml/load.js";

export interface Block extends YamlSection {
  /** The file's name, as it appears in warnings. */
  file: string;
}

// Reads the YAML blocks in a file, and calls `warn` for each problem, such as an unclosed comment. For example, a file
// a.ts with "\n/** @openapi\n * /pets: {}\n */" gives [{ file: "a.ts", line: 2, text: "\n/pets: {}\n " }].
export function readBlocks(path: string, file: string, warn: (message: string) => void): Block[] {
  try {
    if (statSync(path).size > MAX_INPUT) throw new APISpecError(`it is larger than ${MAX_INPUT / 2 ** 20} MiB`);
    const decoded = tryDecoding(readFileSync(path));
    const source = decoded.text.replace(/\r\n?/g, "\n");
    const sections = /\.ya?ml$/i.test(file) ? [{ text: source, line: 1 }] : sectionsIn(source, file, warn);
    if (decoded.isGarbled) {
      // In an encoding such as UTF-32, NUL bytes split the word `@openapi`, so no comment is found. In that case, warn
      // about the whole file.
      const isHidden = !MENTION.test(source) && MENTION.test(source.replaceAll("\0", ""));
      for (const { text, line } of isHidden ? [{ text: source, line: 1 }] : sections) {
        if (firstGarbledLine(text) > 0) warn(wrongBytes(file, line + firstGarbledLine(text) - 1));
      }
    }
    return sections.map((section) => ({ ...section, file }));
  } catch (error) {
    warn(`${file}: it cannot be read (${messageOf(error)}). Correct that, or exclude it with "!${file}".`);
    return [];
  }
}

function sectionsIn(source: string, file: string, warn: (message: string) => void): YamlSection[] {
  let [seen, linesBefore] = [0, 0];
  return scanComments(source, file).flatMap(({ text, index }) => {
    linesBefore += source.slice(seen, index).split("\n").length - 1;
    seen = index;
    if (!text.endsWith("*/")) {
      warn(`${file}, line ${linesBefore + 1}: this comment has no end. Close it with "*/".`);
      return [];
    }
    const colon = text.search(/^[ \t/*]*@(?:openapi|swagger):/m);
    if (colon >= 0) {
      const line = linesBefore + text.slice(0, colon).split("\n").length;
      warn(`${file}, line ${line}: a tag with a colon after it is ignored. Remove the colon.`);
    }
    // Normalize delimiters that have extra stars, such as `/****` and `****/`.
    const plain = text.replace(/^\s*\/\*+/, "/**").replace(/(?<!\*)\*+\/$/, "*/");
    return sectionsOf(plain, TAG).map((section) => ({ ...section, line: linesBefore + section.line }));
  });
}

/**
 * Returns the file and line of the key at `path` in a comment's YAML, for a warning. If that key cannot be found,
 * returns the line of its nearest parent.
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
  /** The offset of the comment's start in the source text. */
  index: number;
}

const MENTION = /@(?:openapi|swagger)\b/;

type Scanner = (source: string) => Comment[];

/** Matches a JSDoc comment without tokenizing the code. Its opening delimiter must be first or last on its line. */
const BY_LINE = /(?:^[ \t]*\/\*\*|(?<=[\s>])\/\*\*$).*?(?:\*\/|(?!.))/gms;

/**
 * Finds the `@openapi` comments with a JavaScript tokenizer. A regular expression would mistake a string such as
 * "routes/**" for the start of a comment, and then miss the real comment that follows.
 */
function byTokens(source: string, jsx: boolean): { comments: Comment[]; hasUnclosedTemplate: boolean } {
  const comments: Comment[] = [];
  let [index, hasUnclosedTemplate] = [0, false];
  for (const token of jsTokens(source, { jsx })) {
    const { type, value } = token;
    if (type === "MultiLineComment" && MENTION.test(value)) {
      // The tokenizer mistakes a `/*` in JSX text for a comment that ends where the next real comment ends. So if the
      // token is not a JSDoc comment itself, search inside it.
      const found = value.startsWith("/**") ? [{ text: value, index: 0 }] : byPattern(value, BY_LINE);
      comments.push(...found.map((comment) => ({ ...comment, index: index + comment.index })));
    }
    hasUnclosedTemplate ||= type.includes("Template") && "closed" in token && !token.closed;
    index += value.length;
  }
  return { comments, hasUnclosedTemplate };
}

/**
 * Finds the `@openapi` comments in JavaScript or TypeScript. An unclosed template literal means that the tokenizer
 * misread a backtick and skipped the code after it. In that case, also search with a regular expression.
 */
function inScript(source: string, jsx: boolean): Comment[] {
  const { comments, hasUnclosedTemplate } = byTokens(source, jsx);
  if (!hasUnclosedTemplate) return comments;
  const byEnd = new Map(
    [...comments, ...byPattern(source, BY_LINE)].map((each) => [each.index + each.text.length, each]),
  );
  return [...byEnd.values()].sort((a, b) => a.index - b.index);
}

/**
 * Scans the source both with and without JSX, and keeps the result with more comments. A `<` can start either a JSX
 * element or type arguments, and the wrong choice makes the tokenizer miss comments.
 */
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

// Returns the comments that mention `@openapi` or `@swagger`. The last comment may be unclosed. For example,
// scanComments('f("/**"); /** @openapi */', "a.ts") gives [{ text: "/** @openapi */", index: 10 }].
function scanComments(source: string, file: string): Comment[] {
  if (!MENTION.test(source)) return [];
  const scanner = SCANNERS.find(([extension]) => extension.test(file))?.[1];
  return scanner ? scanner(source) : byPattern(source, BY_LINE);
}
