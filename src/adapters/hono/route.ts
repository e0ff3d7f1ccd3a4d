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
  // The body is stored as both "json" and "form", so that a handler need not know which media type the client sent.
  req.addValidatedData("json", body as object);
  req.addValidatedData("form", body as object);
}

/**
 * Runs after the later handlers. If one of them called `abort`, Hono has already caught that error, so it is thrown
 * again here to be sent as the route declares. If they sent a 401, that response is returned, so that `serve` adds the
 * `WWW-Authenticate` header.
 */
function afterNext(c: Context, hasAuth: boolean): Response | undefined {
  const { error } = c;
  if (isAbort(error)) {
    Object.assign(c, { error: undefined, finalized: false });
    throw error;
  }
  if (!hasAuth || !c.finalized || c.res.status !== 401) return undefined;
  // The headers of a response from `fetch` are immutable, so the response is replaced by a copy.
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
 * Returns a `route` function with other settings. The type argument is the app's `Env`, which types `c.var` and
 * `c.env`.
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
 * Makes a middleware that validates each request and passes the result to `c.req.valid`. If you pass a handler, its
 * responses are validated too.
 *
 * @example
 * app.get("/pets/:id", route({ params: z.object({ id: z.int() }), responses: { 200: Pet } }, (c) => {
 *   return { status: 200, body: pets[c.req.valid("param").id] };
 * }));
 */
export const route: RouteGroup = /* @__PURE__ */ routeWith();

/**
 * Declares a way to authenticate, for a definition's `auth`. `verify` returns the principal, which the handler reads as
 * `c.var.principal`. If it returns `undefined`, `null` or `false`, the client gets a 401.
 *
 * @example
 * const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token) => users.byToken(token));
 */
export const authScheme = anyAuthScheme as AuthSchemeFunction<HonoRequest>;
