// The options that all framework plugins share: which routes to document, and the default operation ids and tags.
import type { RouteDefinition } from "../http/types.js";
import { classOf, isObject } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { meantBy } from "../support/spelling.js";
import { operationIdFrom } from "./operation-ids.js";

/** The description of a route that the `include`, `operationId` and `tags` callbacks receive. */
export interface RouteInfo {
  /** The HTTP method in lower case, such as `get`. */
  method: string;
  /** The path as an OpenAPI template, such as `/pets/{id}`. */
  path: string;
  /**
   * The definition that was passed to `route()`, including what it inherits from route groups. It is `{}` for a handler
   * with no `route()`.
   */
  definition: RouteDefinition;
}

/** The options that every framework plugin accepts. */
export interface RoutesPluginOptions {
  /**
   * Filters the routes. A route is documented only if this function returns true. By default, no route is filtered out.
   *
   * @example
   * include: ({ path }) => path.startsWith("/v2/")
   */
  include?: ((route: RouteInfo) => boolean | undefined) | undefined;
  /**
   * Sets the `operationId` of each route that has none. Client generators name their functions after these ids.
   *
   * `true` builds the id from the method and the path, so `GET /pets/{id}` becomes `getPetsById`. A function returns
   * the id, or undefined for no id.
   */
  operationId?: boolean | ((route: RouteInfo) => string | null | undefined) | undefined;
  /**
   * Sets the `tags` of each route that has none. Client generators group their functions by tag.
   *
   * Pass a list of tags, or a function that returns a list, one tag or undefined. Empty and undefined tags are omitted.
   */
  tags?:
    | readonly string[]
    | ((route: RouteInfo) => string | readonly (string | undefined)[] | null | undefined)
    | undefined;
}

const isFunction = (value: unknown): boolean => typeof value === "function";
const isString = (value: unknown): value is string => typeof value === "string";
const isEmpty = (value: unknown): boolean => value === undefined || value === null || value === "";

/** For each option, a function that validates its value, and the text that describes a valid value in an error. */
const RULES: Record<keyof RoutesPluginOptions, [isValid: (value: unknown) => boolean, expected: string]> = {
  include: [isFunction, 'a function, such as ({ path }) => path !== "/health"'],
  operationId: [
    (value) => typeof value === "boolean" || isFunction(value),
    "true, or a function that returns a route's id",
  ],
  tags: [
    (value) => (Array.isArray(value) ? value.every(isString) : isFunction(value)),
    'a list of strings, or a function such as ({ path }) => [path.split("/")[1]]',
  ],
};

export function checkOptions(options: unknown, plugin: string): void {
  const known = Object.keys(RULES);
  const takes = `It takes { ${known.join(", ")} }.`;
  if (!isObject(options)) throw new APISpecError(`${plugin}: the options must be an object. ${takes}`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    const meant = meantBy(unknown, known);
    const hint = meant ? `Did you mean "${meant}"? ` : "";
    throw new APISpecError(`${plugin} has no option "${unknown}". ${hint}${takes}`);
  }
  for (const [key, [isValid, expected]] of Object.entries(RULES)) {
    if (options[key] !== undefined && !isValid(options[key])) {
      throw new APISpecError(`${plugin}: "${key}" must be ${expected}.`);
    }
  }
}

/** Returns the id that the `operationId` option assigns to a route, if any. */
export function defaultOperationId({ operationId }: RoutesPluginOptions, route: RouteInfo): string | undefined {
  if (!operationId) return undefined;
  const id: unknown = operationId === true ? operationIdFrom(route.method, route.path) : operationId(route);
  if (isEmpty(id)) return undefined;
  return isString(id) ? id : throwInvalidResult("operationId", id, route, "a string");
}

/** Returns the tags that the `tags` option assigns to a route, if any. */
export function defaultTags({ tags }: RoutesPluginOptions, route: RouteInfo): string[] | undefined {
  const result: unknown = typeof tags === "function" ? tags(route) : tags;
  const names = [result]
    .flat()
    .filter((tag) => !isEmpty(tag))
    .map((tag) => (isString(tag) ? tag : throwInvalidResult("tags", tag, route, "a list of strings")));
  return names.length > 0 ? [...new Set(names)] : undefined;
}

function throwInvalidResult(option: string, value: unknown, { method, path }: RouteInfo, expected: string): never {
  const problem = `The plugin's "${option}" function gave a value of type ${classOf(value)} for ${method.toUpperCase()} ${path}`;
  throw new APISpecError(`${problem}. Return ${expected}, or nothing.`);
}
