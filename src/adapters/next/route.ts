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

/**
 * Reads a route's path parameters. `params` is a promise since Next.js 15, and is undefined on a route with no
 * parameters.
 */
export async function paramsOf(context: RouteContext | undefined): Promise<Record<string, unknown>> {
  return { ...(await context?.params) };
}

function endpoint(
  serve: Serve,
  handler: ((valid: object) => unknown) | undefined,
  { bodyLimit, onError }: Readonly<Record<string, unknown>>,
) {
  if (!handler)
    throw new APISpecError("route(): Next.js has no next handler to call. Write route(definition, handler).");
  if (typeof bodyLimit !== "number" || !(bodyLimit >= 0)) {
    throw new APISpecError('routeWith(): "bodyLimit" must be a number of bytes, such as 5 * 1024 * 1024.');
  }
  if (onError !== undefined && typeof onError !== "function") {
    throw new APISpecError('routeWith(): "onError" must be a function that returns a Response.');
  }
  return async (request: Request, context?: RouteContext): Promise<unknown> => {
    try {
      const exchange = new NextExchange(request, await paramsOf(context), bodyLimit);
      if (!context?.params) Object.assign(exchange, { whyNoParams: NO_PARAMS });
      return await serve(exchange, (valid) => handler({ ...valid, request }));
    } catch (error) {
      if (!onError || isSignalOfNext(error)) throw error;
      const response = await onError(error, request);
      if (typeof (response as Response | undefined)?.arrayBuffer === "function") return response;
      throw new APISpecError('routeWith(): "onError" must return a Response.', { cause: error });
    }
  };
}

const NO_PARAMS =
  'The route declares "params", but was called with none. A wrapper must pass on both arguments: ' +
  "(request, context) => inner(request, context). If there is no wrapper, the file's folder lacks its [segment].";

const SIGNAL = /^(?:NEXT_|DYNAMIC_SERVER_USAGE$|BAILOUT_TO_CLIENT_SIDE_RENDERING$|HANGING_PROMISE_REJECTION$)/;

/**
 * Recognises the errors that Next.js throws and catches itself: for `redirect()`, for `notFound()`, and to stop a
 * prerender.
 */
function isSignalOfNext(error: unknown): boolean {
  const { digest, code, $$typeof } = (error ?? {}) as Record<string, unknown>;
  return SIGNAL.test(String(digest)) || code === "NEXT_STATIC_GEN_BAILOUT" || $$typeof === Symbol.for("react.postpone");
}

/**
 * Returns a `route` function with other settings. The type argument is the type of `request`, such as `NextRequest`.
 *
 * @example
 * const upload = routeWith({ bodyLimit: 5 * 1024 * 1024 });
 */
export const routeWith = /* @__PURE__ */ createRouteWith(endpoint, {
  defaults: { bodyLimit: 1_048_576, onError: undefined },
}) as <R extends Request = Request, S extends ZodSchema = ZodSchema, P extends ZodSchema = ZodSchema>(
  settings?: RouteSettings<S, P, R> & {
    /** The most bytes that a declared request body may have. A larger body gets a 413. The default is 1 MiB. */
    bodyLimit?: number;
    /**
     * Returns the response for an error that a route throws. It is not called for `abort`, `redirect()` or
     * `notFound()`.
     */
    onError?(error: unknown, request: R): Response | Promise<Response>;
  },
) => RouteGroup<R>;

/**
 * Makes a Next.js route handler that validates each request, passes the result to `handler`, and validates its
 * response.
 *
 * @example
 * export const GET = route({ params: z.object({ id: z.int() }), responses: { 200: Pet } }, ({ params }) => {
 *   return { status: 200, body: pets[params.id] };
 * });
 */
export const route: RouteGroup = /* @__PURE__ */ routeWith();

/**
 * Declares a way to authenticate, for a definition's `auth`. `verify` returns the principal, which the handler gets as
 * `principal`. If it returns `undefined`, `null` or `false`, the client gets a 401.
 *
 * @example
 * const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token) => users.byToken(token));
 */
export const authScheme = anyAuthScheme as AuthSchemeFunction<Request>;
