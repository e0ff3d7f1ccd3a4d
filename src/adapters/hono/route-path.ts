import type { HonoRequest } from "hono";

/** The routes that a request matches, as Hono's routers list them. */
type MatchResult = [[[handler: unknown, route: { path: string }], params: unknown][]];

/**
 * Gives the path that the running handler was registered with, such as "/pets/:id".
 *
 * Hono 5 has replaced `c.req.routePath` with `routePath` of `hono/route`. That module came in 4.8, so an import of it
 * would fail on earlier releases. This reads what it reads: the one getter of the request whose key is a symbol.
 */
export function routePathOf(request: HonoRequest): string {
  const { routePath } = request as { routePath?: string };
  if (routePath !== undefined) return routePath;
  const [key] = Object.getOwnPropertySymbols(Object.getPrototypeOf(request));
  const matched: MatchResult | undefined = key && Reflect.get(request, key);
  return matched?.[0][request.routeIndex]?.[0][1].path ?? "";
}
