// A definition in the types of Express's requests and handlers.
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
      /** What `route()` has checked. Inside `route(definition, handler)` it has the definition's types. */
      valid: { [Part in keyof Valid]: unknown };
    }
  }
}

/** A request that has passed the checks of the definition `D`. */
export interface ValidRequest<D> extends Request {
  valid: Valid<D>;
  body: Valid<D>["body"];
}

// biome-ignore lint/suspicious/noConfusingVoidType: a handler that uses `res` itself returns nothing
type Result<D> = Answer<D> | ServerResponse | void;

/** Returns its answer, which is checked, or uses `res` itself. */
export type RouteHandler<D> = (
  req: ValidRequest<D>,
  res: Response,
  next: NextFunction,
) => Result<D> | Promise<Result<D>>;

/** It is typed as Express's own parsers are, so that it fits beside any other handler. */
type Middleware = (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void;

/** Makes a route. `G` is what its group shares. */
export type RouteFunction<G = unknown> = <D extends RouteDefinition>(
  definition: Exact<D>,
  handler?: NoInfer<RouteHandler<InGroup<G, D>>>,
) => Middleware;

/** `route`, and what `routeWith` and `group` give. */
export interface RouteGroup<G = unknown> extends RouteFunction<G> {
  /** Gives a route function whose routes share this definition. */
  group<Shared extends GroupDefinition>(shared: Exact<Shared, GroupDefinition>): RouteGroup<InGroup<G, Shared>>;
  /**
   * Gives a route function whose routes run this step after authentication and the checks, and before the handler.
   * The step returns locals, which the handler reads as `req.valid.locals`, or nothing. It refuses a request with `abort`.
   *
   * @example
   * const sites = group.use(async ({ params }) => ({ site: (await findSite(params.siteId)) ?? abort(404) }));
   */
  use<Result extends StepResult>(
    step: (context: StepContext<G, Request>) => Result | PromiseLike<Result>,
  ): RouteGroup<WithStep<G, Result>>;
  /** Gives the form of `route()`'s own answers to what a parser refuses first. Add it after the routes. */
  errorHandler: (error: unknown, ...rest: Parameters<Middleware>) => void;
}
