import type { FastifyPluginAsync, RouteHandler } from "fastify";
import { type DocsOptions, docsSite } from "../../adapter.js";
import type { APISpec } from "../../core/spec.js";
import { mark } from "../../http/route.js";

/**
 * Returns a Fastify plugin that serves Swagger UI, `openapi.json` and `openapi.yaml`. The document is rendered when the
 * first request arrives.
 *
 * @example
 * app.register(docs(spec), { prefix: "/docs" });
 */
export function docs(spec: APISpec, options?: DocsOptions): FastifyPluginAsync {
  const site = docsSite(spec, options);
  const send =
    (name: string): RouteHandler =>
    async (request, reply) => {
      const file = await site.serve({ file: name, url: request.url, ifNoneMatch: request.headers["if-none-match"] });
      if (file) reply.code(file.status).headers(file.headers).send(file.body);
      else reply.callNotFound();
      return reply;
    };
  return async (app) => {
    for (const name of site.files) app.get(`/${name}`, mark({}, { hidden: true }), send(name));
  };
}
