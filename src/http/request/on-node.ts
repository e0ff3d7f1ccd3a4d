// What Express and Fastify share: Node's headers, and a body that a parser has read before the route is reached.
import type { Dict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import type { Eventually } from "../eventually.js";
import { Unreadable } from "../limits.js";
import { asItIs, formSource } from "../text/sources.js";
import { entriesOf, sourceOf } from "./forms.js";
import { type Entry, type Format, type Formats, type Incoming, parseJson } from "./incoming.js";

const WELL_FORMED = /^\w[\w.+-]{0,126}\/\w[\w.+-]{0,126}(?: *; *[\w-]+=(?:[\w.+'-]+|"[ !#-[\]-~]*"))*$/;

const FROM_TEXT = { json: parseJson, urlencoded: formSource, text: asItIs };

interface NodeRequest {
  url: string;
  params: unknown;
  headers: Record<string, string | string[] | undefined>;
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

  header(name: string): string | undefined {
    const value = this.request.headers[name];
    return typeof value === "string" ? value : Array.isArray(value) ? value.join() : undefined;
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

  body<F extends Format>(format: F, type: string): Eventually<Formats[F]>;
  body(format: Format, type: string): unknown {
    const body = this.unchecked();
    if (!this.isParsed()) {
      // Parsers pass by a header that they cannot read, and then the fault is the client's.
      if (!WELL_FORMED.test(this.header("content-type") ?? type)) throw new Unreadable("Malformed Content-Type");
      throw new APISpecError(
        `The route takes a body of ${type}, but no parser has read it. ${this.cure(format, type)}.`,
      );
    }
    if (format === "multipart") return this.parts();
    // A parser of bytes serves every route.
    if (format !== "bytes" && body instanceof Uint8Array) return FROM_TEXT[format](new TextDecoder().decode(body));
    return format === "urlencoded" ? sourceOf(entriesOf(body)) : body;
  }

  abstract unchecked(): unknown;
  protected abstract isParsed(): boolean;
  protected abstract parts(): Promise<Entry[]>;
  /** Says which parser to add. */
  protected abstract cure(format: Format, type: string): string;
}
