// Turns what a handler answers into what is sent: picks the response by its status, checks the headers, picks the
// media type, and has the body encoded by that type's schema.
import { essenceOf } from "../../support/content-type.js";
import { classOf, type Dict, isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { andThen, type Eventually } from "../../support/lazy.js";
import { describePath } from "../../support/pointer.js";
import { ANY_BYTES, JSON_TYPE } from "../../zod/read/media-types.js";
import { isZodSchema, type Node, type Reader } from "../../zod/read/node.js";
import { isAnything, reaches, unwrap } from "../../zod/read/unwrap.js";
import { findMedia, isJson, isStatus, keyFor, longForm, type Media, mediaOf } from "../definition.js";
import type { CheckedResponse, Exchange } from "../exchange.js";
import { bodyEncoderOf, isEncoded, Misfit } from "./encode.js";
import { encodeHeaders, type HeaderLines, headersOf, headersOn, valuesOf } from "./headers.js";
import { toJson, toText } from "./json.js";
import { isStream, webStreamOf } from "./stream.js";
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
  /** Text, bytes, a `Blob`, a stream, or nothing. With `isJson`, a value that is yet to be written. */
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
  const { status, headers, type, isJson } = outgoing;
  const body = isJson ? toJson(outgoing.body) : outgoing.body;
  for (const [name, value] of headers) exchange.setHeader(name, value);
  if (isBlob(body)) exchange.setHeader("content-length", String(body.size));
  const sent = isBlob(body) ? body.stream() : isStream(body) ? webStreamOf(body as AsyncIterable<string>) : body;
  return exchange.send({ status, type, body: sent as CheckedResponse["body"] });
}

const NO_CONTENT: Content = { type: undefined, body: undefined };

function statusResponder(status: number, response: Dict, isChecked: boolean, reader: Reader): Respond {
  const media = mediaOf(response, "output", reader).map((each) => (isChecked ? each : { ...each, node: undefined }));
  const encodeContent = contentEncoder(media);
  const declared = headersOf(response.headers, reader);
  // Only `z.void()` says so. A response with no schema at all cannot be checked.
  const showsNoContent = isChecked && media.length === 0 && isZodSchema(response.schema);
  const hasContent = !showsNoContent && status !== 204 && status !== 205 && status !== 304;
  // A 204 or a redirect says all in its head, so it is still of use without its body.
  const refusesBody = showsNoContent && status !== 204 && status !== 205 && (status < 300 || status >= 400);
  const orFail = <T>(part: string, result: T | Misfit): T => {
    if (!(result instanceof Misfit)) return result;
    const place = describePath([part, ...result.path]);
    throw new APISpecError(`The ${status} response does not fit its schema: ${place} ${result.problem}.`);
  };

  return ({ body, headers }, exchange) => {
    const earlier = exchange ? headersOn(exchange) : {};
    const given = headers ? valuesOf(headers) : {};
    const asked = (given["content-type"] ?? earlier["content-type"]) as string | undefined;
    return andThen(encodeHeaders(declared, given, earlier, isChecked), (lines) => {
      const sentHeaders = orFail("headers", lines);
      if (refusesBody && (body ?? "") !== "") orFail("body", new Misfit("must be absent, or be given a schema"));
      return andThen(hasContent ? encodeContent(body, asked) : NO_CONTENT, (result) => {
        const { type, body, isJson, checked } = orFail("body", result);
        return { status, headers: sentHeaders, type, body, isJson, checked };
      });
    });
  };
}

type ContentEncoder = (body: unknown, type: string | undefined) => Eventually<Content | Misfit>;

/** `asked`, the handler's `Content-Type`, chooses among the declared types. Else the first that the body fits does. */
function contentEncoder(declared: Media[]): ContentEncoder {
  const all = declared.map((media) => ({ ...media, encode: mediaEncoder(media.node) }));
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
    return firstFitting(body, 0);
  };
}

const isBlob = (body: unknown): body is Blob => typeof body === "object" && /^(?:Blob|File)$/.test(classOf(body));

/** Bytes and streams are on their way out already, so no schema describes them as values. */
const isRaw = (body: unknown): boolean => classOf(body) === "Uint8Array" || isStream(body);

/** Encodes a body by one schema, or by none. Without a `type`, the body has to tell. */
function mediaEncoder(node: Node | undefined): ContentEncoder {
  if (!node) return (body, type) => contentOf(body, type);
  const encode = bodyEncoderOf(node);
  const checked = !holdsUnchecked(node) ? "all" : isAnything(unwrap(node, "output")) ? undefined : "part";
  // Bytes may also be what a codec decodes to.
  const encodesBytes = reaches(node, isEncoded);
  return (given, type) => {
    const isSent = isRaw(given);
    return andThen(isSent && !encodesBytes ? given : encode(given), (body) => {
      if (body === HIDDEN) return new Misfit("is writeOnly as a whole, so there is nothing to send");
      if (body instanceof Misfit) return isSent ? contentOf(given, type) : body;
      return contentOf(body, type, checked);
    });
  };
}

function contentOf(body: unknown, declared: string | undefined, checked?: Content["checked"]): Content | Misfit {
  if (body === undefined) return NO_CONTENT;
  // Frameworks know bytes by `instanceof`, so those of another realm are copied.
  if (ArrayBuffer.isView(body) && !(body.buffer instanceof ArrayBuffer))
    return contentOf(new Uint8Array(body as Uint8Array), declared);
  if (isBlob(body) || isRaw(body)) return { type: declared ?? ((isBlob(body) && body.type) || ANY_BYTES), body };
  const type = declared ?? (typeof body === "string" ? "text/plain" : JSON_TYPE);
  if (type === JSON_TYPE || isJson(essenceOf(type))) return { type, body, isJson: true, checked };
  if (isDict(body) || Array.isArray(body)) return new Misfit(`must be text or bytes, to be sent as ${type}`);
  return { type: /charset=/i.test(type) ? type : `${type}; charset=utf-8`, body: toText(body) };
}
