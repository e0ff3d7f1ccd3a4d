import type { RequestHandler } from "express";
import { type DocsOptions, docsSite } from "../../adapter.js";
import type { APISpec } from "../../core/spec.js";

/**
 * Returns a middleware that serves Swagger UI, `openapi.json` and `openapi.yaml`. The document is rendered when the
 * first request arrives.
 *
 * @example
 * app.use("/docs", docs(spec));
 */
export function docs(spec: APISpec, options?: DocsOptions): RequestHandler {
  const site = docsSite(spec, options);
  return (request, response, next) => {
    const name = request.path.slice(1);
    if (!["GET", "HEAD"].includes(request.method) || !site.files.includes(name)) return next();
    site
      .serve({ file: name, url: request.originalUrl, ifNoneMatch: request.headers["if-none-match"] })
      .then((file) => (file ? response.status(file.status).set(file.headers).end(file.body) : next()))
      .catch(next);
  };
}
