// Parses the path syntax of Express 4, and joins a router's prefix to the paths of its routes. Express 5 needs no
// parser here, because `routePath` reads its syntax.
import type { PathParts, RoutePath } from "../../adapter.js";

const PARAMETER = String.raw`(?<lead>/?\.?):(?<name>\w+)(?:\((?<pattern>.*?)\))?(?<star>\*)?(?<optional>\?)?`;
const TOKEN = new RegExp(String.raw`${PARAMETER}|\\(?<escaped>.)|[\w-]+|.`, "gs");
const REGEXP_SYNTAX = /^(?:[()[\]{}?+^$|]|\\[a-z\d])$/i;
const TAKES_ANYTHING = /^\^?\.[*+]\??\$?$/;

/**
 * Parses an Express 4 path into one variant for each combination of its optional parameters.
 *
 * "/:id?"      ["/", { name: "id" }] and []
 * "/:id(\d+)"  ["/", { name: "id", pattern: "\d+" }]
 * "/:path(*)"  ["/", { name: "path", isWildcard: true }]
 * "/*"         ["/", { name: "0", isWildcard: true }]
 * "/ab?cd"     no variants, since Express 4 reads the rest of a path as a RegExp
 */
export function parseExpress4(path: string): PathParts[] {
  let variants: PathParts[] = [[]];
  let unnamed = 0;
  // A trailing "/?" is removed, because Express treats a trailing slash as optional anyway.
  for (const { 0: token, groups = {} } of path.replace(/(?<=.)\/\?$/, "").matchAll(TOKEN)) {
    if (REGEXP_SYNTAX.test(token)) return [];
    const { lead, name, star, optional, escaped } = groups;
    let parts: PathParts = [escaped ?? token];
    if (token === "*") parts = [{ name: String(unnamed++), isWildcard: true }];
    if (name) {
      // Express reads the first star in a pattern as "anything", unless an escape comes before it.
      const pattern = groups.pattern === ".*" ? ".*" : groups.pattern?.replace(/^([^\\*]*)\*/, "$1.*");
      const parameter = star || TAKES_ANYTHING.test(pattern ?? "") ? { name, isWildcard: true } : { name, pattern };
      parts = lead ? [lead, parameter] : [parameter];
    }
    variants = variants.flatMap((start) => (optional ? [[...start, ...parts], start] : [[...start, ...parts]]));
  }
  return variants;
}

// Express 4 keeps a router's prefix only as a RegExp, which path-to-regexp 0.1 compiles. These patterns match parts of
// that RegExp's source. Up to version 0.1.9, the slash before a parameter is outside the parameter's "(?:...)".
const PREFIX_END = String.raw`\/?(?=\/|$)`;
const ANY_SEGMENT = String.raw`\[\^\\?\/(?:\\\.)?\]\+\?|\(\?:\(\?!\\\/\|.*?\)\.\)\+\?`;
const COMPILED_PARAMETER = String.raw`\(\?:(\\\.)?(\\\/)?\((?:${ANY_SEGMENT}|(.*?))\)\)`;
const COMPILED_TOKEN = new RegExp(String.raw`${COMPILED_PARAMETER}|\(\.\*\)|\\[./]`, "g");

/**
 * Recovers the paths that were passed to `use`. Express 4 keeps only their RegExp and their parameter names.
 *
 * ^\/api\/?(?=\/|$)                                 ["/api"]
 * ^\/users(?:\/([^/]+?))\/?(?=\/|$), with key "id"  ["/users/:id"]
 * ^\/a\/?(?=\/|$)|^\/b\/?(?=\/|$)                   ["/a", "/b"]
 * ^\/c, a RegExp of the user's own                  undefined
 */
export function decompilePrefixes(regexp: RegExp, keys: readonly { name: string | number }[]): string[] | undefined {
  // Older releases of Express wrap a list of paths in "(?:...)", which is removed here.
  const source = regexp.source.replace(/^\(\?:(\^.*)\)$/, "$1");
  if (!source.startsWith("^") || !source.endsWith(PREFIX_END)) return undefined;
  const names = keys.map(({ name }) => name).filter((name) => typeof name === "string");
  const restore = (token: string, dot?: string, slash?: string, pattern?: string): string => {
    if (!token.startsWith("(?:")) return token === "(.*)" ? "*" : token.slice(1);
    // An empty "()" separates the parameter's name from any text after it. The last line of the function removes the
    // "()" where no letter, digit or underscore follows.
    return `${slash ? "/" : ""}${dot ? "." : ""}:${names.shift()}(${pattern?.replace("(.*)", "*") ?? ""})`;
  };
  const prefixes = source.slice(1, -PREFIX_END.length).split(`${PREFIX_END}|^`);
  return prefixes.map((prefix) => prefix.replace(COMPILED_TOKEN, restore).replace(/\(\)(?!\w)/g, ""));
}

/**
 * Joins a router's prefix and the path of one of its routes.
 *
 * "/api" and "/pets"    "/api/pets"
 * "/api" and "/"        "/api"
 * "/a/:b?" and "/pets"  only "/a/:b/pets", since Express takes the "pets" of "/a/pets" for `b`
 */
export function join(prefix: RoutePath, own: RoutePath): RoutePath {
  const greedy = prefix.variants.filter((parts) => !parts.findLast((part) => typeof part !== "string")?.pattern);
  const shapes = greedy.map((parts) => fillIn(parts, () => "{}"));
  const starts = prefix.variants.filter((parts) => !shapes.includes(`${fillIn(parts, () => "{}")}/{}`));
  const variants = own.variants.flatMap((parts) => {
    const isRoot = parts.length === 0 || (parts.length === 1 && parts[0] === "/");
    return isRoot ? prefix.variants : starts.map((start) => [...start, ...parts]);
  });
  const label = prefix.label && own.label === "/" ? prefix.label : prefix.label + own.label;
  return { label, variants, problem: prefix.problem ?? own.problem };
}

/** Marks the prefix's parameters as unavailable to handlers, as they are in a router without `mergeParams`. */
export function withoutParams(prefix: RoutePath): RoutePath {
  const withheld = "Use express.Router({ mergeParams: true }) at each level";
  const variants = prefix.variants.map((parts) =>
    parts.map((part) => (typeof part === "string" ? part : { ...part, withheld })),
  );
  return { ...prefix, variants };
}

/** Joins the parts of a path into a string, with `valueFor(name)` in the place of each parameter. */
export function fillIn(parts: PathParts, valueFor: (name: string) => string): string {
  return parts.map((part) => (typeof part === "string" ? part : valueFor(part.name))).join("");
}

export const trimSlashes = (path: string): string => path.replace(/\/+$/, "");
