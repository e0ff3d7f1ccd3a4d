// The types of Express's requests and handlers for a given route definition.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { NextFunction, Request, Response } from "express";
import type {
  Answer,
  Exact,
  GroupDefinition,
  InGroup,
  RouteDefinition,
  StepContext,
  StepResult,
  Valid,
  WithStep,
} from "../../adapter.js";

declare global {
  namespace Express {
    interface Request {
      /** The parts of the request that `route()` has validated. Inside `route(definition, handler)`, they are typed. */
      valid: { [Part in keyof Valid]: unknown };
    }
  }
}

/** An Express request that has been validated against the definition `D`. */
export interface ValidRequest<D> extends Request {
  valid: Valid<D>;
  body: Valid<D>["body"];
}

// biome-ignore lint/suspicious/noConfusingVoidType: a handler that uses `res` itself returns nothing
type Result<D> = Answer<D> | ServerResponse | void;

/**
 * A handler for the definition `D`. It returns `{ status, body }`, which is validated, or it writes to `res` itself.
 */
export type RouteHandler<D> = (
  req: ValidRequest<D>,
  res: Response,
  next: NextFunction,
) => Result<D> | Promise<Result<D>>;

/**
 * The middleware uses Node's plain types, as Express's own parsers do, so it does not affect the types of other
 * handlers.
 */
type Middleware = (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void;

/** The call signature of `route`. `G` is the shared definition that was passed to `route.group`, if any. */
export type RouteFunction<G = unknown> = <D extends RouteDefinition>(
  definition: Exact<D>,
  handler?: NoInfer<RouteHandler<InGroup<G, D>>>,
) => Middleware;

/** The type of `route`, and of the functions that `routeWith`, `group` and `use` return. */
export interface RouteGroup<G = unknown> extends RouteFunction<G> {
  /** Returns a `route` function whose routes all share this definition. */
  group<Shared extends GroupDefinition>(shared: Exact<Shared, GroupDefinition>): RouteGroup<InGroup<G, Shared>>;
  /**
   * Returns a `route` function whose routes run this step after authentication and validation, and before the handler.
   * The step returns an object, which the handler reads as `req.valid.locals`, or nothing. To refuse a request, it
   * calls `abort`.
   *
   * @example
   * const sites = group.use(async ({ params }) => ({ site: (await findSite(params.siteId)) ?? abort(404) }));
   */
  use<Result extends StepResult>(
    step: (context: StepContext<G, Request>) => Result | PromiseLike<Result>,
  ): RouteGroup<WithStep<G, Result>>;
  /**
   * An Express error handler that sends the errors of body parsers in the same form as `route()`'s. Add it after the
   * routes.
   */
  errorHandler: (error: unknown, ...rest: Parameters<Middleware>) => void;
}
