import { createRouteWith, type Serve } from "../../adapter.js";
import { APISpecError } from "../../support/errors.js";
import { NextExchange } from "./exchange.js";
import type { RouteContext, RouteGroup, RouteWith } from "./types.js";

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
}) as RouteWith;

/**
 * Makes a route handler that checks each request, gives its parts to `handler`, and checks what that answers.
 *
 * @example
 * export const GET = route({ params: z.object({ id: z.int() }), responses: { 200: Pet } }, ({ params }) => {
 *   return { status: 200, body: pets[params.id] };
 * });
 */
export const route: RouteGroup = /* @__PURE__ */ routeWith();
