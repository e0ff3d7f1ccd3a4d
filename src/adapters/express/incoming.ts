// Reads a request whose body Express's usual parsers have been at.
import { isUtf8 } from "node:buffer";
import { openAsBlob } from "node:fs";
import type { Request } from "express";
import { entriesOf } from "../../http/request/forms.js";
import type { Entry, Format } from "../../http/request/incoming.js";
import { NodeIncoming } from "../../http/request/on-node.js";
import { queryOf } from "../../http/text/sources.js";
import { isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";

/** A file as multer gives it. */
interface Upload {
  fieldname: string;
  originalname: string;
  mimetype: string;
  buffer?: Uint8Array<ArrayBuffer>;
  path?: string;
}

type Parsed = Request & { file?: Upload; files?: Upload[] | Record<string, Upload[]>; _body?: boolean };

const PARSERS: Record<Format, (type: string) => string> = {
  json: (type) => (type === "application/json" ? "express.json()" : `express.json({ type: "${type}" })`),
  urlencoded: () => "express.urlencoded({ extended: false })",
  multipart: () => "multer().any()",
  text: (type) => `express.text({ type: "${type}" })`,
  bytes: (type) => `express.raw({ type: "${type}" })`,
};

/** Clients write names in UTF-8, which multer reads as Latin-1 unless it is told otherwise. */
function inUtf8(name: string): string {
  const bytes = Buffer.from(name, "latin1");
  return bytes.toString("latin1") === name && isUtf8(bytes) ? bytes.toString() : name;
}

async function fileOf({ fieldname, originalname, mimetype, buffer, path }: Upload): Promise<Entry> {
  const content = buffer ?? (path === undefined ? undefined : await openAsBlob(path));
  if (!content) throw new APISpecError("An upload has no content to check. Use multer's memory or disk storage.");
  return [fieldname, new File([content], inUtf8(originalname), { type: mimetype })];
}

async function partsOf({ body, file, files = [] }: Parsed): Promise<Entry[]> {
  const uploads = file ? [file] : Object.values(files).flat();
  const parts = [...entriesOf(body), ...(await Promise.all(uploads.map(fileOf)))];
  return parts.map(([name, value]) => [inUtf8(name), value]);
}

export class ExpressIncoming extends NodeIncoming<Parsed> {
  override get url(): string {
    return this.request.baseUrl + this.request.url;
  }

  /** Express 5 parses the URL again at each read, so only a property of the request's own can have been written to. */
  get query(): unknown {
    const { request } = this;
    return Object.hasOwn(request, "query") && request.app?.get("query parser") !== false ? request.query : undefined;
  }

  get sentUrl(): string | undefined {
    const { url, originalUrl = url } = this.request;
    return queryOf(originalUrl) === queryOf(url) ? undefined : originalUrl;
  }

  /** A body that comes in chunks may turn out to have none, and the parsers leave `{}` then. */
  override hasBody(): boolean {
    const { request } = this;
    const isChunked = this.header("transfer-encoding") !== undefined;
    return super.hasBody() && !(isChunked && request.readableEnded && !request.readableDidRead);
  }

  /** Express 4's parsers leave `{}` when they pass a request by. */
  protected isParsed(): boolean {
    const { request } = this;
    const { body } = request;
    if (!isDict(body)) return body !== undefined;
    return Object.keys(body).length > 0 || request._body || request.readableDidRead;
  }

  protected parts(): Promise<Entry[]> {
    return partsOf(this.request);
  }

  protected cure(format: Format, type: string): string {
    return `Add ${PARSERS[format](type)} before the route`;
  }

  unchecked(): unknown {
    return this.request.body;
  }
}
