// What Express and Fastify share: Node's headers, and a body that a parser has read before the route is reached.
import type { Dict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import type { Eventually } from "../eventually.js";
import type { Format, Formats, Incoming } from "./incoming.js";

export function missingParser(type: string, cure: string): APISpecError {
  return new APISpecError(`The route takes a body of ${type}, but no parser has read it. ${cure}.`);
}

export abstract class NodeIncoming implements Incoming {
  readonly url: string;
  readonly params: Dict;
  readonly #headers: Record<string, string | string[] | undefined>;

  constructor(url: string, params: unknown, headers: Record<string, string | string[] | undefined>) {
    this.url = url;
    this.params = params as Dict;
    this.#headers = headers;
  }

  header(name: string): string | undefined {
    const value = this.#headers[name];
    return typeof value === "string" ? value : Array.isArray(value) ? value.join() : undefined;
  }

  headerNames(): string[] {
    return Object.keys(this.#headers);
  }

  hasBody(): boolean {
    const length = this.#headers["content-length"];
    if (length !== undefined) return Number(length) > 0;
    // HTTP/2 and serverless hosts send neither header.
    return (
      this.#headers["transfer-encoding"] !== undefined ||
      (this.#headers["content-type"] !== undefined && this.isParsed())
    );
  }

  /** A parser of bytes also serves a route that wants text. */
  protected parsed(body: unknown, format: Format): unknown {
    return format === "text" && body instanceof Uint8Array ? new TextDecoder().decode(body) : body;
  }

  protected abstract isParsed(): boolean;
  abstract body<F extends Format>(format: F, type: string): Eventually<Formats[F]>;
  abstract unchecked(): unknown;
}
