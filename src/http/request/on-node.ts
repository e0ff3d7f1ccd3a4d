// What Express and Fastify share: Node's headers, and a body that a parser has read before the route is reached.
import type { Dict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import type { Eventually } from "../eventually.js";
import { Unreadable, Untyped } from "../limits.js";
import { toText } from "../response/json.js";
import { asItIs, formSource } from "../text/sources.js";
import { entriesOf, sourceOf } from "./forms.js";
import { type Entry, type Format, type Formats, type Incoming, type IsWanted, parseJson } from "./incoming.js";

const WELL_FORMED = /^\w[\w.+-]{0,126}\/\w[\w.+-]{0,126}(?: *; *[\w-]+=(?:[\w.+'-]+|"[ !#-[\]-~]*"))*$/;

const FROM_TEXT = { json: parseJson, urlencoded: formSource, text: asItIs };

interface NodeRequest {
  url: string;
  params: unknown;
  headers: Dict;
  cookies?: unknown;
}

/** It reads from the request only what a check asks for. In Express, each read of a property is slow. */
export abstract class NodeIncoming<Request extends NodeRequest> implements Incoming {
  protected readonly request: Request;

  constructor(request: Request) {
    this.request = request;
  }

  get url(): string {
    return this.request.url;
  }

  get params(): Dict {
    return this.request.params as Dict;
  }

  get cookies(): unknown {
    return this.request.cookies;
  }

  header(name: string): string | undefined {
    const value = this.request.headers[name];
    if (typeof value === "string") return value;
    // A hook may have written a number, or anything else.
    if (value === undefined || value === null || typeof value === "function" || name === "__proto__") return undefined;
    return Array.isArray(value) ? value.join() : toText(value);
  }

  headerNames(): string[] {
    return Object.keys(this.request.headers);
  }

  hasBody(): boolean {
    const { headers } = this.request;
    const length = headers["content-length"];
    if (length !== undefined) return Number(length) > 0;
    // HTTP/2 and serverless hosts send neither header.
    return headers["transfer-encoding"] !== undefined || (headers["content-type"] !== undefined && this.isParsed());
  }

  body<F extends Format>(format: F, type: string, isWanted: IsWanted): Eventually<Formats[F]>;
  body(format: Format, type: string, isWanted: IsWanted): unknown {
    const body = this.unchecked();
    if (!this.isParsed()) {
      // Parsers pass by a header that they cannot read, and then the fault is the client's.
      const header = this.header("content-type");
      if (!header) throw new Untyped();
      if (!WELL_FORMED.test(header)) throw new Unreadable("Malformed Content-Type");
      throw new APISpecError(
        `The route takes a body of ${type}, but no parser has read it. ${this.cure(format, type)}.`,
      );
    }
    if (format === "multipart") return this.parts(isWanted);
    // A parser of bytes serves every route.
    if (format !== "bytes" && body instanceof Uint8Array) return FROM_TEXT[format](new TextDecoder().decode(body));
    return format === "urlencoded" ? sourceOf(entriesOf(body)) : body;
  }

  abstract unchecked(): unknown;
  protected abstract isParsed(): boolean;
  protected abstract parts(isWanted: IsWanted): Promise<Entry[]>;
  /** Says which parser to add. */
  protected abstract cure(format: Format, type: string): string;
}
