// Chooses the media type of a response's body, and encodes the body by that type's schema.
import { essenceOf } from "../../support/content-type.js";
import type { Dict } from "../../support/dict.js";
import { ANY_BYTES, JSON_TYPE } from "../../zod/read/media-types.js";
import { WRAPPERS } from "../../zod/read/node.js";
import { reaches, type Step } from "../../zod/read/search.js";
import { isCodec, unwrap } from "../../zod/read/unwrap.js";
import { latest } from "../cache.js";
import { andThen, type Eventually } from "../eventually.js";
import { findMedia, isJson, type Media } from "../media-types.js";
import { Misfit } from "./encoder.js";
import { bodyEncoderOf } from "./plain.js";
import { isUnchecked } from "./unions.js";
import { HIDDEN } from "./write-only.js";

export interface Content {
  /** The `Content-Type`. */
  type: string;
  isJson: boolean;
  body: unknown;
  /** A Zod schema has checked and stripped it. */
  isChecked?: boolean;
}

/** Bytes and streams are on their way out already, so no schema describes them as values. */
export function isRaw(body: unknown): boolean {
  if (typeof body !== "object" || body === null) return false;
  const { pipe, on, getReader } = body as Dict;
  // The data classes of some libraries have a `pipe` method too.
  const isNodeStream = typeof pipe === "function" && typeof on === "function";
  return body instanceof Uint8Array || isNodeStream || typeof getReader === "function";
}

interface Candidate {
  encode: ((body: unknown) => unknown) | undefined;
  /** Bytes may be what a codec decodes to. */
  encodesBytes: boolean;
  isChecked: boolean;
  /** Nothing where the body has to tell. */
  type: string | undefined;
  isJson: boolean;
}

const isEncoded: Step = (node) =>
  isCodec(node) || ((WRAPPERS.has(node.kind) || node.kind === "union") && node.children);

function candidate(media: Media | undefined, type: string | undefined): Candidate {
  const node = media?.node;
  return {
    encode: node && bodyEncoderOf(node),
    encodesBytes: node !== undefined && reaches(node, isEncoded),
    isChecked: node !== undefined && (unwrap(node, "output").kind === "union" || !isUnchecked(node)),
    type,
    isJson: isJson(essenceOf(type ?? "")),
  };
}

function contentOf(
  { encode, encodesBytes, isChecked, type, isJson }: Candidate,
  given: unknown,
): Eventually<Content | Misfit> {
  const isSent = isRaw(given);
  return andThen(encode && (!isSent || encodesBytes) ? encode(given) : given, (encoded) => {
    if (encoded === HIDDEN) return new Misfit("is writeOnly as a whole, so there is nothing to send");
    if (encoded instanceof Misfit && !isSent) return encoded;
    const body = encoded instanceof Misfit ? given : encoded;
    if (!type) return { ...ownContent(body), isChecked };
    return { type, isJson: isJson && !(body instanceof Blob) && !isRaw(body), body, isChecked };
  });
}

/** The first that the body fits, or why it does not fit the first. */
function firstFitting(candidates: Candidate[], given: unknown, index = 0): Eventually<Content | Misfit> {
  return andThen(contentOf(candidates[index] as Candidate, given), (content) => {
    if (!(content instanceof Misfit) || index === candidates.length - 1) return content;
    return andThen(firstFitting(candidates, given, index + 1), (later) => (later instanceof Misfit ? content : later));
  });
}

function ownContent(body: unknown): Content {
  if (body instanceof Blob) return { type: body.type || ANY_BYTES, isJson: false, body };
  if (typeof body === "string") return { type: "text/plain", isJson: false, body };
  return isRaw(body) ? { type: ANY_BYTES, isJson: false, body } : { type: JSON_TYPE, isJson: true, body };
}

/** `asked`, the handler's `Content-Type`, chooses among the declared types. Else the first that the body fits does. */
export function contentEncoder(
  declared: Media[],
): (body: unknown, asked: string | undefined) => Eventually<Content | Misfit> {
  const all = declared.map((media) => candidate(media, media.essence.includes("*") ? undefined : media.type));
  const named = latest((type: string | undefined): Candidate[] | undefined => {
    const media = type ? findMedia(declared, essenceOf(type)) : undefined;
    return media || declared.length === 0 ? [candidate(media, type || undefined)] : undefined;
  });
  return (given, asked) =>
    firstFitting(named(asked) ?? (given instanceof Blob ? named(given.type) : undefined) ?? all, given);
}
