// How a framework's plugin learns what `route()` was given.

import type { APISpec } from "../core/spec.js";
import type { OperationObject } from "../openapi/path-types.js";
import type { ZodSchema } from "../openapi/schema-types.js";
import type { Finding } from "../support/diagnostics.js";

/** The document that an operation is described for. */
export interface Describing {
  readonly spec: APISpec;
  /** Registers a lazy component, once however often it is asked, and returns the name to refer to it by. */
  shared(kind: "schema" | "response", name: string, component: object): string;
  /** Adds a diagnostic at the operation. */
  report(finding: Finding): void;
}

/** A checked route, without its path and method, which only the framework knows. */
export interface Route {
  /** The route is checked, but left out of the document. */
  readonly hidden: boolean;
  /** It was made with a handler, `route(definition, handler)`, so no later route of the app gets its requests. */
  readonly hasHandler?: boolean;
  /** The Zod object of the path's parameters. */
  readonly params: ZodSchema | undefined;
  /**
   * A new operation for `spec.path`, with the answers to faulty requests, and without the parameters of `params`.
   * A path parameter that the user wrote into `parameters` is in it.
   */
  describe(document: Describing): OperationObject;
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
