// Chooses the media type of a response, and encodes the body with the schema of that media type.
import { essenceOf, isJson } from "../../support/content-type.js";
import { classOf, type Dict, isDict } from "../../support/dict.js";
import { andThen, type MaybePromise } from "../../support/lazy.js";
import { ANY_BYTES, isFile, JSON_TYPE } from "../../zod/read/media-types.js";
import { isZodSchema, type Node, type Reader } from "../../zod/read/node.js";
import { isAnything, reaches, unwrap } from "../../zod/read/unwrap.js";
import { containersOf } from "../../zod/read/write-only.js";
import { findMedia, type Media } from "../definition.js";
import { bodyEncoderOf } from "./encode.js";
import { holdsUnchecked } from "./exposure.js";
import { itemWriter } from "./items.js";
import { hasToJson, plainOf, toText } from "./json.js";
import { orFail, ResponseMismatch } from "./mismatch.js";
import { isUnchecked } from "./shapes.js";
import { type Items, isAsyncIterable, isStream, Streamed } from "./stream.js";
import { isEncoded } from "./unions.js";
import { HIDDEN } from "./write-only.js";

export interface Content {
  /** The `Content-Type`, if there is a body. */
  type: string | undefined;
  /**
   * Text, bytes, a `Streamed` or `undefined`. If `isJson` is true, it is a value that still has to be written as JSON.
   */
  body: unknown;
  isJson?: boolean;
  /**
   * How much of the body a Zod schema has validated and stripped of unknown keys. It is "part" if the schema holds
   * `z.any()` or the like.
   */
  checked?: "all" | "part";
}

export const NO_CONTENT: Content = { type: undefined, body: undefined };

/**
 * What a handler gave as the body. "stream" is a Node or web stream, "iterable" is any other async iterable, and
 * "value" is anything that is sent as JSON or text.
 */
export type BodyKind = "value" | "bytes" | "blob" | "stream" | "iterable" | "function";

/**
 * The kinds that are recognised by `Symbol.toStringTag`. Unlike `instanceof`, that also works across realms, as in
 * Jest.
 */
const TAGGED_KINDS = new Map<unknown, BodyKind>([
  ["Blob", "blob"],
  ["File", "blob"],
  ["ArrayBuffer", "bytes"],
]);

export function kindOf(body: unknown): BodyKind {
  if (typeof body === "function") return "function";
  if (typeof body !== "object" || body === null || Array.isArray(body)) return "value";
  if (isStream(body)) return "stream";
  if (isAsyncIterable(body)) return "iterable";
  return ArrayBuffer.isView(body)
    ? "bytes"
    : (TAGGED_KINDS.get((body as File)[Symbol.toStringTag as never]) ?? "value");
}

export const isData = (body: unknown, kind: BodyKind): boolean =>
  kind === "value" && (Array.isArray(body) || isDict(body));

type ContentEncoder = (
  body: unknown,
  kind: BodyKind,
  type: string | undefined,
) => MaybePromise<Content | ResponseMismatch>;

/**
 * Returns the function that encodes a response's body. If the handler has set a `Content-Type` (`asked`), that chooses
 * among the declared media types. Otherwise the first media type whose schema the body fits is used.
 */
export function contentEncoder(status: number, declared: Media[], isChecked: boolean, reader: Reader): ContentEncoder {
  if (declared.length === 0) return (body, kind, asked) => contentOf(body, kind, asked || undefined);
  const all = declared.map((media): Choice => {
    const { essence, node, itemSchema } = media;
    const whole = isChecked && node ? mediaEncoder(node) : contentOf;
    const items = isZodSchema(itemSchema) ? reader.read(itemSchema) : undefined;
    const encode =
      itemSchema === undefined ? whole : itemsEncoder(status, media, itemWriter(essence, items, isChecked), whole);
    return { ...media, encode, exactType: essence.includes("*") ? undefined : media.type };
  });
  const choiceFor = (type: string | undefined): Choice | undefined =>
    type ? findMedia(all, essenceOf(type)) : undefined;
  return (body, kind, asked) => {
    // If the handler has not asked for a declared media type, a Blob's own `type` makes the choice.
    const type = choiceFor(asked) ? asked : kind === "blob" ? (body as Blob).type : undefined;
    const named = choiceFor(type);
    if (named) return named.encode(body, kind, type);
    const ofItems = isItems(body, kind) && all.find(({ itemSchema }) => itemSchema);
    const suited = ofItems ? [ofItems] : all.length > 1 ? suitedTo(body, kind, all) : all;
    return firstFitting(suited.length > 0 ? suited : all, body, kind);
  };
}

interface Choice extends Media {
  encode: ContentEncoder;
  /** The media type to send. It is undefined for a range such as `image/*`, which cannot be sent as it is. */
  exactType: string | undefined;
}

const isItems = (body: unknown, kind: BodyKind): boolean =>
  kind === "function" || kind === "iterable" || (kind === "stream" && (body as Dict).readableObjectMode === true);

/**
 * Narrows the declared media types to those that suit the kind of body. For example, bytes are never matched to JSON.
 */
function suitedTo(body: unknown, kind: BodyKind, all: Choice[]): Choice[] {
  const mayEncode = ({ node }: Media): boolean => node !== undefined && reaches(node, isEncoded);
  if (kind !== "value") return all.filter((media) => !isJson(media.essence) || mayEncode(media));
  if (typeof body === "string")
    return all.filter(({ node }) => !node || !/object|array/.test(unwrap(node, "output").kind));
  if (body === null || typeof plainOf(body) !== "object") return all;
  const strips = (media: Media): boolean => {
    const { essence, node, itemSchema } = media;
    if (!node) return isZodSchema(itemSchema) && Array.isArray(body);
    const sendsObjects = isJson(essence) || essence.includes("*") || mayEncode(media);
    return sendsObjects && !isUnchecked(node) && containersOf([node]).length > 0;
  };
  // Drop the media types after `first` that would not strip unknown keys. Otherwise an object that fails its schema
  // could be sent whole, under a later media type that accepts any object.
  const first = all.findIndex(strips);
  return all.filter((media, index) => strips(media) || (index < first && isJson(media.essence)));
}

function firstFitting(
  choices: Choice[],
  body: unknown,
  kind: BodyKind,
  index = 0,
): MaybePromise<Content | ResponseMismatch> {
  const { exactType, encode } = choices[index] as Choice;
  const result = encode(body, kind, exactType);
  if (index === choices.length - 1) return result;
  return andThen(result, (content) =>
    content instanceof ResponseMismatch
      ? andThen(firstFitting(choices, body, kind, index + 1), (later) =>
          later instanceof ResponseMismatch ? content : later,
        )
      : content,
  );
}

/** Encodes a stream of items, which are validated one by one as they are sent. Text and bytes are sent unchanged. */
function itemsEncoder(
  status: number,
  { essence, node }: Media,
  { write, takesText }: Items,
  asWhole: ContentEncoder,
): ContentEncoder {
  const checked = (item: unknown, index: number): unknown =>
    andThen(write(item, index), (text) =>
      orFail(status, "body", text instanceof ResponseMismatch ? text.at(index) : text),
    );
  return (body, kind, type = essence) => {
    if (kind === "function" || kind === "stream" || kind === "iterable" || (Array.isArray(body) && !node))
      return { type, body: new Streamed(body, { items: { write: checked, takesText } }) };
    if (node || typeof body === "string" || kind !== "value") return asWhole(body, kind, type);
    return new ResponseMismatch("must be an async iterable, or a function that gives one");
  };
}

/**
 * Returns the function that encodes a body with one schema. If no media type is given, it is inferred from the body.
 */
function mediaEncoder(node: Node): ContentEncoder {
  const encode = bodyEncoderOf(node);
  const inner = unwrap(node, "output");
  const checked = !holdsUnchecked(node) ? "all" : isAnything(inner) ? undefined : "part";
  // If the schema is a codec, bytes may be its decoded value, and must then be encoded like any other value.
  const encodesBytes = reaches(node, isEncoded);
  const isCollection = inner.kind === "map" || inner.kind === "set";
  return (given, kind, type) => {
    const isText = type !== undefined && !isJsonType(type);
    const blob = kind === "blob" ? (given as Blob) : undefined;
    // Bytes and streams are sent as they are, so they are not validated. A Blob is validated if the schema is
    // `z.file()` or the media type is JSON.
    const isRaw =
      kind === "bytes" || kind === "stream" || (isText && (kind === "iterable" || (blob && !isFile(inner))));
    return andThen(isRaw && !encodesBytes ? given : encode(blob ? asChecked(blob, type) : given), (encoded) => {
      if (encoded === HIDDEN) return new ResponseMismatch("is writeOnly as a whole, so there is nothing to send");
      if (encoded instanceof ResponseMismatch) return isRaw ? contentOf(given, kind, type) : encoded;
      const body = isCollection ? given : encoded;
      return contentOf(body, kindOf(body), type, checked);
    });
  };
}

/** Prepares a Blob for the `.mime()` check. A Blob with no type gets the response's, and a `charset` is removed. */
function asChecked(blob: Blob, type = ""): Blob {
  const essence = essenceOf(blob.type || type);
  return essence === blob.type ? blob : new File([blob], (blob as File).name ?? "", { type: essence });
}

const isJsonType = (type: string): boolean => type === JSON_TYPE || isJson(essenceOf(type));

/**
 * Matches the classes that `JSON.stringify` writes as `{}` or omits. Sending one is an error, since its data would be
 * lost.
 */
const NOT_JSON = /^(?:Map|Set|Promise|Response|FormData|\w*Function|Symbol|\w*Generator|\w+ Iterator)$/;

function contentOf(
  body: unknown,
  kind: BodyKind,
  declared: string | undefined,
  checked?: Content["checked"],
): Content | ResponseMismatch {
  if (body === undefined) return NO_CONTENT;
  if (kind === "blob") {
    const blob = body as Blob;
    return { type: declared ?? (blob.type || ANY_BYTES), body: new Streamed(blob.stream(), { size: blob.size }) };
  }
  if (kind === "bytes") return { type: declared ?? ANY_BYTES, body: ownBytes(body as ArrayBuffer) };
  if (kind === "stream" || (kind === "iterable" && !(declared && isJsonType(declared))))
    return { type: declared ?? ANY_BYTES, body: new Streamed(body) };
  if (!isData(body, kind) && !hasToJson(body) && (kind === "iterable" || NOT_JSON.test(classOf(body))))
    return new ResponseMismatch("cannot be sent. Await it or make it a list, or declare sse() or jsonLines()");
  const type = declared ?? (typeof body === "string" ? "text/plain" : JSON_TYPE);
  if (isJsonType(type)) return { type, body, isJson: true, checked };
  // A date or an ORM's id can be sent as text, because its `toJSON()` returns a string. An ORM's model cannot.
  const plain = isData(body, kind) ? body : plainOf(body);
  if (body !== null && typeof plain === "object")
    return new ResponseMismatch(`must be text or bytes, to be sent as ${type}`);
  return { type: /charset=/i.test(type) ? type : `${type}; charset=utf-8`, body: toText(plain) };
}

/** Returns the bytes as a plain `Uint8Array` of this realm, because frameworks recognise bytes with `instanceof`. */
function ownBytes(bytes: ArrayBuffer | ArrayBufferView): Uint8Array {
  if (bytes instanceof Uint8Array && bytes.buffer instanceof ArrayBuffer) return bytes;
  const view = ArrayBuffer.isView(bytes)
    ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
    : new Uint8Array(bytes);
  return view.buffer instanceof ArrayBuffer ? view : view.slice();
}
