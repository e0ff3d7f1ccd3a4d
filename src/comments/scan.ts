// Finds the `/** … */` comments in the text of a source file.
import jsTokens from "js-tokens";

export interface Comment {
  text: string;
  /** Where it starts in the source. */
  index: number;
}

export const MENTION = /@(?:openapi|swagger)\b/;

type Scanner = (source: string) => Comment[];

/** Tokens tell a comment from a string such as "routes/**", which would swallow the comment after it. */
function byTokens(source: string, jsx: boolean): Comment[] {
  const comments: Comment[] = [];
  let index = 0;
  for (const { type, value } of jsTokens(source, { jsx })) {
    if (type === "MultiLineComment" && value.startsWith("/**") && MENTION.test(value))
      comments.push({ text: value, index });
    index += value.length;
  }
  return comments;
}

/** A `<` may open an element or type arguments, and the wrong guess hides comments. */
function withOrWithoutJsx(source: string): Comment[] {
  const [withJsx, without] = [byTokens(source, true), byTokens(source, false)];
  return withJsx.length >= without.length ? withJsx : without;
}

function byPattern(source: string, pattern: RegExp): Comment[] {
  const matches = [...source.matchAll(pattern)].filter(([text]) => MENTION.test(text));
  return matches.map(({ 0: text, index }) => ({ text: text.replace(/^###(.*)###$/s, "/**$1*/"), index }));
}

const SCANNERS: [RegExp, Scanner][] = [
  [/\.[cm]?ts$/i, (source) => byTokens(source, false)],
  [/\.(?:[cm]?js|[jt]sx)$/i, withOrWithoutJsx],
  [/\.coffee$/i, (source) => byPattern(source, /###.*?###/gs)],
];

/** The comments that mention `@openapi` or `@swagger`. The last may lack its end. */
export function scanComments(source: string, file: string): Comment[] {
  if (!MENTION.test(source)) return [];
  const scanner = SCANNERS.find(([extension]) => extension.test(file))?.[1];
  // In any other language, a comment must be the first thing on its line.
  return scanner ? scanner(source) : byPattern(source, /^[ \t]*\/\*\*.*?(?:\*\/|(?!.))/gms);
}
