// Turns what a handler answers into what is sent: picks the response by its status, checks the headers, picks the
// media type, and has the body encoded by that type's schema.
import { essenceOf } from "../../support/content-type.js";
import { classOf, type Dict, isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { andThen, type Eventually, orElse } from "../../support/lazy.js";
import { describePath } from "../../support/pointer.js";
import { ANY_BYTES, isFile, JSON_TYPE } from "../../zod/read/media-types.js";
import { isZodSchema, type Node, type Reader } from "../../zod/read/node.js";
import { isAnything, reaches, unwrap } from "../../zod/read/unwrap.js";
import { findMedia, isJson, isStatus, keyFor, longForm, type Media, mediaOf } from "../definition.js";
import type { CheckedResponse, Exchange } from "../exchange.js";
import { bodyEncoderOf, isEncoded, Misfit } from "./encode.js";
import { encodeHeaders, type HeaderLines, headersOf, headersOn, valuesOf } from "./headers.js";
import { itemWriter } from "./items.js";
import { hasToJson, toJson, toText } from "./json.js";
import { discard, type Items, isAsyncIterable, isStream, open, Streamed } from "./stream.js";
import { holdsUnchecked } from "./unions.js";
import { HIDDEN } from "./write-only.js";

export interface GivenAnswer {
  status: number;
  body?: unknown;
  headers?: object;
}

export interface Content {
  /** The `Content-Type`, if there is a body. */
  type: string | undefined;
  /** Text, bytes, `Streamed`, or nothing. With `isJson`, a value that is yet to be written. */
  body: unknown;
  isJson?: boolean;
  /** How much of the body a Zod schema has checked and stripped. */
  checked?: "all" | "part";
}

/** An answer that has passed its checks. */
export interface Outgoing extends Content {
  status: number;
  headers: HeaderLines;
}

/** `exchange` tells which headers the response has already. */
export type Respond = (answer: GivenAnswer, exchange?: Exchange) => Eventually<Outgoing>;

export function responder(responses: Dict, isChecked: boolean, reader: Reader): Respond {
  const byStatus = new Map<number, Respond>();
  return (answer, exchange) => {
    const { status } = answer;
    let respond = byStatus.get(status);
    if (!respond) {
      if (!isStatus(status)) throw new APISpecError(`A handler answered with ${status}, which is no HTTP status.`);
      respond = statusResponder(status, longForm(responses[keyFor(responses, status) ?? ""]), isChecked, reader);
      byStatus.set(status, respond);
    }
    return respond(answer, exchange);
  };
}

export function send(exchange: Exchange, outgoing: Outgoing): unknown {
  const { status, headers, type, body, isJson } = outgoing;
  const sendWith = (content: unknown): unknown => {
    for (const [name, value] of headers) exchange.setHeader(name, value);
    return exchange.send({ status, type, body: content as CheckedResponse["body"] });
  };
  if (!(body instanceof Streamed)) return sendWith(isJson ? toJson(body) : body);
  return open(body, type ?? "", exchange).then((stream) => discarding(stream, () => sendWith(stream)));
}

/** If `work` fails, nothing will read the source. */
function discarding<T>(source: unknown, work: () => Eventually<T>): Eventually<T> {
  return orElse(work, (error) => {
    discard(source);
    throw error;
  });
}

const NO_CONTENT: Content = { type: undefined, body: undefined };

/** Without these, caches, compression and proxies would hold items back. */
const STREAM_HEADERS = { "cache-control": "no-cache, no-transform", "x-accel-buffering": "no" };

function orFail<T>(status: number, part: string, result: T | Misfit): T {
  if (!(result instanceof Misfit)) return result;
  const place = describePath([part, ...result.path]);
  throw new APISpecError(`The ${status} response does not fit its schema: ${place} ${result.problem}.`);
}

function statusResponder(status: number, response: Dict, isChecked: boolean, reader: Reader): Respond {
  const media = mediaOf(response, "output", reader).map((each) => {
    const encode = mediaEncoder(isChecked ? each.node : undefined);
    const items = isZodSchema(each.itemSchema) ? reader.read(each.itemSchema) : undefined;
    if (each.itemSchema === undefined) return { ...each, encode };
    return { ...each, encode: itemsEncoder(status, each, itemWriter(each.essence, items, isChecked), encode) };
  });
  const encodeContent = contentEncoder(media);
  const declared = headersOf(response.headers, reader);
  // Only `z.void()` says so. A response with no schema at all cannot be checked.
  const showsNoContent = isChecked && media.length === 0 && isZodSchema(response.schema);
  const hasContent = !showsNoContent && status !== 204 && status !== 205 && status !== 304;
  // A 204 or a redirect says all in its head, so it is still of use without its body.
  const refusesBody = showsNoContent && status !== 204 && status !== 205 && (status < 300 || status >= 400);

  const respond: Respond = ({ body: givenBody, headers: givenHeaders }, exchange) => {
    const earlier = exchange ? headersOn(exchange) : {};
    const given = givenHeaders ? valuesOf(givenHeaders) : {};
    const asked = (given["content-type"] ?? earlier["content-type"]) as string | undefined;
    const hasHeaders = givenHeaders || declared.length > 0;
    return andThen(hasHeaders ? encodeHeaders(declared, given, earlier, isChecked) : [], (lines) => {
      const headers = orFail(status, "headers", lines);
      if (refusesBody && (givenBody ?? "") !== "")
        orFail(status, "body", new Misfit("must be absent, or be given a schema"));
      if (!hasContent) discard(givenBody);
      return andThen(hasContent ? encodeContent(givenBody, asked) : NO_CONTENT, (result) => {
        const { type, body, isJson, checked } = orFail(status, "body", result);
        if (body instanceof Streamed && body.items) headers.push(...streamHeaders({ ...earlier, ...given }));
        if (isBlob(body)) headers.push(["content-length", String(body.size)]);
        return { status, headers, type, body: isBlob(body) ? new Streamed(body.stream()) : body, isJson, checked };
      });
    });
  };
  return (answer, exchange) => {
    if (!isStream(answer.body) && !isAsyncIterable(answer.body)) return respond(answer, exchange);
    // Until it is read, an error of a Node stream would end the process.
    (answer.body as { on?(event: string, listener: () => void): void }).on?.("error", () => {});
    return discarding(answer.body, () => respond(answer, exchange));
  };
}

/** A `Cache-Control` of the app's stays, beside what a stream cannot do without. */
function streamHeaders({ "cache-control": own }: Dict): HeaderLines {
  const kept = own && (/no-transform/.test(String(own)) ? String(own) : `${own}, no-transform`);
  return Object.entries(kept ? { ...STREAM_HEADERS, "cache-control": String(kept) } : STREAM_HEADERS);
}

type ContentEncoder = (body: unknown, type: string | undefined) => Eventually<Content | Misfit>;

/** `asked`, the handler's `Content-Type`, chooses among the declared types. Else the first that the body fits does. */
function contentEncoder(all: (Media & { encode: ContentEncoder })[]): ContentEncoder {
  const firstFitting = (body: unknown, index: number): Eventually<Content | Misfit> => {
    const { type, essence, encode } = all[index] as (typeof all)[number];
    return andThen(encode(body, essence.includes("*") ? undefined : type), (content) => {
      if (!(content instanceof Misfit) || index === all.length - 1) return content;
      return andThen(firstFitting(body, index + 1), (later) => (later instanceof Misfit ? content : later));
    });
  };
  return (body, asked) => {
    if (all.length === 0) return mediaEncoder(undefined)(body, asked || undefined);
    for (const type of [asked, isBlob(body) && body.type]) {
      const media = type && findMedia(all, essenceOf(type));
      if (media) return media.encode(body, type);
    }
    // Nothing else could send a stream of items.
    const isItems = typeof body === "function" || (isAsyncIterable(body) && !isStream(body));
    return firstFitting(
      body,
      isItems
        ? Math.max(
            all.findIndex(({ itemSchema }) => itemSchema),
            0,
          )
        : 0,
    );
  };
}

const isBlob = (body: unknown): body is Blob => typeof body === "object" && /^(?:Blob|File)$/.test(classOf(body));

const isBytes = (body: unknown): boolean =>
  typeof body === "object" && (ArrayBuffer.isView(body) || classOf(body) === "ArrayBuffer");

/** A stream's items are checked one by one as they are sent. Text and bytes that the handler wrote go as they are. */
function itemsEncoder(
  status: number,
  { essence, node }: Media,
  { write, takesText }: Items,
  asWhole: ContentEncoder,
): ContentEncoder {
  const checked = (item: unknown, index: number): unknown =>
    andThen(write(item, index), (text) => orFail(status, "body", text instanceof Misfit ? text.at(index) : text));
  return (body, type = essence) => {
    if (typeof body === "function" || isStream(body) || isAsyncIterable(body) || (Array.isArray(body) && !node))
      return { type, body: new Streamed(body, { write: checked, takesText }) };
    if (node || typeof body === "string" || isBytes(body) || isBlob(body)) return asWhole(body, type);
    return new Misfit("must be an async iterable, or a function that gives one");
  };
}

/** Encodes a body by one schema, or by none. Without a `type`, the body has to tell. */
function mediaEncoder(node: Node | undefined): ContentEncoder {
  if (!node) return (body, type) => contentOf(body, type);
  const encode = bodyEncoderOf(node);
  const inner = unwrap(node, "output");
  const checked = !holdsUnchecked(node) ? "all" : isAnything(inner) ? undefined : "part";
  // Bytes may also be what a codec decodes to.
  const encodesBytes = reaches(node, isEncoded);
  return (given, type) => {
    const isText = type !== undefined && !isJsonType(type);
    // A Blob has the type that it is sent as, unless it names its own.
    const whole = isBlob(given) && !given.type && isText ? given.slice(0, given.size, type) : given;
    // These are on their way out already, so no schema describes them as values. A file's checks can judge a Blob.
    const isRaw =
      isBytes(given) || isStream(given) || (isText && (isAsyncIterable(given) || (isBlob(given) && !isFile(inner))));
    return andThen(isRaw && !encodesBytes ? given : encode(whole), (body) => {
      if (body === HIDDEN) return new Misfit("is writeOnly as a whole, so there is nothing to send");
      if (body instanceof Misfit) return isRaw ? contentOf(given, type) : body;
      return contentOf(/^(?:map|set)$/.test(inner.kind) ? given : body, type, checked);
    });
  };
}

const isJsonType = (type: string): boolean => type === JSON_TYPE || isJson(essenceOf(type));

/** JSON writes these as `{}`, or not at all. */
const NOT_JSON = /^(?:Map|Set|Promise|\w*Function|Symbol|\w*Generator|\w+ Iterator)$/;

function contentOf(body: unknown, declared: string | undefined, checked?: Content["checked"]): Content | Misfit {
  if (body === undefined) return NO_CONTENT;
  const isData = isDict(body) ? !isAsyncIterable(body) && !isStream(body) : Array.isArray(body);
  if (!isData) {
    if (isBlob(body)) return { type: declared ?? (body.type || ANY_BYTES), body };
    if (isBytes(body)) return { type: declared ?? ANY_BYTES, body: ownBytes(body as ArrayBuffer) };
    if (isStream(body) || (isAsyncIterable(body) && !(declared && isJsonType(declared))))
      return { type: declared ?? ANY_BYTES, body: new Streamed(body) };
    if (!hasToJson(body) && (NOT_JSON.test(classOf(body)) || isAsyncIterable(body)))
      return new Misfit("cannot be sent. Await it or make it a list, or declare sse() or jsonLines()");
  }
  const type = declared ?? (typeof body === "string" ? "text/plain" : JSON_TYPE);
  if (isJsonType(type)) return { type, body, isJson: true, checked };
  if (isData || (typeof body === "object" && body !== null && !hasToJson(body)))
    return new Misfit(`must be text or bytes, to be sent as ${type}`);
  return { type: /charset=/i.test(type) ? type : `${type}; charset=utf-8`, body: toText(body) };
}

/** Frameworks know bytes by `instanceof`, so those of another realm are copied. */
function ownBytes(bytes: ArrayBuffer | ArrayBufferView): Uint8Array {
  if (bytes instanceof Uint8Array && bytes.buffer instanceof ArrayBuffer) return bytes;
  const view = ArrayBuffer.isView(bytes)
    ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
    : new Uint8Array(bytes);
  return view.buffer instanceof ArrayBuffer ? view : view.slice();
}
