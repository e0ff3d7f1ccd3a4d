import type { Context, Env, HonoRequest, Next } from "hono";
import {
  type AuthSchemeFunction,
  authScheme as anyAuthScheme,
  createRouteWith,
  isAbort,
  type RouteSettings,
  type Serve,
  type Valid,
} from "../../adapter.js";
import type { ZodSchema } from "../../openapi/schema-types.js";
import { HonoExchange } from "./exchange.js";
import type { RouteGroup } from "./types.js";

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

/**
 * Gives the response of the later handlers if it is a 401, so that it gets its challenge. Hono has passed a later
 * handler's `abort` to `onError`, so that is thrown again here, to be answered as the route declares.
 */
function afterNext(c: Context, hasAuth: boolean): Response | undefined {
  const { error } = c;
  if (isAbort(error)) {
    Object.assign(c, { error: undefined, finalized: false });
    throw error;
  }
  if (!hasAuth || !c.finalized || c.res.status !== 401) return undefined;
  // The headers of a response from `fetch` cannot be changed, but those of a copy can.
  c.res = new Response(c.res.body, c.res);
  return c.res;
}

function middleware(serve: Serve, handler: ((c: Context, next: Next) => unknown) | undefined) {
  return (c: Context, next: Next): unknown =>
    serve(new HonoExchange(c), (valid) => {
      keep(c, valid);
      if ("principal" in valid) c.set("principal", valid.principal);
      if ("locals" in valid) c.set("locals", { ...c.get("locals"), ...(valid.locals as object) });
      return handler ? handler(c, next) : next().then(() => afterNext(c, "principal" in valid));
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
  P extends ZodSchema = ZodSchema,
>(
  settings?: RouteSettings<S, P, HonoRequest>,
) => RouteGroup<E>;

/**
 * Checks each request and gives its parts to `c.req.valid`. Given a handler, it checks that handler's answers too.
 *
 * @example
 * app.get("/pets/:id", route({ params: z.object({ id: z.int() }), responses: { 200: Pet } }, (c) => {
 *   return { status: 200, body: pets[c.req.valid("param").id] };
 * }));
 */
export const route: RouteGroup = /* @__PURE__ */ routeWith();

/**
 * Declares a way to authenticate, for a definition's `auth`. `verify` gives what the handler reads as
 * `c.var.principal`, or `undefined`, `null` or `false` for a 401.
 *
 * @example
 * const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token) => users.byToken(token));
 */
export const authScheme = anyAuthScheme as AuthSchemeFunction<HonoRequest>;
