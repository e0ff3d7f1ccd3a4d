// A request, read through Hono's own methods, which keep the body for the handler too, and its response.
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
    // Hono's routers differ in the order, which matters only where something is escaped.
    const names = routePathOf(this.request)
      .split("/")
      .map((segment) => /^:([^{?]+)/.exec(segment)?.[1]);
    return Object.fromEntries(Object.entries(params).sort(([a], [b]) => names.indexOf(a) - names.indexOf(b)));
  }

  get headers(): Headers {
    return this.request.raw.headers;
  }

  /** @hono/node-server gives Node's request here. */
  get rawHeaders(): string[] | undefined {
    return this.#context.env?.incoming?.rawHeaders;
  }

  hasBody(): boolean | Promise<boolean> {
    if (this.request.raw.body === null) return false;
    // A body with a type is read as that type, and is found to be empty then.
    return this.headers.has("content-type") || this.readBody().then(({ byteLength }) => byteLength > 0);
  }

  /** A middleware that has read a form leaves only its fields. */
  parsedBody({ format }: BodyWanted): unknown {
    const isForm = format === "multipart" || format === "urlencoded";
    return isForm && this.request.bodyCache.formData ? this.request.formData().then((form) => [...form]) : undefined;
  }

  readBody(): Promise<ArrayBuffer> {
    // The method became private after Hono had learnt to give one body in several forms.
    return "cachedBody" in this.request ? readOnOlderHono(this.request) : this.#context.req.arrayBuffer();
  }

  /** Reading `c.res` would make Hono copy the response that is sent. */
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
    // A middleware may drop the response unread, and then only Node's own tells when the request is over.
    this.#context.env?.outgoing?.once?.("close", listener);
  }

  send({ status, type, body }: CheckedResponse): Response {
    return this.#context.newResponse(body ?? null, status as StatusCode, type ? { "Content-Type": type } : undefined);
  }
}

/** Older releases throw at a broken escape. The check of the path then finds it in the URL. */
function escapedParams(request: HonoRequest): Record<string, unknown> {
  try {
    return request.param();
  } catch {
    return {};
  }
}

/** There, `c.req.json()` fails before or after `arrayBuffer()`. So this reads a copy, or what was read already. */
async function readOnOlderHono(request: HonoRequest): Promise<ArrayBuffer> {
  if (!request.raw.bodyUsed) return request.raw.clone().arrayBuffer();
  // The types of Hono 5 no longer list `json`.
  const { arrayBuffer, text, blob, json } = request.bodyCache as HonoRequest["bodyCache"] & { json?: object };
  const read = await (arrayBuffer ?? text ?? blob ?? (json && request.json().then((value) => JSON.stringify(value))));
  return read === undefined ? request.arrayBuffer() : new Response(read).arrayBuffer();
}
