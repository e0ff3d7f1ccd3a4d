import { type DocsOptions, type DocsSite, docsSite } from "../../adapter.js";
import type { APISpec } from "../../core/spec.js";
import { APISpecError } from "../../support/errors.js";
import { paramsOf, route } from "./route.js";
import type { Endpoint, RouteContext } from "./types.js";

/**
 * Serves Swagger UI, `openapi.json` and `openapi.yaml`, as the `GET` of an optional catch-all route. The spec is rendered
 * at the first request. If another route imports the spec too, write `docs(() => spec)`.
 *
 * @example
 * export const GET = docs(spec); // app/docs/[[...file]]/route.ts
 */
export function docs(spec: APISpec | (() => APISpec), options?: DocsOptions): Endpoint {
  // Where the spec's module is loaded first, as by `generate`, its glob runs this while `spec` is still undefined.
  // That is no fault unless a request comes.
  let site: DocsSite | undefined =
    spec === undefined || typeof spec === "function" ? undefined : docsSite(spec, options);
  const send = async (request: Request, context?: RouteContext): Promise<Response> => {
    if (typeof spec === "function") site ??= docsSite(spec(), options);
    if (!site) {
      throw new APISpecError("docs: the spec was undefined, as in a circle of imports. Write docs(() => spec).");
    }
    const segments = Object.values(await paramsOf(context)).find(Array.isArray) ?? [];
    const file = await site.serve({
      file: segments.join("/"),
      url: new URL(request.url).pathname,
      ifNoneMatch: request.headers.get("if-none-match") ?? undefined,
    });
    return file ? new Response(file.body || null, file) : new Response(null, { status: 404 });
  };
  // A route's mark is a property, and this one keeps the page out of the document.
  return Object.assign(
    send,
    route({ hidden: true }, ({ request }) => send(request)),
  );
}
