// How a framework's plugin learns what `route()` was given.
import type { ZodSchema } from "../openapi/schema-types.js";
import type { Declared } from "./definition.js";
import type { RouteSettings } from "./types.js";

/** What `route()` was given. Only the framework knows the path and method. */
export interface Route {
  /** The route is checked, but left out of the document. */
  readonly hidden: boolean;
  /** It was made with a handler, `route(definition, handler)`, so no later route of the app gets its requests. */
  readonly hasHandler: boolean;
  /** The Zod object of the path's parameters. */
  readonly params: ZodSchema | undefined;
  readonly declared: Declared;
  readonly settings: RouteSettings;
}

// Not a symbol, since what wraps each handler, such as express-async-errors, copies only the string keys.
const ROUTE = "~zod-apispec";

/**
 * Marks what `route()` returns: the middleware or handler in Express and Hono. In Fastify it is the `config` of the
 * route options, so the mark is enumerable and survives Fastify's copies. Of a hidden route nothing more is read.
 */
export function mark<T extends object>(target: T, route: Route | { hidden: true }): T {
  return Object.assign(target, { [ROUTE]: route });
}

export function routeOf(marked: unknown): Route | undefined {
  return (marked as { [ROUTE]?: Route } | null | undefined)?.[ROUTE];
}
