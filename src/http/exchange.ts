// The interface through which an adapter shows one request and its response. Validation knows nothing else of a
// framework.
import type { Dict } from "../support/dict.js";

/** Tells an adapter in which form the route needs the request's body. */
export interface BodyWanted {
  /**
   * The form that the body must be parsed into. It is undefined if the body has no Zod schema, and is passed on as it
   * is.
   */
  readonly format: "json" | "urlencoded" | "multipart" | "text" | "bytes" | undefined;
  /** The request's media type, without its parameters. */
  readonly type: string;
  /**
   * Says whether the route reads the upload of this field name. If not, the adapter may pass an empty `File` instead.
   */
  takesUpload(name: string): boolean;
}

/** A response that has been validated and is ready to be sent. All its headers but `Content-Type` are already set. */
export interface CheckedResponse {
  /** The HTTP status. */
  readonly status: number;
  /** The `Content-Type`, if there is a body. */
  readonly type: string | undefined;
  /** The body to send. For a stream, send the headers at once, and break the connection if the stream fails. */
  readonly body: string | Uint8Array<ArrayBuffer> | ReadableStream<Uint8Array> | undefined;
}

/** One request and its response. Each member is read only if the route needs it, so getters save work. */
export interface Exchange {
  /**
   * The framework's own request object. It is passed to `verify`, to `problem.body` and to the functions of
   * `group.use`.
   */
  readonly request: unknown;
  /** The HTTP method, in upper case. */
  readonly method: string;
  /** The URL with its query, still percent-encoded. The origin may be left out. */
  readonly url: string;
  /**
   * The URL's path, still percent-encoded. Provide it if reading `url` has a cost, as it has in a prerendered Next.js
   * route.
   */
  readonly path?: string | undefined;
  /** The path parameters as the router has decoded them, in the order in which they appear in the path. */
  readonly params: Record<string, unknown>;
  /**
   * Set this if the app failed to pass the router's parameters on. Invalid path parameters then throw an error with
   * this message, and the client gets no 400.
   */
  readonly whyNoParams?: string | undefined;
  /**
   * True if a list in `params`, such as the segments of a catch-all route, should reach an array schema unchanged.
   * Otherwise the list is joined with slashes, and then split at commas like any other text.
   */
  readonly splitsWildcards?: boolean;
  /** The request's headers, by their names in lower case. */
  readonly headers: Headers | Record<string, unknown>;
  /**
   * The framework's own object of parsed query parameters, if middleware can write to it. A value that middleware has written
   * there wins over what the client sent.
   */
  readonly query?: unknown;
  /** The framework's own object of parsed cookies. See `query`. */
  readonly cookies?: unknown;
  /** Node's `rawHeaders`. They show which headers the client sent, and so which ones a middleware has written. */
  readonly rawHeaders?: readonly string[];
  /** The URL that `query` was parsed from. Provide it if middleware can rewrite `url`. */
  readonly originalUrl?: string;

  /**
   * True if the framework never reads this request's body, as with a GET on Fastify. The body then counts as absent.
   */
  readonly ignoresBody?: boolean;
  /** Says whether the request has a body. It is called only for a request with no `Content-Length`. */
  hasBody(): boolean | Promise<boolean>;
  /**
   * Returns the body that the framework's parser has produced, or `undefined` if no parser has read it. Return a form
   * as an object, or as a list of `[name, value]` pairs whose values are strings or `File`s.
   */
  parsedBody?(wanted: BodyWanted): unknown;
  /** Reads the raw bytes of a body that no parser has read. */
  readBody?(): Promise<Uint8Array | ArrayBuffer>;
  /** Returns advice on which parser the developer should add. It is used only if the adapter has no `readBody`. */
  missingParser?(wanted: BodyWanted): string;

  /**
   * True if the framework may store the response and serve it to other clients, as Next.js does. `send` then gets all
   * of a file's content, even for a HEAD request or a client that has disconnected.
   */
  readonly cachesResponses?: boolean;
  /** Returns a copy of the headers that are set on the response so far, by their names in lower case. */
  responseHeaders(): Headers | Record<string, unknown>;
  /** Returns one header of the response. Provide it if that is quicker than `responseHeaders`. */
  responseHeader?(name: string): unknown;
  /** Replaces a response header, or removes it if `value` is undefined. A list is sent as several header lines. */
  setHeader(name: string, value: string | string[] | undefined): void;
  /**
   * Calls `listener` just before the response's headers are sent. Provide it if handlers can write the response
   * themselves.
   */
  beforeHeaders?(listener: (status: number) => void): void;
  /**
   * Calls `listener` when the client disconnects, or at once if it already has. A call after the response is harmless.
   */
  onClose(listener: () => void): void;
  /** Sends the response. `serve` returns this method's result to the framework. */
  send(response: CheckedResponse): unknown;
}

export const isHeaders = (headers: object): headers is Headers => typeof (headers as Dict).get === "function";
