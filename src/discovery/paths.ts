// A route's path, from how a router has it to how OpenAPI writes it.
import { classOf } from "../support/dict.js";
import { UniqueNames } from "../support/unique-names.js";

/** A part of a path that the request fills in. */
export interface PathParameter {
  /** What the router calls it. */
  name: string;
  /** The source of the RegExp that all of it must match. */
  pattern?: string;
  /** It may hold slashes. */
  isWildcard?: boolean;
  /** If the router does not give its value to the handlers, what the user can do about that. */
  withheld?: string;
}

/** A path with no optional part: `["/pets/", { name: "id" }]`. */
export type PathParts = readonly (string | PathParameter)[];

/** A path that has been parsed. */
export interface RoutePath {
  /** As the user wrote it, for messages. */
  label: string;
  /** One for each choice of the optional parts, in the order that the router tries them. */
  variants: readonly PathParts[];
  /** Why there are no variants. The routes that share this object get one warning. */
  problem?: { code: string; message: string };
}

/**
 * Makes a path from its variants, which are none for a pattern that OpenAPI cannot spell. Without them, `label` is
 * parsed in the syntax of path-to-regexp 8.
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
      : "is a pattern that no OpenAPI path can spell. Write it with parameters, or set `hidden: true`";
  return { label, variants: [], problem: { code: "unwritable-path", message: `The path ${label} ${reason}.` } };
}

/**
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

// A parameter or wildcard with a plain or quoted name, a brace, or text.
const TOKEN =
  /([:*])(?:([$_\p{ID_Start}][$\u200c-\u200d\p{ID_Continue}]*)|"((?:\\.|[^"\\])*)")|[{}]|(?:\\.|[^\\:*{}])+/gsu;

/**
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

export interface Template {
  /** `/pets/{id}` */
  text: string;
  /** `/pets/{}`. To OpenAPI, two paths with one shape are the same path. */
  shape: string;
  parameters: PathParameter[];
  /** What the text calls each parameter. */
  names: string[];
}

/**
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

/** A name stands once in a template. Of namesakes, the one whose value the handler is given keeps it. */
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

/** Which parameter gives a handler its value of this name, or -1. */
export function indexOfValue(parameters: readonly PathParameter[], name: string): number {
  return parameters.findLastIndex((parameter) => parameter.name === name && !parameter.withheld);
}
