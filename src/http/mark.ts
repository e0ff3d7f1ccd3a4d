// How a framework's plugin learns what `route()` was given.

import type { APISpec } from "../core/spec.js";
import type { ZodSchema } from "../openapi/schema-types.js";
import type { Finding } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import type { Reader } from "../zod/read/node.js";

/** The document that an operation is described for. */
export interface Describing {
  readonly spec: APISpec;
  /** One for all its routes, so that a schema that they share is read once. */
  readonly reader: Reader;
  /** Registers a lazy component, once however often it is asked, and returns the name to refer to it by. */
  shared(kind: "schema" | "response", name: string, make: () => object): string;
  /** Adds a diagnostic at the operation. */
  report(finding: Finding): void;
}

/** The parts of a route's operation. */
export interface Described {
  /** All but the three below: `summary`, `tags` and so on. */
  readonly fields: Dict;
  /** Without those of `params`, which depend on the path. A path parameter that the user wrote out is among them. */
  readonly parameters: readonly unknown[];
  readonly requestBody: unknown;
  /** With the answers to faulty requests. */
  readonly responses: Dict;
}

/** A checked route, without its path and method, which only the framework knows. */
export interface Route {
  /** The route is checked, but left out of the document. */
  readonly hidden: boolean;
  /** It was made with a handler, `route(definition, handler)`, so no later route of the app gets its requests. */
  readonly hasHandler?: boolean;
  /** The Zod object of the path's parameters. */
  readonly params: ZodSchema | undefined;
  describe(document: Describing): Described;
}

// Not a symbol, since what wraps each handler, such as express-async-errors, copies only the string keys.
const ROUTE = "~zod-apispec";

/**
 * Marks what `route()` returns: the middleware or handler in Express and Hono. In Fastify it is the `config` of the
 * route options, so the mark is enumerable and survives Fastify's copies.
 */
export function mark<T extends object>(target: T, route: Route): T {
  return Object.assign(target, { [ROUTE]: route });
}

export function routeOf(marked: unknown): Route | undefined {
  return (marked as { [ROUTE]?: Route } | null | undefined)?.[ROUTE];
}
