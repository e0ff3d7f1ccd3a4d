// Adapts a Hono context to `Exchange`, the interface that validation works with. The body is read through Hono's own
// methods, so the handler can read it again.
import type { Context, HonoRequest } from "hono";
import type { StatusCode } from "hono/utils/http-status";
import type { BodyWanted, CheckedResponse, Exchange } from "../../adapter.js";
import { routePathOf } from "./route-path.js";

export class HonoExchange implements Exchange {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  get request(): HonoRequest {
    return this.#context.req;
  }

  get method(): string {
    return this.request.method;
  }

  get url(): string {
    return this.request.url;
  }

  get params(): Record<string, unknown> {
    if (!this.url.includes("%")) return this.request.param();
    const params = escapedParams(this.request);
    // Hono's routers list parameters in different orders, so they are sorted into the path's order. That order is
    // needed only to find a parameter's still-escaped text in the URL.
    const names = routePathOf(this.request)
      .split("/")
      .map((segment) => /^:([^{?]+)/.exec(segment)?.[1]);
    return Object.fromEntries(Object.entries(params).sort(([a], [b]) => names.indexOf(a) - names.indexOf(b)));
  }

  get headers(): Headers {
    return this.request.raw.headers;
  }

  /** The raw headers exist only under @hono/node-server, which puts Node's request in `c.env.incoming`. */
  get rawHeaders(): string[] | undefined {
    return this.#context.env?.incoming?.rawHeaders;
  }

  hasBody(): boolean | Promise<boolean> {
    if (this.request.raw.body === null) return false;
    // With a `Content-Type`, assume a body: an empty one is noticed when it is parsed. Without one, read the body to
    // find out.
    return this.headers.has("content-type") || this.readBody().then(({ byteLength }) => byteLength > 0);
  }

  /** If a middleware has already read the body as a form, the bytes are gone, so the cached form is used. */
  parsedBody({ format }: BodyWanted): unknown {
    const isForm = format === "multipart" || format === "urlencoded";
    return isForm && this.request.bodyCache.formData ? this.request.formData().then((form) => [...form]) : undefined;
  }

  readBody(): Promise<ArrayBuffer> {
    // Only older releases of Hono have a public `cachedBody`, and those cannot read one body in two formats.
    return "cachedBody" in this.request ? readOnOlderHono(this.request) : this.#context.req.arrayBuffer();
  }

  /**
   * The headers are read from a new empty response, because reading `c.res` would make Hono copy the real one later.
   */
  responseHeaders(): Headers {
    return this.#context.newResponse(null).headers;
  }

  setHeader(name: string, value: string | string[] | undefined): void {
    this.#context.header(name, undefined);
    for (const line of [value ?? []].flat()) this.#context.header(name, line, { append: true });
  }

  onClose(listener: () => void): void {
    const { signal } = this.request.raw;
    if (signal.aborted) listener();
    else signal.addEventListener("abort", listener);
    // A middleware may replace the response without reading it. Then only Node's response shows that the request is
    // over.
    this.#context.env?.outgoing?.once?.("close", listener);
  }

  send({ status, type, body }: CheckedResponse): Response {
    return this.#context.newResponse(body ?? null, status as StatusCode, type ? { "Content-Type": type } : undefined);
  }
}

/**
 * Older releases of Hono throw on broken percent-encoding. With no parameters, validation fails and the client gets a
 * 400.
 */
function escapedParams(request: HonoRequest): Record<string, unknown> {
  try {
    return request.param();
  } catch {
    return {};
  }
}

/**
 * On older releases of Hono, `c.req.json()` and `c.req.arrayBuffer()` cannot both be called. So this reads a clone of
 * the request, or else converts the body that Hono has cached.
 */
async function readOnOlderHono(request: HonoRequest): Promise<ArrayBuffer> {
  if (!request.raw.bodyUsed) return request.raw.clone().arrayBuffer();
  // The cast is needed because Hono 5's type of `bodyCache` no longer has `json`.
  const { arrayBuffer, text, blob, json } = request.bodyCache as HonoRequest["bodyCache"] & { json?: object };
  const read = await (arrayBuffer ?? text ?? blob ?? (json && request.json().then((value) => JSON.stringify(value))));
  return read === undefined ? request.arrayBuffer() : new Response(read).arrayBuffer();
}
