import type { IncomingMessage, ServerResponse } from "node:http";
import type { NextFunction, Request, Response } from "express";
import {
  type Answer,
  createRouteWith,
  type Exact,
  type RouteDefinition,
  type Serve,
  type Valid,
} from "../../adapter.js";
import { ExpressExchange } from "./exchange.js";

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

/** `route`, and what `routeWith` gives. */
export type RouteFunction = <D extends RouteDefinition>(
  definition: Exact<D>,
  handler?: NoInfer<RouteHandler<D>>,
) => Middleware;

function middleware(serve: Serve, handler: RouteHandler<unknown> | undefined) {
  return (req: Request, res: Response, next: NextFunction): void => {
    const unlessSent = (result: unknown): unknown => (res.headersSent ? undefined : result);
    const callHandler = (valid: object): unknown => {
      req.valid = (req.valid ? { ...req.valid, ...valid } : valid) as Request["valid"];
      if ("body" in valid) req.body = valid.body;
      if (!handler) return next();
      const result = handler(req, res, next);
      return isThenable(result) ? result.then(unlessSent) : unlessSent(result);
    };
    // Express 4 does not look at a promise, and would take a thrown `undefined` as leave to go on.
    const fail = (error: unknown): void => next(error || new Error("A check or a handler failed with no reason."));
    try {
      const done = serve(new ExpressExchange(req, res), callHandler);
      if (isThenable(done)) done.then(undefined, fail);
    } catch (error) {
      fail(error);
    }
  };
}

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

/**
 * Gives a `route` with other defaults.
 *
 * @example
 * const route = routeWith({ invalid: { status: 422, schema: Errors, body: (errors) => ({ errors }) } });
 */
export const routeWith = /* @__PURE__ */ createRouteWith<RouteFunction, RouteHandler<unknown>>(middleware);

/**
 * Checks each request and puts its parts in `req.valid`. Given a handler, it checks that handler's answers too.
 *
 * @example
 * app.get("/pets/:id", route({ params: z.object({ id: z.int() }), responses: { 200: Pet } }, (req) => {
 *   return { status: 200, body: pets[req.valid.params.id] };
 * }));
 */
export const route: RouteFunction = /* @__PURE__ */ routeWith();
