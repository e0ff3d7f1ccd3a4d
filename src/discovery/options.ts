// The options of a framework's plugin: which routes a document takes, and the id and tags of those that have none.
import type { RouteDefinition } from "../http/types.js";
import { classOf, isObject } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { meantBy } from "../support/spelling.js";
import { operationIdFrom } from "./operation-ids.js";

/** What `include`, `operationId` and `tags` are told about a route. */
export interface RouteInfo {
  /** In lower case, as in `get`. */
  method: string;
  /** As in `/pets/{id}`. */
  path: string;
  /** It also holds what the route has from its groups. It is empty for a handler with no `route()`. */
  definition: RouteDefinition;
}

/** What each framework's plugin takes. */
export interface RoutesPluginOptions {
  /** Chooses the routes of this document. */
  include?: ((route: RouteInfo) => boolean | undefined) | undefined;
  /**
   * Gives an id to each route that has none. Client generators name a function after it. `true` makes the id from the
   * method and the path: `GET /pets/{id}` is `getPetsById`. A function returns the id, or nothing to leave it out.
   */
  operationId?: boolean | ((route: RouteInfo) => string | null | undefined) | undefined;
  /**
   * Gives tags to each route that has none. Client generators group their functions by tag. A function returns a list
   * of tags, one tag, or nothing. An empty or undefined tag is left out.
   */
  tags?:
    | readonly string[]
    | ((route: RouteInfo) => string | readonly (string | undefined)[] | null | undefined)
    | undefined;
}

const isFunction = (value: unknown): boolean => typeof value === "function";
const isString = (value: unknown): value is string => typeof value === "string";
const isNothing = (value: unknown): boolean => value === undefined || value === null || value === "";

/** For each option: the test of its value, and what an error says that it must be. */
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

/** The id that the `operationId` option gives a route. */
export function defaultOperationId({ operationId }: RoutesPluginOptions, route: RouteInfo): string | undefined {
  if (!operationId) return undefined;
  const id: unknown = operationId === true ? operationIdFrom(route.method, route.path) : operationId(route);
  if (isNothing(id)) return undefined;
  return isString(id) ? id : refuseResult("operationId", id, route, "a string");
}

/** The tags that the `tags` option gives a route. */
export function defaultTags({ tags }: RoutesPluginOptions, route: RouteInfo): string[] | undefined {
  const result: unknown = typeof tags === "function" ? tags(route) : tags;
  const names = [result]
    .flat()
    .filter((tag) => !isNothing(tag))
    .map((tag) => (isString(tag) ? tag : refuseResult("tags", tag, route, "a list of strings")));
  return names.length > 0 ? [...new Set(names)] : undefined;
}

function refuseResult(option: string, value: unknown, { method, path }: RouteInfo, expected: string): never {
  const problem = `The plugin's "${option}" function gave a value of type ${classOf(value)} for ${method.toUpperCase()} ${path}`;
  throw new APISpecError(`${problem}. Return ${expected}, or nothing.`);
}
