import { Hono, type MiddlewareHandler } from "hono";
import { type DocsOptions, docsSite } from "../../adapter.js";
import type { APISpec } from "../../core/spec.js";
import { route } from "./route.js";
import { routePathOf } from "./route-path.js";

/**
 * Returns a Hono app that serves Swagger UI, `openapi.json` and `openapi.yaml`. The document is rendered when the first
 * request arrives.
 *
 * @example
 * app.route("/docs", docs(spec));
 */
export function docs(spec: APISpec, options?: DocsOptions): Hono {
  const site = docsSite(spec, options);
  const send =
    (name: string): MiddlewareHandler =>
    async (c, next) => {
      const file = await site.serve({
        file: name,
        url: new URL(c.req.url).pathname,
        ifNoneMatch: c.req.header("if-none-match"),
      });
      return file ? c.newResponse(file.body || null, file.status, file.headers) : next();
    };
  // When this app is mounted at "/docs", its "/" route does not match "/docs/". A wildcard route handles that URL.
  const withSlash: MiddlewareHandler = (c, next) => {
    const isPage = c.req.path.endsWith("/") && c.req.path.split("/").length === routePathOf(c.req).split("/").length;
    return isPage ? send("")(c, next) : next();
  };
  const hidden = route({ hidden: true });
  const app = new Hono();
  for (const name of site.files) app.get(`/${name}`, hidden, send(name));
  return app.get("/*", hidden, withSlash);
}
