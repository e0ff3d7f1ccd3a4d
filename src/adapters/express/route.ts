import type { NextFunction, Request, Response } from "express";
import {
  type AuthSchemeFunction,
  authScheme as anyAuthScheme,
  createRouteWith,
  type RouteSettings,
  type Serve,
} from "../../adapter.js";
import type { ZodSchema } from "../../openapi/schema-types.js";
import { ExpressExchange } from "./exchange.js";
import { withErrorHandler } from "./parser-errors.js";
import type { RouteGroup, RouteHandler } from "./types.js";

function middleware(serve: Serve, handler: RouteHandler<unknown> | undefined) {
  return (req: Request, res: Response, next: NextFunction): void => {
    const unlessSent = (result: unknown): unknown => (res.headersSent ? undefined : result);
    const callHandler = (valid: object): unknown => {
      // A function passed to `group.use` may have sent a response through `request.res`. It has then refused the
      // request, so the handler must not run.
      if ("locals" in valid && res.headersSent) return undefined;
      req.valid = (req.valid ? joined(req.valid, valid) : valid) as Request["valid"];
      if ("body" in valid) req.body = valid.body;
      if (!handler) return next();
      const result = handler(req, res, next);
      return isThenable(result) ? result.then(unlessSent) : unlessSent(result);
    };
    // Express 4 ignores rejected promises, so errors are passed to `next`. `next(undefined)` would run the next
    // handler.
    const fail = (error: unknown): void => next(error || new Error("A check or a handler failed with no reason."));
    try {
      const done = serve(new ExpressExchange(req, res), callHandler);
      if (isThenable(done)) done.then(undefined, fail);
    } catch (error) {
      fail(error);
    }
  };
}

/**
 * Merges the `req.valid` of two `route()` calls on one request. The later call's `query`, `body` and so on win, but the
 * `locals` of both are kept.
 */
function joined(earlier: { locals?: unknown }, later: { locals?: unknown }): object {
  const locals = earlier.locals && later.locals && { locals: { ...earlier.locals, ...later.locals } };
  return { ...earlier, ...later, ...(locals as object | undefined) };
}

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

/**
 * Returns a `route` function with other settings, such as your own form of error responses.
 *
 * @example
 * const route = routeWith({ invalid: { status: 422, schema: Errors, body: (errors) => ({ errors }) } });
 */
export const routeWith: <S extends ZodSchema = ZodSchema, P extends ZodSchema = ZodSchema>(
  settings?: RouteSettings<S, P, Request>,
) => RouteGroup = /* @__PURE__ */ createRouteWith<RouteGroup, RouteHandler<unknown>, Request>(middleware, {
  members: withErrorHandler,
});

/**
 * Makes a middleware that validates each request and puts the result in `req.valid`. If you pass a handler, its
 * responses are validated too.
 *
 * @example
 * app.get("/pets/:id", route({ params: z.object({ id: z.int() }), responses: { 200: Pet } }, (req) => {
 *   return { status: 200, body: pets[req.valid.params.id] };
 * }));
 */
export const route: RouteGroup = /* @__PURE__ */ routeWith();

/**
 * Declares a way to authenticate, for a definition's `auth`. `verify` returns the principal, which the handler reads as
 * `req.valid.principal`. If it returns `undefined`, `null` or `false`, the client gets a 401.
 *
 * @example
 * const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token) => users.byToken(token));
 */
export const authScheme = anyAuthScheme as AuthSchemeFunction<Request>;
