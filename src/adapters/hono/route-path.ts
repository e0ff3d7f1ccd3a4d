import type { HonoRequest } from "hono";

/** The routes that a request matches, as Hono's routers list them. */
type MatchResult = [[[handler: unknown, route: { path: string }], params: unknown][]];

/**
 * Returns the path that the running handler was registered with, such as "/pets/:id".
 *
 * Hono 5 replaces `c.req.routePath` with the function `routePath` of `hono/route`. That module was added in Hono 4.8,
 * so importing it would fail on earlier releases. This function reads the same data as Hono's function does, from the
 * request's only getter whose key is a symbol.
 */
export function routePathOf(request: HonoRequest): string {
  const { routePath } = request as { routePath?: string };
  if (routePath !== undefined) return routePath;
  const [key] = Object.getOwnPropertySymbols(Object.getPrototypeOf(request));
  const matched: MatchResult | undefined = key && Reflect.get(request, key);
  return matched?.[0][request.routeIndex]?.[0][1].path ?? "";
}
