// A route handler's `Request`, and the `Response` that it returns.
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

  /** Next.js does not prerender a route that reads `request.url`, but it lets one read this. */
  get path(): string | undefined {
    return (this.request as { nextUrl?: URL }).nextUrl?.pathname;
  }

  /** Next.js writes the query anew, and `ids=a,b` becomes `ids=a%2Cb`. Left so, no list would ever be split. */
  get url(): string {
    return this.request.url.replace(/\?.*/, (query) => (query.includes(",") ? query : query.replaceAll("%2C", ",")));
  }

  get headers(): Headers {
    return this.request.headers;
  }

  hasBody(): boolean | Promise<boolean> {
    if (this.request.body === null) return false;
    // A body with a type is read as that type, and is found to be empty then.
    return this.headers.has("content-type") || this.readBody().then(({ byteLength }) => byteLength > 0);
  }

  /** Next.js has no parsers. Reading here also limits a declared body that no Zod schema asks for. */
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
 * Under `dynamic = "force-static"`, Next.js wraps the request in a proxy, on which the getters of a newer Node's
 * `Request` throw. Such a response is stored for every client, so it answers a GET that nobody can abort.
 */
function unlessStatic<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Reads a copy, so that the handler can still read the bytes, as it must to check a webhook's signature. */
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
    // The rest stays unread, and would stall the next request on this connection.
    if (size > limit) abort(413, undefined, { connection: "close" });
    chunks.push(value);
  }
  checkWhole(size, request.headers);
  return new Blob(chunks).arrayBuffer();
}

/** Where the app has a proxy file, Next.js cuts a long body short, and ends its stream with no error. */
function checkWhole(size: number, headers: Headers): void {
  // The length of a compressed body says nothing of its size once a host has decompressed it.
  if (!/^(?:identity)?$/i.test(headers.get("content-encoding") ?? "")) return;
  const length = headers.get("content-length") ?? "";
  if (/^\d+$/.test(length) && size < Number(length)) throw new Unreadable("Shorter than its Content-Length");
}
