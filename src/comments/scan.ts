// Finds the `/** … */` comments in the text of a source file.
import jsTokens from "js-tokens";

export interface Comment {
  text: string;
  /** Where it starts in the source. */
  index: number;
}

export const MENTION = /@(?:openapi|swagger)\b/;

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

/** The comments that mention `@openapi` or `@swagger`. The last may lack its end. */
export function scanComments(source: string, file: string): Comment[] {
  if (!MENTION.test(source)) return [];
  const scanner = SCANNERS.find(([extension]) => extension.test(file))?.[1];
  return scanner ? scanner(source) : byPattern(source, BY_LINE);
}
