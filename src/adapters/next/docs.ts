import { type DocsOptions, type DocsSite, docsSite } from "../../adapter.js";
import type { APISpec } from "../../core/spec.js";
import { APISpecError } from "../../support/errors.js";
import { paramsOf, route } from "./route.js";
import type { Endpoint, RouteContext } from "./types.js";

/**
 * Returns a handler that serves Swagger UI, `openapi.json` and `openapi.yaml`. Export it as the `GET` of an optional
 * catch-all route. The document is rendered when the first request arrives.
 *
 * If another route also imports the spec, write `docs(() => spec)`, because the imports are then circular.
 *
 * @example
 * export const GET = docs(spec); // app/docs/[[...file]]/route.ts
 */
export function docs(spec: APISpec | (() => APISpec), options?: DocsOptions): Endpoint {
  // If the spec's module is loaded first, as the `generate` command does, its glob imports the docs route while `spec`
  // is still undefined. An undefined `spec` is therefore an error only when a request arrives.
  let site: DocsSite | undefined =
    spec === undefined || typeof spec === "function" ? undefined : docsSite(spec, options);
  const send = async (request: Request, context?: RouteContext): Promise<Response> => {
    if (typeof spec === "function") site ??= docsSite(spec(), options);
    if (!site) {
      throw new APISpecError(
        "docs: the spec was undefined, probably because of a circular import. Write docs(() => spec).",
      );
    }
    const segments = Object.values(await paramsOf(context)).find(Array.isArray) ?? [];
    const file = await site.serve({
      file: segments.join("/"),
      url: new URL(request.url).pathname,
      ifNoneMatch: request.headers.get("if-none-match") ?? undefined,
    });
    return file ? new Response(file.body || null, file) : new Response(null, { status: 404 });
  };
  // `route()` stores its definition in a property of the handler. Copying that property from a route with `hidden:
  // true` keeps the docs page out of the document.
  return Object.assign(
    send,
    route({ hidden: true }, ({ request }) => send(request)),
  );
}
