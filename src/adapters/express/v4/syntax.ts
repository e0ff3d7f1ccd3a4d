// The paths of Express 4: `/pets/:id?`, `/pets/:id(\d+)`, `/files/*`. All else in them is read as a RegExp.
import { constrained, joinPaths, type Path } from "../../../discovery/steps.js";

const TOKEN = /(\/?\.?):(\w+)(?:\((.*?)\))?(\*)?(\?)?|\\(.)|[\w-]+|./gs;

/** Gives nothing for a path that uses more of a RegExp than a parameter's constraint. */
export function parseExpress4(written: string): Path[] | undefined {
  let paths: Path[] = [[]];
  let unnamed = 0;
  for (const [token, lead, name, constraint, star, optional, escaped] of written
    .replace(/(?<=.)\/\?$/, "")
    .matchAll(TOKEN)) {
    let piece: Path = [escaped ?? token];
    if (name) {
      // Express reads the first star in a constraint as "anything", unless an escape comes before it.
      const source = constraint === ".*" ? constraint : constraint?.replace(/^([^\\*]*)\*/, "$1.*");
      const variable = star ? { name, isWildcard: true } : constrained(name, source);
      piece = lead ? [lead, variable] : [variable];
    } else if (token === "*") piece = [{ name: String(unnamed++), isWildcard: true }];
    else if (/^(?:[()[\]{}?+^$|]|\\[a-z\d])$/i.test(token)) return undefined;
    paths = joinPaths(paths, optional ? [piece, []] : [piece]);
  }
  return paths;
}

const MOUNT_END = String.raw`\/?(?=\/|$)`;

// How path-to-regexp 0.1 compiles a parameter: what leads it, and what it takes. Up to 0.1.9 a slash stood outside.
const PLAIN = String.raw`\[\^\\?\/(?:\\\.)?\]\+\?|\(\?:\(\?!\\\/\|.*?\)\.\)\+\?`;
const COMPILED = new RegExp(String.raw`\(\?:(\\\.)?(\\\/)?\((?:${PLAIN}|(.*?))\)\)|\(\.\*\)|\\[./]`, "g");

/**
 * Express 4 keeps the paths of `use` only as a RegExp and its keys. This writes them as the user did,
 * or gives nothing if the user gave a RegExp.
 */
export function mountPaths(regexp: RegExp, keys: readonly { name: string | number }[]): string[] | undefined {
  // Older releases put a list of paths in a group.
  const source = regexp.source.replace(/^\(\?:(\^.*)\)$/, "$1");
  if (!source.startsWith("^") || !source.endsWith(MOUNT_END)) return undefined;
  const names = keys.map(({ name }) => name).filter((name) => typeof name === "string");
  const restore = (token: string, dot?: string, slash?: string, constraint?: string): string => {
    if (!token.startsWith("(?:")) return token === "(.*)" ? "*" : token.slice(1);
    // The brackets also keep a name apart from the text after it.
    return `${slash ? "/" : ""}${dot ? "." : ""}:${names.shift()}(${constraint?.replace("(.*)", "*") ?? ""})`;
  };
  const members = source.slice(1, -MOUNT_END.length).split(`${MOUNT_END}|^`);
  return members.map((member) => member.replace(COMPILED, restore).replace(/\(\)(?!\w)/g, ""));
}
