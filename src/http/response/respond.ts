// Turns a handler's `{ status, body, headers }` into a response: finds the declared response for the status, validates
// the headers, and encodes the body.
import type { Dict } from "../../support/dict.js";
import { andThen, type MaybePromise, orElse } from "../../support/lazy.js";
import { isZodSchema, type Reader } from "../../zod/read/node.js";
import { isStatus, keyFor, longForm, mediaOf } from "../definition.js";
import type { CheckedResponse, Exchange } from "../exchange.js";
import { type BodyKind, type Content, contentEncoder, kindOf, NO_CONTENT } from "./content.js";
import { encodeHeaders, type HeaderLines, headerOn, headersOf, headersOn, valuesOf } from "./headers.js";
import { stringifyJson } from "./json.js";
import { invalidResponse, orFail, ResponseMismatch } from "./mismatch.js";
import { discard, open, Streamed } from "./stream.js";

export interface HandlerResponse {
  status: number;
  body?: unknown;
  headers?: object;
}

/** A response that has been validated and can be sent. */
export interface ValidResponse extends Content {
  status: number;
  headers: HeaderLines;
}

/**
 * Validates and encodes what a handler returned. `exchange` is used to read the headers that are already on the
 * response.
 */
export type Respond = (answer: HandlerResponse, exchange?: Exchange) => MaybePromise<ValidResponse>;

export function responder(responses: Dict, isChecked: boolean, reader: Reader): Respond {
  const byStatus = new Map<number, Respond>();
  return (answer, exchange) => {
    const { status } = answer;
    let respond = byStatus.get(status);
    if (!respond) {
      if (!isStatus(status))
        throw invalidResponse(`A handler answered with ${status}, which is no HTTP status.`, "status");
      respond = statusResponder(status, longForm(responses[keyFor(responses, status) ?? ""]), isChecked, reader);
      byStatus.set(status, respond);
    }
    return respond(answer, exchange);
  };
}

export function send(exchange: Exchange, outgoing: ValidResponse): unknown {
  const { type, body, isJson } = outgoing;
  if (!(body instanceof Streamed)) return sendWith(isJson ? stringifyJson(body) : body, exchange, outgoing);
  return open(body, type ?? "", exchange).then((stream) =>
    discarding(stream, () => sendWith(stream, exchange, outgoing)),
  );
}

function sendWith(body: unknown, exchange: Exchange, { status, headers, type }: ValidResponse): unknown {
  for (const [name, value] of headers) exchange.setHeader(name, value);
  return exchange.send({ status, type, body: body as CheckedResponse["body"] });
}

/** Runs `work`, and closes the stream `source` if it fails, because nothing will read that stream then. */
function discarding<T>(source: unknown, work: () => MaybePromise<T>): MaybePromise<T> {
  return orElse(work, (error) => {
    discard(source);
    throw error;
  });
}

/** Without these headers, caches, compression and proxies would hold back the items of a stream. */
const STREAM_HEADERS = { "cache-control": "no-cache, no-transform", "x-accel-buffering": "no" };

function statusResponder(status: number, response: Dict, isChecked: boolean, reader: Reader): Respond {
  const media = mediaOf(response, "output", reader);
  const encodeContent = contentEncoder(status, media, isChecked, reader);
  const declared = headersOf(response.headers, reader);
  // A response whose schema is `z.void()` must have no body. A response with no schema at all may have any body.
  const showsNoContent = isChecked && media.length === 0 && isZodSchema(response.schema);
  const hasContent = !showsNoContent && status !== 204 && status !== 205 && status !== 304;
  // A 204 or a redirect is still useful without a body, so an unwanted body is dropped there instead of being an error.
  const isRedirect = status >= 300 && status < 400;
  const refusesBody = showsNoContent && status !== 204 && status !== 205 && !isRedirect;

  const respond = (answer: HandlerResponse, kind: BodyKind, exchange?: Exchange): MaybePromise<ValidResponse> => {
    const given = answer.headers ? valuesOf(answer.headers) : {};
    const asked = (given["content-type"] ?? (exchange && headerOn(exchange, "content-type"))) as string | undefined;
    const hasHeaders = answer.headers || declared.length > 0;
    return andThen(hasHeaders ? encodeHeaders(declared, given, earlierOn(exchange), isChecked) : [], (lines) => {
      const headers = orFail(status, "header", lines);
      if (refusesBody && (answer.body ?? "") !== "")
        orFail(status, "body", new ResponseMismatch("must be absent, or be given a schema"));
      if (!hasContent) discard(answer.body);
      // For a HEAD request, the handler may set the `Content-Type` and leave out the body.
      const isHead = answer.body === undefined && status === 200 && asked && exchange?.method === "HEAD";
      if (isHead) return { status, headers, type: asked, body: new Streamed([]) };
      const isEmpty = !hasContent || (isRedirect && answer.body === undefined);
      return andThen(isEmpty ? NO_CONTENT : encodeContent(answer.body, kind, asked), (result) => {
        const { type, body, isJson, checked } = orFail(status, "body", result);
        if (body instanceof Streamed && body.items)
          headers.push(...streamHeaders({ ...earlierOn(exchange), ...given }));
        if (body instanceof Streamed && body.size !== undefined) headers.push(["content-length", String(body.size)]);
        return { status, headers, type, body, isJson, checked };
      });
    });
  };
  return (answer, exchange) => {
    const kind = kindOf(answer.body);
    if (kind !== "stream" && kind !== "iterable") return respond(answer, kind, exchange);
    // Add an error listener now, because an error on a Node stream with no listener would end the process.
    (answer.body as { on?(event: string, listener: () => void): void }).on?.("error", () => {});
    return discarding(answer.body, () => respond(answer, kind, exchange));
  };
}

const earlierOn = (exchange: Exchange | undefined): Dict => (exchange ? headersOn(exchange) : {});

/**
 * Returns the headers for a stream of items. If the app has set its own `Cache-Control`, `no-transform` is added to it.
 */
function streamHeaders({ "cache-control": own }: Dict): HeaderLines {
  const kept = own && (/no-transform/.test(String(own)) ? String(own) : `${own}, no-transform`);
  return Object.entries(kept ? { ...STREAM_HEADERS, "cache-control": String(kept) } : STREAM_HEADERS);
}
