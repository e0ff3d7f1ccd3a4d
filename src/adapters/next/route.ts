import {
  type AuthSchemeFunction,
  authScheme as anyAuthScheme,
  createRouteWith,
  type RouteSettings,
  type Serve,
} from "../../adapter.js";
import type { ZodSchema } from "../../openapi/schema-types.js";
import { APISpecError } from "../../support/errors.js";
import { NextExchange } from "./exchange.js";
import type { RouteContext, RouteGroup } from "./types.js";

/** `params` is a promise since Next.js 15, and holds nothing on a static route. */
export async function paramsOf(context: RouteContext | undefined): Promise<Record<string, unknown>> {
  return { ...(await context?.params) };
}

function endpoint(
  serve: Serve,
  handler: ((valid: object) => unknown) | undefined,
  { bodyLimit }: Readonly<Record<string, unknown>>,
) {
  if (!handler)
    throw new APISpecError("route(): Next.js has no next handler to call. Write route(definition, handler).");
  if (typeof bodyLimit !== "number" || !(bodyLimit >= 0)) {
    throw new APISpecError('routeWith(): "bodyLimit" must be a number of bytes, such as 5 * 1024 * 1024.');
  }
  return async (request: Request, context?: RouteContext): Promise<unknown> => {
    const exchange = new NextExchange(request, await paramsOf(context), bodyLimit);
    return serve(exchange, (valid) => handler({ ...valid, request }));
  };
}

/**
 * Gives a `route` with other defaults. Its type argument is the type of `request`, such as `NextRequest`.
 *
 * @example
 * const upload = routeWith({ bodyLimit: 10 * 1024 * 1024 });
 */
export const routeWith = /* @__PURE__ */ createRouteWith(endpoint, {
  defaults: { bodyLimit: 1_048_576 },
}) as <R extends Request = Request, S extends ZodSchema = ZodSchema, P extends ZodSchema = ZodSchema>(
  settings?: RouteSettings<S, P, R> & {
    /** A declared body of more bytes than this is a 413. It is 1 MiB by default. */
    bodyLimit?: number;
  },
) => RouteGroup<R>;

/**
 * Makes a route handler that checks each request, gives its parts to `handler`, and checks what that answers.
 *
 * @example
 * export const GET = route({ params: z.object({ id: z.int() }), responses: { 200: Pet } }, ({ params }) => {
 *   return { status: 200, body: pets[params.id] };
 * });
 */
export const route: RouteGroup = /* @__PURE__ */ routeWith();

/**
 * Declares a way to authenticate, for a definition's `auth`. `verify` gives what the handler gets as `principal`, or
 * `undefined`, `null` or `false` for a 401.
 *
 * @example
 * const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token) => users.byToken(token));
 */
export const authScheme = anyAuthScheme as AuthSchemeFunction<Request>;
