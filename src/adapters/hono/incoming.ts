// Reads a request through Hono's own body methods, which keep the body for the handler too.
import type { HonoRequest } from "hono";
import type { Eventually } from "../../http/eventually.js";
import { Unreadable } from "../../http/limits.js";
import { isJson } from "../../http/media-types.js";
import { sourceOf } from "../../http/request/forms.js";
import { type Entry, type Format, type Formats, type Incoming, parseJson } from "../../http/request/incoming.js";
import { formSource } from "../../http/text/sources.js";
import type { Dict } from "../../support/dict.js";

async function partsOf(request: HonoRequest): Promise<Entry[]> {
  if (request.bodyCache.formData) return [...(await request.formData())];
  // Read apart from the parsing, so that the error of a `bodyLimit` stays what it is.
  const copy = new Response(await request.arrayBuffer(), {
    headers: { "content-type": request.header("content-type") ?? "" },
  });
  try {
    return [...(await copy.formData())];
  } catch {
    throw new Unreadable("Malformed multipart body");
  }
}

const READERS: { [F in Format]: (request: HonoRequest) => Promise<Formats[F]> } = {
  json: (request) => request.text().then(parseJson),
  // A middleware that has read the form leaves only its fields.
  urlencoded: async (request) =>
    request.bodyCache.formData ? sourceOf(await partsOf(request)) : formSource(await request.text()),
  multipart: partsOf,
  text: (request) => request.text(),
  bytes: async (request) => new Uint8Array(await request.arrayBuffer()),
};

export class HonoIncoming implements Incoming {
  readonly #request: HonoRequest;

  constructor(request: HonoRequest) {
    this.#request = request;
  }

  get url(): string {
    return this.#request.url;
  }

  get params(): Dict {
    const params: Dict = this.#request.param();
    if (!this.url.includes("%")) return params;
    // Hono's routers differ in the order.
    const names = this.#request.routePath.split("/").map((segment) => /^:([^{?]+)/.exec(segment)?.[1]);
    return Object.fromEntries(Object.entries(params).sort(([a], [b]) => names.indexOf(a) - names.indexOf(b)));
  }

  header(name: string): string | undefined {
    return this.#request.header(name);
  }

  headerNames(): string[] {
    return Object.keys(this.#request.header());
  }

  hasBody(): Eventually<boolean> {
    const length = this.header("content-length");
    if (length !== undefined) return Number(length) > 0;
    // A body with a type is read as that type, and is found to be empty then.
    if (this.header("content-type") !== undefined) return this.#request.raw.body !== null;
    return this.#request.raw.body !== null && this.#request.arrayBuffer().then(({ byteLength }) => byteLength > 0);
  }

  body<F extends Format>(format: F): Promise<Formats[F]> {
    return READERS[format](this.#request);
  }

  unchecked(type: string): unknown {
    return isJson(type) ? this.body("json") : undefined;
  }
}
