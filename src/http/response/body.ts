// Chooses the media type of a response's body, and encodes the body by that type's schema.
import { essenceOf } from "../../support/content-type.js";
import type { Dict } from "../../support/dict.js";
import { ANY_BYTES, JSON_TYPE } from "../../zod/read/media-types.js";
import { latest } from "../cache.js";
import { findMedia, isJson, type Media } from "../media-types.js";
import { bodyEncoderOf } from "./plain.js";
import { type Encoder, Misfit, type Run } from "./run.js";

export interface Content {
  /** The `Content-Type`. */
  type: string;
  isJson: boolean;
  body: unknown;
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
  encode: Encoder | undefined;
  /** Nothing where the body has to tell. */
  type: string | undefined;
  isJson: boolean;
}

function candidate(media: Media | undefined, type: string | undefined): Candidate {
  return { encode: media?.node && bodyEncoderOf(media.node), type, isJson: isJson(essenceOf(type ?? "")) };
}

function ownContent(body: unknown): Content {
  if (body instanceof Blob) return { type: body.type || ANY_BYTES, isJson: false, body };
  if (typeof body === "string") return { type: "text/plain", isJson: false, body };
  return isRaw(body) ? { type: ANY_BYTES, isJson: false, body } : { type: JSON_TYPE, isJson: true, body };
}

/** `asked`, the handler's `Content-Type`, chooses among the declared types. Else the first that the body fits does. */
export function contentEncoder(
  declared: Media[],
): (body: unknown, asked: string | undefined, run: Run) => Content | Misfit {
  const all = declared.map((media) => candidate(media, media.essence.includes("*") ? undefined : media.type));
  const named = latest((type: string | undefined): Candidate[] | undefined => {
    const media = type ? findMedia(declared, essenceOf(type)) : undefined;
    return media || declared.length === 0 ? [candidate(media, type || undefined)] : undefined;
  });
  return (given, asked, run) => {
    const isBlob = given instanceof Blob;
    const isSent = isRaw(given);
    let misfit: Misfit | undefined;
    for (const { encode, type, isJson } of named(asked) ?? (isBlob ? named(given.type) : undefined) ?? all) {
      const body = encode && !isSent ? encode(given, run) : given;
      if (body instanceof Misfit) misfit ??= body;
      else return type ? { type, isJson: isJson && !isBlob && !isSent, body } : ownContent(body);
    }
    return misfit as Misfit;
  };
}
