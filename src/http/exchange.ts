// What an adapter shows of one request and its response. This is all that the checks know of a framework.
import type { Dict } from "../support/dict.js";

/** What the route wants a request's body as. */
export interface BodyWanted {
  /** Nothing if no Zod schema says. The body is then handed on as it is. */
  readonly format: "json" | "urlencoded" | "multipart" | "text" | "bytes" | undefined;
  /** The request's media type, without its parameters. */
  readonly type: string;
  /** Is an upload of this name read? Any other may be given as an empty `File`. */
  takesUpload(name: string): boolean;
}

/** A response that has passed its checks. Its other headers are set already. */
export interface CheckedResponse {
  readonly status: number;
  /** The `Content-Type`, if there is a body. */
  readonly type: string | undefined;
  /** For a stream, send the head at once. If it fails, break the connection. */
  readonly body: string | Uint8Array<ArrayBuffer> | ReadableStream<Uint8Array> | undefined;
}

/** One request and its response. Each member is read only if the route needs it, so a getter saves work. */
export interface Exchange {
  /** The framework's own, for an app's `verify` and `problem.body`. */
  readonly request: unknown;
  /** In upper case. */
  readonly method: string;
  /** With its query, and still escaped. The origin may be left out. */
  readonly url: string;
  /** The path alone, still escaped. Give it if reading `url` has a cost, as it has in a prerendered Next.js route. */
  readonly path?: string | undefined;
  /** As the router has decoded them, in the order of the path. */
  readonly params: Record<string, unknown>;
  /** Set if the app has not handed `params` on. A path that fails its check is then an error with this message, not a 400. */
  readonly whyNoParams?: string | undefined;
  /** A list in `params` reaches an array schema as it is. Otherwise it is joined, and split at commas like any text. */
  readonly splitsWildcards?: boolean;
  /** By name in lower case. */
  readonly headers: Headers | Record<string, unknown>;
  /** The framework's own objects, if middleware can write to them. What it has written wins over the request. */
  readonly query?: unknown;
  readonly cookies?: unknown;
  /** Node's `rawHeaders`, which tell the client's headers from those that middleware wrote. */
  readonly rawHeaders?: readonly string[];
  /** The URL that `query` was read from, if `url` can be rewritten. */
  readonly originalUrl?: string;

  /** True if the framework never reads the body of this request, as Fastify does not for a GET. It counts as absent. */
  readonly ignoresBody?: boolean;
  /** Is asked only of a request with no `Content-Length`. */
  hasBody(): boolean | Promise<boolean>;
  /** What a parser has made of the body, or nothing. A form is an object, or a list of names and texts or `File`s. */
  parsedBody?(wanted: BodyWanted): unknown;
  /** Reads a body that no parser has. */
  readBody?(): Promise<Uint8Array | ArrayBuffer>;
  /** Without `readBody`: tells the developer which parser to add. */
  missingParser?(wanted: BodyWanted): string;

  /**
   * True if the framework may store the response and serve it to other clients, as Next.js does. A file is then handed
   * over whole, even for a HEAD request or a client that has left.
   */
  readonly cachesResponses?: boolean;
  /** A copy of the headers that the response has so far, by name in lower case. */
  responseHeaders(): Headers | Record<string, unknown>;
  /** One of those headers, for a framework that can read it without copying all. */
  responseHeader?(name: string): unknown;
  /** Replaces a header, or with no value removes it. A list is several lines. */
  setHeader(name: string, value: string | string[] | undefined): void;
  /** For a framework whose handlers write the response themselves: calls `listener` just before its headers are sent. */
  beforeHeaders?(listener: (status: number) => void): void;
  /** Calls `listener` when the client leaves, or at once if it has left. It may also call it after the response. */
  onClose(listener: () => void): void;
  /** What this returns goes back to the framework. */
  send(response: CheckedResponse): unknown;
}

export const isHeaders = (headers: object): headers is Headers => typeof (headers as Dict).get === "function";
