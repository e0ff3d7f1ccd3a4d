// Converts a route's path from a router's syntax to an OpenAPI path template.
import { classOf } from "../support/dict.js";
import { UniqueNames } from "../support/unique-names.js";

/** A parameter in a path, such as `:id` in `/pets/:id`. */
export interface PathParameter {
  /** The parameter's name in the router. */
  name: string;
  /** The source of a regular expression that the whole value must match. */
  pattern?: string;
  /** True if the value may contain slashes. */
  isWildcard?: boolean;
  /**
   * Set this if the router does not pass the parameter's value to handlers. The text is advice for the warning, such as
   * "Use express.Router({ mergeParams: true }) at each level".
   */
  withheld?: string;
}

/** A path without optional parts, as a list of literal text and parameters: `["/pets/", { name: "id" }]`. */
export type PathParts = readonly (string | PathParameter)[];

/** A parsed route path. Create one with `routePath`. */
export interface RoutePath {
  /** The path as the user wrote it. Messages quote this text. */
  label: string;
  /**
   * The paths that result from including or omitting each optional part, in the order in which the router tries them.
   * For example, `/pets{/:id}` has the variants `/pets/:id` and `/pets`.
   */
  variants: readonly PathParts[];
  /** Why the path cannot be documented, if `variants` is empty. Routes that share this object get a single warning. */
  problem?: { code: string; message: string };
}

/**
 * Creates a parsed path for a route that `listRoutes` returns.
 *
 * @param label The path as the user wrote it.
 * @param variants The parts of the path, once for each combination of its optional parts. Pass `[]` if OpenAPI cannot
 * express the path. If this argument is omitted, `label` is parsed in the syntax of path-to-regexp 8.
 *
 * @example
 * routePath("/pets/<id>", [["/pets/", { name: "id" }]]);
 */
export function routePath(label: string, variants: readonly PathParts[] = parsePathToRegexp(label)): RoutePath {
  const rooted = variants.flatMap((parts) => {
    const [first = "/"] = parts;
    if (typeof first === "string") return first.startsWith("/") ? [parts] : [];
    return first.isWildcard ? [["/", ...parts]] : [];
  });
  if (rooted.length > 0) return { label, variants: rooted };
  const reason =
    variants.length > 0
      ? "does not start with a slash, so no request reaches it. Add one"
      : "is a pattern that an OpenAPI path cannot express. Write it with parameters, or set `hidden: true`";
  return { label, variants: [], problem: { code: "unwritable-path", message: `The path ${label} ${reason}.` } };
}

/**
 * Parses the `path` of an `AppRoute`.
 *
 * "/pets/:id"          ["/pets/", { name: "id" }]
 * "/pets/{id}:cancel"  ["/pets/", { name: "id" }, ":cancel"], since braces around a bare name make it a template
 * /^\/pets/            no variants
 */
export function parsePath(path: string | RegExp | RoutePath): RoutePath {
  if (classOf(path) === "RegExp") return routePath(String(path), []);
  if (typeof path !== "string") return path as RoutePath;
  const isTemplate = /\{\w[^{}/:*]*\}/.test(path) && !/\/[:*]/.test(path);
  if (!isTemplate) return routePath(path);
  const parts = path.split(/\{([^{}]+)\}/).map((text, index) => (index % 2 === 0 ? text : { name: text }));
  return routePath(path, [parts]);
}

// A token is a parameter or wildcard (with a plain or quoted name), a brace, or literal text.
const TOKEN =
  /([:*])(?:([$_\p{ID_Start}][$\u200c-\u200d\p{ID_Continue}]*)|"((?:\\.|[^"\\])*)")|[{}]|(?:\\.|[^\\:*{}])+/gsu;

/**
 * Parses a path in the syntax of path-to-regexp 8 into its variants.
 *
 * "/pets{/:id}"    ["/pets", "/", { name: "id" }] and ["/pets"]
 * "/files/*path"   ["/files/", { name: "path", isWildcard: true }]
 * '/:"pet-id"'     ["/", { name: "pet-id" }]
 * "/pets\:search"  ["/pets:search"]
 */
function parsePathToRegexp(path: string): PathParts[] {
  const unescaped = (text: string): string => text.replace(/\\(.)/gs, "$1");
  const beforeBraces: PathParts[][] = [];
  let variants: PathParts[] = [[]];
  for (const [token, sign, name, quoted = ""] of path.matchAll(TOKEN)) {
    if (token === "{") {
      beforeBraces.push(variants);
      variants = [[]];
    } else if (token === "}") {
      const endings = [...variants, []];
      variants = (beforeBraces.pop() ?? []).flatMap((start) => endings.map((end) => [...start, ...end]));
    } else {
      const part = sign ? { name: name ?? unescaped(quoted), isWildcard: sign === "*" } : unescaped(token);
      variants = variants.map((parts) => [...parts, part]);
    }
  }
  return variants;
}

/** A route's path, with each optional part either included or omitted, written as an OpenAPI path template. */
export interface Template {
  /** The template itself, such as `/pets/{id}`. */
  text: string;
  /** The template without its names, such as `/pets/{}`. OpenAPI treats paths with the same shape as identical. */
  shape: string;
  parameters: PathParameter[];
  /** The name of each parameter in `text`, which can differ from its name in the router. */
  names: string[];
}

/**
 * Writes the parts of a path as an OpenAPI template.
 *
 * ["/pets/", { name: "id" }]                  "/pets/{id}"
 * ["/a b/", { name: "*" }]                    "/a%20b/{wildcard}"
 * ["/", { name: "id" }, "/", { name: "id" }]  "/{id2}/{id}"
 */
export function templateOf(parts: PathParts): Template {
  const parameters = parts.filter((part) => typeof part !== "string");
  const names = namesOf(parameters);
  let text = "";
  let shape = "";
  let index = 0;
  for (const part of parts) {
    const plain = typeof part === "string" ? part.replace(/[{}?#\s]/g, encodeURIComponent) : undefined;
    text += plain ?? `{${names[index++]}}`;
    shape += plain ?? "{}";
  }
  return { text: text || "/", shape: shape || "/", parameters, names };
}

/**
 * Chooses a unique template name for each parameter. If several parameters have the same name, the one whose value
 * reaches the handler keeps that name, and the others get a number.
 */
function namesOf(parameters: readonly PathParameter[]): string[] {
  const wanted = parameters.map(({ name }) => (/^(?:\*|\d*)$/.test(name) ? "wildcard" : name.replace(/[{}/]/g, "_")));
  if (new Set(wanted).size === wanted.length) return wanted;
  const others = new UniqueNames((name) => wanted.includes(name));
  return wanted.map((name, index) => {
    const given = indexOfValue(parameters, (parameters[index] as PathParameter).name);
    const keeper = given < 0 || name === "wildcard" ? wanted.indexOf(name) : given;
    return index === keeper ? name : others.take(name);
  });
}

/** Returns the index of the parameter whose value the handler receives under this name, or -1 if there is none. */
export function indexOfValue(parameters: readonly PathParameter[], name: string): number {
  return parameters.findLastIndex((parameter) => parameter.name === name && !parameter.withheld);
}
