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

/** Next.js throws errors to itself for `redirect()` and `notFound()`, and to stop prerendering a dynamic route. */
function isSignalOfNext(error: unknown): boolean {
  const { digest, code, $$typeof } = (error ?? {}) as Record<string, unknown>;
  return SIGNAL.test(String(digest)) || code === "NEXT_STATIC_GEN_BAILOUT" || $$typeof === Symbol.for("react.postpone");
}

/**
 * Gives a `route` with other defaults. Its type argument is the type of `request`, such as `NextRequest`.
 *
 * @example
 * const upload = routeWith({ bodyLimit: 5 * 1024 * 1024 });
 */
export const routeWith = /* @__PURE__ */ createRouteWith(endpoint, {
  defaults: { bodyLimit: 1_048_576, onError: undefined },
}) as <R extends Request = Request, S extends ZodSchema = ZodSchema, P extends ZodSchema = ZodSchema>(
  settings?: RouteSettings<S, P, R> & {
    /** A declared body of more bytes than this is a 413. It is 1 MiB by default. */
    bodyLimit?: number;
    /** Returns the response for an error that a route throws. `abort` and Next's own `redirect()` do not come here. */
    onError?(error: unknown, request: R): Response | Promise<Response>;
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
