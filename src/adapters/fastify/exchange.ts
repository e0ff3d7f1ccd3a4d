// Adapts a Fastify request and reply to `Exchange`, the interface that validation works with. The body comes from
// Fastify's parsers, or from @fastify/multipart.
import { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import type { BodyWanted, CheckedResponse, Exchange } from "../../adapter.js";
import { Unreadable } from "../../http/request/limits.js";
import { essenceOf, isJson } from "../../support/content-type.js";
import { type Dict, pick } from "../../support/dict.js";
import { latest } from "../../support/lazy.js";

/** One part of a multipart body, as @fastify/multipart describes it. */
interface Part {
  fieldname: string;
  mimetype: string;
  filename?: string;
  value?: unknown;
  valueTruncated?: boolean;
  file?: Readable;
  toBuffer?(): Promise<Uint8Array<ArrayBuffer>>;
}

const HIDDEN_HEADERS = Symbol("hidden headers");

type Request = FastifyRequest & {
  cookies?: unknown;
  parts?(options?: unknown): AsyncIterable<Part>;
  isMultipart?(): boolean;
  [HIDDEN_HEADERS]?: Dict;
};

/** Fastify reads no body for these methods, unless the app has changed that with `addHttpMethod`. */
const BODYLESS_METHODS = new Set(["GET", "HEAD", "TRACE"]);

const PLUGINS: Dict = { urlencoded: "@fastify/formbody", multipart: "@fastify/multipart" };

/**
 * The codes of the errors that Fastify throws for a body that it cannot parse, each with the message for the client.
 */
const PARSER_ERRORS: Record<string, string | undefined> = {
  FST_ERR_CTP_INVALID_JSON_BODY: "Malformed JSON, or a key that leads to a prototype",
  FST_ERR_CTP_EMPTY_JSON_BODY: "Empty JSON",
  FST_ERR_CTP_INVALID_MEDIA_TYPE: "",
};

/**
 * Returns the message for the client if `error` means that Fastify could not parse the body. Early releases of Fastify
 * 5 throw the `SyntaxError` of `JSON.parse`, which has no code.
 */
export function parserErrorOf(error: FastifyError | undefined, request: FastifyRequest): string | undefined {
  const isOfJson = error?.name === "SyntaxError" && error.statusCode === 400 && request.body === undefined;
  return PARSER_ERRORS[isOfJson ? "FST_ERR_CTP_INVALID_JSON_BODY" : String(error?.code)];
}

export class FastifyExchange implements Exchange {
  readonly request: Request;
  readonly reply: FastifyReply;
  readonly #parserError: string | undefined;

  /** Pass `error` if Fastify has failed to parse the body. Reading the body then reports that failure. */
  constructor(reply: FastifyReply, error?: FastifyError) {
    this.request = reply.request;
    this.reply = reply;
    this.#parserError = error && parserErrorOf(error, reply.request);
  }

  get method(): string {
    return this.request.method;
  }

  get url(): string {
    return this.request.url;
  }

  get params(): Dict {
    return this.request.params as Dict;
  }

  get headers(): Dict {
    return this.request.headers;
  }

  get rawHeaders(): string[] {
    return this.request.raw.rawHeaders;
  }

  get query(): unknown {
    return this.request.query;
  }

  get cookies(): unknown {
    return this.request.cookies;
  }

  get ignoresBody(): boolean {
    return this.request.body === undefined && BODYLESS_METHODS.has(this.method);
  }

  hasBody(): boolean {
    const { headers, body } = this.request;
    if (this.#parserError || this.request[HIDDEN_HEADERS]) return Boolean(this.#parserError);
    // HTTP/2 and serverless hosts send no header that announces a body, so a parsed body counts too.
    const isParsed = body !== undefined || this.request.isMultipart?.() === true;
    return headers["transfer-encoding"] !== undefined || (headers["content-type"] !== undefined && isParsed);
  }

  parsedBody({ format, takesUpload }: BodyWanted): unknown {
    const { request } = this;
    if (this.#parserError) throw new Unreadable(this.#parserError);
    if (format !== "multipart" || Buffer.isBuffer(request.body)) return request.body;
    if (request.body !== undefined) return Promise.all(attachedParts(request.body as Dict));
    return request.isMultipart?.() ? streamedParts(request, takesUpload) : undefined;
  }

  missingParser({ format = "bytes", type }: BodyWanted): string {
    if (PLUGINS[format]) return `Register ${PLUGINS[format]}`;
    return `Call app.addContentTypeParser("${type}", { parseAs: "${format === "bytes" ? "buffer" : "string"}" }, …)`;
  }

  responseHeaders(): Dict {
    return this.reply.getHeaders();
  }

  responseHeader(name: string): unknown {
    return this.reply.getHeader(name);
  }

  setHeader(name: string, value: string | string[] | undefined): void {
    this.reply.removeHeader(name);
    if (value !== undefined) this.reply.header(name, value);
  }

  onClose(listener: () => void): void {
    if (this.reply.raw.destroyed) listener();
    else this.reply.raw.once("close", listener);
  }

  /** Sets the status and the content type, and returns the payload. The caller passes the payload to `reply.send`. */
  send({ status, type, body }: CheckedResponse): unknown {
    if (type) this.reply.header("content-type", type);
    else this.reply.removeHeader("content-type");
    if (status !== this.reply.statusCode) this.reply.code(status);
    if (typeof body !== "object" || !("getReader" in body)) return body;
    // Send the headers now, as Fastify would wait for the first chunk. `flushHeaders` may be missing on HTTP/2 and
    // `inject`.
    const { raw } = this.reply;
    raw.once("pipe", () => raw.flushHeaders?.());
    // Reset the HTTP/2 stream if the source fails. Fastify would end it normally, and the client would see a complete
    // body.
    return Readable.fromWeb(body).on("error", (error) => this.request.raw.httpVersionMajor === 2 && raw.destroy(error));
  }
}

type Entry = [name: string, value: unknown];

async function streamedParts(request: Request, takesUpload: BodyWanted["takesUpload"]): Promise<Entry[]> {
  const entries: Entry[] = [];
  try {
    const { multipartOptions } = request.routeOptions.config as { multipartOptions?: unknown };
    for await (const part of request.parts?.(multipartOptions) ?? []) {
      const { fieldname, filename = "", file } = part;
      if (file && !takesUpload(fieldname)) {
        await finished(file.resume());
        entries.push([fieldname, new File([], filename)]);
      } else entries.push(await entryOf(part));
    }
  } catch (error) {
    const isAnswered = error instanceof Unreadable || (error as FastifyError).statusCode === 413;
    throw isAnswered ? error : new Unreadable("Malformed multipart body");
  }
  return entries;
}

/**
 * Lists the parts that the `attachFieldsToBody` option of @fastify/multipart has put in the body. If that option is
 * "keyValues", the body holds only the parts' values.
 */
function attachedParts(body: Dict): (Entry | Promise<Entry>)[] {
  return Object.entries(body).flatMap(([name, values]) =>
    [values].flat().map((value): Entry | Promise<Entry> => {
      if ((value as { fields?: unknown } | null)?.fields === body) return entryOf(value as Part);
      if (Buffer.isBuffer(value)) return [name, new File([value as Uint8Array<ArrayBuffer>], name)];
      return [name, typeof value === "string" ? value : JSON.stringify(value)];
    }),
  );
}

async function entryOf(part: Part): Promise<Entry> {
  const { fieldname, mimetype, filename = "", value } = part;
  if (part.toBuffer) return [fieldname, new File([await part.toBuffer()], filename, { type: mimetype })];
  if (part.valueTruncated) throw new Unreadable("A field is too long");
  // @fastify/multipart parses a JSON part. It is turned back into text, which is what the other frameworks provide.
  return [fieldname, mimetype === "application/json" ? JSON.stringify(value) : value];
}

/**
 * `hideEmptyBody` removes the `Content-Type` of an empty request before Fastify parses it, except for these methods.
 * Fastify parses no body for most of them, and it requires that header on QUERY.
 */
const LEFT_ALONE = new Set([...BODYLESS_METHODS, "QUERY"]);

/**
 * Removes the `Content-Type` of a request with an empty body, because Fastify's parser would refuse the request even if
 * the body is optional. `showHiddenHeaders` puts the header back after parsing.
 */
export function hideEmptyBody(request: Request, payload: Readable, done: (error?: Error) => void): void {
  const { headers } = request.raw;
  const { "content-type": type, "content-length": length } = headers;
  const isParsed = type !== undefined && !LEFT_ALONE.has(request.method);
  if (isParsed) headers["content-type"] = lowerCased(type);
  if (isParsed && length === "0") hideBodyHeaders(request);
  if (isParsed && length === undefined && payload.readable && isJson(essenceOf(type)))
    hideIfEmpty(request, payload, done);
  else done();
}

/** Puts a media type in lower case, because early releases of Fastify 5 find no parser for "Application/JSON". */
const lowerCased = latest((type: string) =>
  /^[^;]*[A-Z]/.test(type) ? type.replace(/^[^;]*/, essenceOf(type)) : type,
);

/** Without a `Content-Length`, only the stream can tell whether there is a body. Nothing is taken from the stream. */
function hideIfEmpty(request: Request, payload: Readable, done: (error?: Error) => void): void {
  const look = (error?: Error): void => {
    payload.off("readable", look).off("end", look).off("error", look);
    if (!error && payload.readableLength === 0) hideBodyHeaders(request);
    done(error);
  };
  payload.on("readable", look).on("end", look).on("error", look);
}

/** The headers are changed in place, because Fastify loses what later hooks write once `request.headers` is assigned. */
function hideBodyHeaders(request: Request): void {
  const { headers } = request.raw;
  request[HIDDEN_HEADERS] = pick(headers, (name) => name === "content-type" || name === "transfer-encoding");
  for (const name in request[HIDDEN_HEADERS]) delete headers[name];
}

export function showHiddenHeaders(request: Request): void {
  if (request[HIDDEN_HEADERS]) Object.assign(request.raw.headers, request[HIDDEN_HEADERS]);
}
