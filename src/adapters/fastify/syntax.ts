// The paths of Fastify: `/pets/:id?`, `/pets/:id(^\d+$)`, `/near/:lat-:lng`, `/files/*`, `/pets::search`.
import type { Path, Variable } from "../../discovery/steps.js";

const OPTIONAL = /(\/:[^/()]*)\?(\/?)$/;

export function parseFastify(written: string): Path[] {
  const spellings = OPTIONAL.test(written) ? ["$1$2", "$2"].map((part) => written.replace(OPTIONAL, part)) : [written];
  return spellings.map(parse);
}

function parse(written: string): Path {
  const path: (string | Variable)[] = [];
  const token = /:(?!:)([^(./-]*)|\*$|(?:::|[^:*]|\*(?!$))+/g;
  for (let match = token.exec(written); match; match = token.exec(written)) {
    const [text, name] = match;
    if (text === "*") path.push({ name: "*", isWildcard: true });
    else if (name === undefined) path.push(text.replaceAll("::", ":").replaceAll("%", "%25"));
    else if (written[token.lastIndex] !== "(") path.push({ name });
    else {
      const end = closingBracket(written, token.lastIndex);
      path.push({ name, constraint: written.slice(token.lastIndex + 1, end) });
      token.lastIndex = end + 1;
    }
  }
  return path;
}

function closingBracket(text: string, opening: number): number {
  let depth = 0;
  for (const { 0: token, index } of text.slice(opening).matchAll(/\\.|[()]/g)) {
    if (token === "(") depth++;
    if (token === ")" && --depth === 0) return opening + index;
  }
  return text.length;
}
