// Adapts an Express request and response to `Exchange`, the interface that validation works with. The body comes from
// Express's usual parsers, or from multer.
import { isUtf8 } from "node:buffer";
import { openAsBlob } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Request, Response } from "express";
import type { BodyWanted, CheckedResponse, Exchange } from "../../adapter.js";
import { APISpecError } from "../../support/errors.js";

/** An uploaded file, as multer describes it. */
interface Upload {
  fieldname: string;
  originalname: string;
  mimetype: string;
  buffer?: Uint8Array<ArrayBuffer>;
  path?: string;
}

type Parsed = Request & { file?: Upload; files?: Upload[] | Record<string, Upload[]>; _body?: boolean };

const PARSERS: Record<string, (type: string) => string> = {
  json: (type) => (type === "application/json" ? "express.json()" : `express.json({ type: "${type}" })`),
  urlencoded: () => "express.urlencoded({ extended: false })",
  multipart: () => "multer().any()",
  text: (type) => `express.text({ type: "${type}" })`,
  bytes: (type) => `express.raw({ type: "${type}" })`,
};

/**
 * The members are getters, because reading a property of an Express request is slow, and most routes need only a few.
 */
export class ExpressExchange implements Exchange {
  readonly request: Parsed;
  readonly #response: Response;
  #headers: Request["headers"] | undefined;

  constructor(request: Request, response: Response) {
    this.request = request;
    this.#response = response;
  }

  get method(): string {
    return this.request.method;
  }

  get url(): string {
    return this.request.baseUrl + this.request.url;
  }

  get originalUrl(): string {
    return this.request.originalUrl;
  }

  get params(): Request["params"] {
    return this.request.params;
  }

  get headers(): Request["headers"] {
    this.#headers ??= this.request.headers;
    return this.#headers;
  }

  get rawHeaders(): string[] {
    return this.request.rawHeaders;
  }

  /**
   * Returns `req.query` only if middleware can have written to it. In Express 5 it is a getter that parses the URL
   * anew, unless the app has replaced it with an own property.
   */
  get query(): unknown {
    const { request } = this;
    return Object.hasOwn(request, "query") && request.app?.get("query parser") !== false ? request.query : undefined;
  }

  get cookies(): unknown {
    return this.request.cookies;
  }

  hasBody(): boolean {
    const { headers, readableEnded, readableDidRead } = this.request;
    // A chunked body may turn out to be empty. HTTP/2 and serverless hosts send no header that announces a body.
    if (headers["transfer-encoding"] !== undefined) return !readableEnded || readableDidRead;
    return headers["content-type"] !== undefined && isParsed(this.request.body, this.request);
  }

  parsedBody(wanted: BodyWanted): unknown {
    const { request } = this;
    const { body } = request;
    if (wanted.format && !isParsed(body, request)) return undefined;
    return wanted.format === "multipart" && !Buffer.isBuffer(body) ? partsOf(request, wanted) : body;
  }

  missingParser({ format = "bytes", type }: BodyWanted): string {
    return `Add ${PARSERS[format]?.(type)} before the route`;
  }

  responseHeaders(): Record<string, unknown> {
    return this.#response.getHeaders();
  }

  responseHeader(name: string): unknown {
    return this.#response.getHeader(name);
  }

  setHeader(name: string, value: string | string[] | undefined): void {
    if (this.#response.headersSent) return;
    if (value === undefined) this.#response.removeHeader(name);
    else this.#response.setHeader(name, value);
  }

  /**
   * Node has no event before the headers are sent. It always calls `writeHead`, so that is wrapped on this one
   * response.
   */
  beforeHeaders(listener: (status: number) => void): void {
    const response = this.#response;
    const { writeHead } = response;
    const watched = (...given: [status: number]): Response => {
      listener(given[0]);
      return writeHead.apply(response, given as never);
    };
    response.writeHead = watched;
  }

  onClose(listener: () => void): void {
    if (this.#response.destroyed) listener();
    else this.#response.once("close", listener);
  }

  send({ status, type, body }: CheckedResponse): unknown {
    // This happens if a handler calls `abort` after it has started to write to `res`.
    if (this.#response.headersSent)
      throw new APISpecError(`The ${status} response cannot be sent, because another has begun through res.`);
    const response = this.#response.status(status);
    if (type) response.setHeader("Content-Type", type);
    if (typeof body !== "object") return response.send(body);
    if (!("getReader" in body)) return response.send(Buffer.from(body.buffer, body.byteOffset, body.length));
    response.flushHeaders();
    return pipeline(Readable.fromWeb(body), response).catch((error) => {
      // A client that disconnects is not an error of the server. Newer releases of Node use the second code if the
      // client has left before the download began.
      if (error?.code !== "ERR_STREAM_PREMATURE_CLOSE" && error?.code !== "ERR_STREAM_UNABLE_TO_PIPE") throw error;
    });
  }
}

/**
 * Says whether a parser has read the body. Express 4's parsers set `req.body` to `{}` even for a request that they
 * skip.
 */
function isParsed(body: unknown, request: Parsed): boolean {
  if (typeof body !== "object" || body === null || Array.isArray(body) || Buffer.isBuffer(body))
    return body !== undefined;
  return Object.keys(body).length > 0 || request._body || request.readableDidRead;
}

async function partsOf({ body, file, files = [] }: Parsed, wanted: BodyWanted): Promise<[string, unknown][]> {
  const uploads = file ? [file] : Object.values(files).flat();
  return [
    ...Object.entries(withUtf8Keys(body) as object),
    ...(await Promise.all(uploads.map((upload) => fileOf(upload, wanted)))),
  ];
}

async function fileOf(
  { fieldname, originalname, mimetype, buffer, path }: Upload,
  { takesUpload }: BodyWanted,
): Promise<[string, File]> {
  // An upload that the route does not read needs no content. A storage engine may already have moved it elsewhere.
  if (!takesUpload(inUtf8(fieldname))) return [inUtf8(fieldname), new File([], originalname)];
  const content = buffer ?? (path === undefined ? undefined : await openAsBlob(path));
  if (!content) throw new APISpecError("An upload has no content to check. Use multer's memory or disk storage.");
  return [inUtf8(fieldname), new File([content], inUtf8(originalname), { type: mimetype })];
}

/** Repairs a name that multer has read as Latin-1 though the client wrote UTF-8: "Ã©" gives "é". */
function inUtf8(name: string): string {
  const bytes = Buffer.from(name, "latin1");
  return bytes.toString("latin1") === name && isUtf8(bytes) ? bytes.toString() : name;
}

function withUtf8Keys(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, part]) => [inUtf8(key), withUtf8Keys(part)]);
  // A sparse list is copied as an object, because multer turns the field `a[999999999]` into a list of that length.
  const isList = Array.isArray(value) && value.length === entries.length;
  return isList ? entries.map(([, part]) => part) : Object.fromEntries(entries);
}
