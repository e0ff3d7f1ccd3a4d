// Adapts the `Request` of a Next.js route handler to `Exchange`, the interface that validation works with, and builds
// the `Response` that the handler returns.
import { abort, type CheckedResponse, type Exchange, Unreadable } from "../../adapter.js";
import { APISpecError } from "../../support/errors.js";

export class NextExchange implements Exchange {
  readonly request: Request;
  readonly params: Record<string, unknown>;
  readonly splitsWildcards = true;
  readonly cachesResponses = true;
  readonly #bodyLimit: number;
  readonly #responseHeaders = new Headers();
  #body: Promise<ArrayBuffer> | undefined;

  constructor(request: Request, params: Record<string, unknown>, bodyLimit: number) {
    this.request = request;
    this.params = params;
    this.#bodyLimit = bodyLimit;
  }

  get method(): string {
    return unlessStatic(() => this.request.method) ?? "GET";
  }

  /** Reading `request.url` stops Next.js from prerendering a route, but reading `nextUrl.pathname` does not. */
  get path(): string | undefined {
    return (this.request as { nextUrl?: URL }).nextUrl?.pathname;
  }

  /**
   * Next.js re-encodes the query, so `ids=a,b` arrives as `ids=a%2Cb`. The commas are restored, or no list could be
   * split.
   */
  get url(): string {
    return this.request.url.replace(/\?.*/, (query) => (query.includes(",") ? query : query.replaceAll("%2C", ",")));
  }

  get headers(): Headers {
    return this.request.headers;
  }

  hasBody(): boolean | Promise<boolean> {
    if (this.request.body === null) return false;
    // With a `Content-Type`, assume a body: an empty one is noticed when it is parsed. Without one, read the body to
    // find out.
    return this.headers.has("content-type") || this.readBody().then(({ byteLength }) => byteLength > 0);
  }

  /**
   * Next.js has no body parsers. The body is still read here, so that `bodyLimit` also applies to one with no Zod
   * schema.
   */
  async parsedBody(): Promise<undefined> {
    await this.readBody();
  }

  readBody(): Promise<ArrayBuffer> {
    this.#body ??= readUpTo(this.#bodyLimit, this.request);
    return this.#body;
  }

  responseHeaders(): Headers {
    return new Headers(this.#responseHeaders);
  }

  setHeader(name: string, value: string | string[] | undefined): void {
    this.#responseHeaders.delete(name);
    for (const line of [value ?? []].flat()) this.#responseHeaders.append(name, line);
  }

  onClose(listener: () => void): void {
    const signal = unlessStatic(() => this.request.signal);
    if (signal?.aborted) listener();
    else signal?.addEventListener("abort", listener, { once: true });
  }

  send({ status, type, body }: CheckedResponse): Response {
    if (type) this.setHeader("content-type", type);
    return new Response(body, { status, headers: this.#responseHeaders });
  }
}

/**
 * Reads a property of the request, or returns `undefined` if that throws. Under `dynamic = "force-static"`, Next.js
 * wraps the request in a proxy, on which the getters of a newer Node's `Request` throw.
 */
function unlessStatic<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/**
 * Reads the body from a clone of the request, so that the handler can still read it, as it must to verify a webhook.
 */
async function readUpTo(limit: number, request: Request): Promise<ArrayBuffer> {
  if (Number(request.headers.get("content-length")) > limit) abort(413);
  if (request.bodyUsed) {
    throw new APISpecError("The request's body was read before route() could check it. Read request.clone() there.");
  }
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  const reader = request.clone().body?.getReader();
  while (reader) {
    const { done, value } = await reader.read();
    if (done) break;
    size += value.byteLength;
    // The connection is closed, because the unread rest of the body would stall the next request on it.
    if (size > limit) abort(413, undefined, { connection: "close" });
    chunks.push(value);
  }
  checkWhole(size, request.headers);
  return new Blob(chunks).arrayBuffer();
}

/**
 * Throws if the body is shorter than its `Content-Length`. If the app has a `proxy.ts` (its middleware), Next.js cuts a
 * long body short and reports no error.
 */
function checkWhole(size: number, headers: Headers): void {
  // A host may have decompressed the body, and then `Content-Length` is no longer its size.
  if (!/^(?:identity)?$/i.test(headers.get("content-encoding") ?? "")) return;
  const length = headers.get("content-length") ?? "";
  if (/^\d+$/.test(length) && size < Number(length)) throw new Unreadable("Shorter than its Content-Length");
}
