import type { Context, Env, Handler, MiddlewareHandler, Next } from "hono";
import {
  type Answer,
  createRouteWith,
  type Exact,
  type RouteDefinition,
  type RouteSettings,
  type Serve,
  type Valid,
} from "../../adapter.js";
import type { ZodSchema } from "../../openapi/schema-types.js";
import { HonoExchange } from "./exchange.js";
import type { InputOf, ResponseOf } from "./types.js";

/** Returns its answer, which is checked, or a `Response`. */
export type RouteHandler<D, E extends Env = Env, P extends string = string> = (
  c: Context<E, P, NoInfer<InputOf<D>>>,
  next: Next,
) => NoInfer<Answer<D> | Response | Promise<Answer<D> | Response>>;

/** `route`, and what `routeWith` gives. */
export interface RouteFunction<Base extends Env = Env> {
  <D extends RouteDefinition, E extends Base = Base, P extends string = string>(
    definition: Exact<D>,
  ): MiddlewareHandler<E, P, NoInfer<InputOf<D>>>;
  <D extends RouteDefinition, E extends Base = Base, P extends string = string>(
    definition: Exact<D>,
    handler: RouteHandler<D, E, P>,
  ): Handler<E, P, NoInfer<InputOf<D>>, NoInfer<Promise<ResponseOf<D>>>>;
}

function keep({ req }: Context, { params, query, headers, cookies, body }: Partial<Valid<unknown>>): void {
  if (params !== undefined) req.addValidatedData("param", params as object);
  if (query !== undefined) req.addValidatedData("query", query as object);
  if (headers !== undefined) req.addValidatedData("header", headers as object);
  if (cookies !== undefined) req.addValidatedData("cookie", cookies as object);
  if (body === undefined) return;
  // Under both names, so that a handler need not ask which of a route's media types came.
  req.addValidatedData("json", body as object);
  req.addValidatedData("form", body as object);
}

function middleware(serve: Serve, handler: ((c: Context, next: Next) => unknown) | undefined) {
  return (c: Context, next: Next): unknown =>
    serve(new HonoExchange(c), (valid) => {
      keep(c, valid);
      return handler ? handler(c, next) : next();
    });
}

/**
 * Gives a `route` with other defaults. Its type argument is the app's `Env`, which types `c.var` and `c.env`.
 *
 * @example
 * const route = routeWith<{ Variables: { user: User } }>({ checkResponses: false });
 */
export const routeWith = /* @__PURE__ */ createRouteWith(middleware) as <
  E extends Env = Env,
  S extends ZodSchema = ZodSchema,
>(
  settings?: RouteSettings<S>,
) => RouteFunction<E>;

/**
 * Checks each request and gives its parts to `c.req.valid`. Given a handler, it checks that handler's answers too.
 *
 * @example
 * app.get("/pets/:id", route({ params: z.object({ id: z.int() }), responses: { 200: Pet } }, (c) => {
 *   return { status: 200, body: pets[c.req.valid("param").id] };
 * }));
 */
export const route: RouteFunction = /* @__PURE__ */ routeWith();
