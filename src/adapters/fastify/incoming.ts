// Reads a request whose body Fastify's parsers have been at.
import type { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import type { FastifyError, FastifyRequest } from "fastify";
import type { Eventually } from "../../http/eventually.js";
import { Unreadable } from "../../http/limits.js";
import type { Entry, Format, IsWanted } from "../../http/request/incoming.js";
import { NodeIncoming } from "../../http/request/on-node.js";
import type { Dict } from "../../support/dict.js";

/** A part as @fastify/multipart gives it. */
interface Part {
  fieldname: string;
  mimetype: string;
  filename?: string;
  value?: unknown;
  valueTruncated?: boolean;
  file?: Readable;
  toBuffer?(): Promise<Uint8Array<ArrayBuffer>>;
}

type Parsed = FastifyRequest & { parts?(options?: unknown): AsyncIterable<Part> };

const parser = (type: string, parseAs: string): string =>
  `Call app.addContentTypeParser("${type}", { parseAs: "${parseAs}" }, …)`;

const CURES: Record<Format, (type: string) => string> = {
  json: (type) => parser(type, "string"),
  urlencoded: () => "Register @fastify/formbody",
  multipart: () => "Register @fastify/multipart",
  text: (type) => parser(type, "string"),
  bytes: (type) => parser(type, "buffer"),
};

/** Fastify's refusals of a body, which come before any check, and what the client is told of each. */
const PARSER_ERRORS: Record<string, string | undefined> = {
  FST_ERR_CTP_INVALID_JSON_BODY: "Malformed JSON, or a key that leads to a prototype",
  FST_ERR_CTP_EMPTY_JSON_BODY: "Empty JSON",
  FST_ERR_CTP_INVALID_MEDIA_TYPE: "",
};

export const isParserError = (error: FastifyError | undefined): boolean =>
  PARSER_ERRORS[error?.code ?? ""] !== undefined;

async function entryOf(part: Part): Promise<Entry> {
  const { fieldname, mimetype, filename = "", value } = part;
  if (part.toBuffer) return [fieldname, new File([await part.toBuffer()], filename, { type: mimetype })];
  if (part.valueTruncated) throw new Unreadable("A field is too long");
  // Its parser reads a JSON part, which the other frameworks leave as text.
  return [fieldname, mimetype === "application/json" ? JSON.stringify(value) : value];
}

/** With `attachFieldsToBody`, the body holds the parts, or with "keyValues" only their values. */
function attached(body: Dict): Eventually<Entry>[] {
  return Object.entries(body).flatMap(([name, values]) =>
    [values].flat().map((value): Eventually<Entry> => {
      if ((value as { fields?: unknown } | null)?.fields === body) return entryOf(value as Part);
      if (value instanceof Uint8Array) return [name, new File([value as Uint8Array<ArrayBuffer>], name)];
      return [name, typeof value === "string" ? value : JSON.stringify(value)];
    }),
  );
}

/** Reads past an upload, and keeps only its name, which a strict object refuses. */
async function skipped({ fieldname, filename = "", file }: Part): Promise<Entry> {
  await finished((file as Readable).resume());
  return [fieldname, new File([], filename)];
}

async function partsOf(request: Parsed, isWanted: IsWanted): Promise<Entry[]> {
  if (request.body !== undefined) return Promise.all(attached(request.body as Dict));
  const entries: Entry[] = [];
  try {
    const { multipartOptions } = request.routeOptions.config as { multipartOptions?: unknown };
    for await (const part of request.parts?.(multipartOptions) ?? []) {
      entries.push(await (part.file && !isWanted(part.fieldname) ? skipped(part) : entryOf(part)));
    }
  } catch (error) {
    const isAnswered = error instanceof Unreadable || (error as FastifyError).statusCode === 413;
    throw isAnswered ? error : new Unreadable("Malformed multipart body");
  }
  return entries;
}

export class FastifyIncoming extends NodeIncoming<Parsed> {
  readonly #isEmpty: boolean;
  readonly #refusal: string | undefined;

  /** `error` is why Fastify did not parse the body. */
  constructor(request: FastifyRequest, isEmpty: boolean, error?: FastifyError) {
    super(request);
    this.#isEmpty = isEmpty;
    this.#refusal = error && PARSER_ERRORS[error.code];
  }

  get query(): unknown {
    return this.request.query;
  }

  override hasBody(): boolean {
    return Boolean(this.#refusal) || (!this.#isEmpty && super.hasBody());
  }

  protected isParsed(): boolean {
    return this.request.body !== undefined || (this.request as { isMultipart?(): boolean }).isMultipart?.() === true;
  }

  protected parts(isWanted: IsWanted): Promise<Entry[]> {
    return partsOf(this.request, isWanted);
  }

  protected cure(format: Format, type: string): string {
    return CURES[format](type);
  }

  unchecked(): unknown {
    if (this.#refusal) throw new Unreadable(this.#refusal);
    return this.request.body;
  }
}
