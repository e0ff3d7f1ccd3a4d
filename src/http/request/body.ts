// Checks a request's body, by the declared media type that its `Content-Type` names.
import { essenceOf } from "../../support/content-type.js";
import type { Dict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { isOptional } from "../../zod/read/absence.js";
import { ANY_BYTES, isFile, MULTIPART, URLENCODED } from "../../zod/read/media-types.js";
import type { Node, Reader } from "../../zod/read/node.js";
import { isAnything, unwrap } from "../../zod/read/unwrap.js";
import { latest, once } from "../cache.js";
import { andThen, type Eventually } from "../eventually.js";
import { checkJson } from "../limits.js";
import { findMedia, isJson, type Media, mediaOf } from "../media-types.js";
import { type Parsed, parserOf } from "../schemas/parser.js";
import { needsReviving, revived } from "../schemas/revive.js";
import { decode } from "../text/decoder.js";
import type { Source } from "../text/sources.js";
import { faultAt, type Outcome, outcomeOf } from "./faults.js";
import { formReader, partsReader, sourceOf, uploadFilter } from "./forms.js";
import type { Entry, Format, Incoming } from "./incoming.js";

/** How a body of one media type is read and checked. */
interface Reading {
  read(request: Incoming): Eventually<unknown>;
  /** What a request that names this type and has no bytes holds. Of JSON, that is nothing. */
  empty?(): unknown;
  /** Nothing if no Zod schema is given. */
  parse?: (value: unknown) => Eventually<Parsed>;
}

function formatOf(type: string, node: Node): Format {
  if (isFile(node)) return "bytes";
  if (isJson(type)) return "json";
  if (type === URLENCODED) return "urlencoded";
  if (type === MULTIPART) return "multipart";
  return node.kind === "custom" || (isAnything(node) && !type.startsWith("text/")) ? "bytes" : "text";
}

function readingsOf({ node, encoding }: Media): (type: string) => Reading {
  if (!node) return unchecked;
  const inner = unwrap(node, "input");
  const parse = parserOf(node);
  const form = once(() => formReader(node, encoding));
  const parts = once(() => partsReader(node, encoding));
  const isWanted = uploadFilter(node);
  return (type) => {
    const format = formatOf(type, inner);
    const bytes = (value: unknown): unknown => (isFile(inner) ? fileOf(value, type) : value);
    const ways: Record<Format, [convert: (body: never) => unknown, empty?: () => unknown]> = {
      json: [needsReviving(node) ? (json) => revived(node, checked(json)) : checked],
      urlencoded: [(source: Source) => form()(source), () => form()(sourceOf([]))],
      multipart: [(entries: Entry[]) => parts()(entries).then(form())],
      text: [(text) => decode(node, text), () => ""],
      bytes: [bytes, () => bytes(new Uint8Array())],
    };
    const [convert, empty] = ways[format];
    return { read: (request) => andThen(request.body(format, type, isWanted) as never, convert), empty, parse };
  };
}

function fileOf(content: unknown, type: string): File {
  if (typeof content === "string" || content instanceof Uint8Array)
    return new File([content as Uint8Array<ArrayBuffer>], "body", { type });
  throw new APISpecError(
    `The route takes a body of ${type} as a file, but a parser has taken it apart. Read it as bytes.`,
  );
}

function checked(json: unknown): unknown {
  checkJson(json);
  return json;
}

const unchecked = (type: string): Reading => ({ read: (request) => request.unchecked(type) });

export function bodyCheck(body: Dict, reader: Reader): ((request: Incoming) => Eventually<Outcome>) | undefined {
  const declared = mediaOf(body, "input", reader).map((media) => ({ ...media, readingOf: readingsOf(media) }));
  if (declared.length === 0 && body.$ref === undefined) return undefined;
  const first = declared.find(({ node }) => node)?.node;
  const parseNothing = first && !isAnything(first) && isOptional(first, "input", true) ? parserOf(first) : undefined;
  const isRequired = body.required ?? (first ? !parseNothing : body.schema !== undefined);
  const absent = (): Eventually<Outcome> => {
    if (isRequired) return { faults: [faultAt("body", [], "Required")] };
    return parseNothing ? outcomeOf(parseNothing(undefined), "body") : { data: undefined };
  };
  const expected = `Expected ${declared.map(({ type }) => type).join(" or ")}`;
  const unsupported: Outcome = { faults: [faultAt("header", ["content-type"], expected)], isUnsupported: true };

  const checkFor = latest((header: string | undefined) => {
    // RFC 9110 lets a body with no type be taken as bytes.
    const type = header ? essenceOf(header) : ANY_BYTES;
    const reading = declared.length > 0 ? findMedia(declared, type)?.readingOf(type) : unchecked(type);
    if (!reading) return (_request: Incoming, hasBody: boolean) => (hasBody ? unsupported : absent());
    const { read, empty, parse } = reading;
    const check = (value: unknown): Eventually<Outcome> => {
      if (!parse) return { data: value };
      return value === undefined ? absent() : outcomeOf(parse(value), "body");
    };
    return (request: Incoming, hasBody: boolean) => {
      if (hasBody) return andThen(read(request), check);
      return header && isRequired && empty ? check(empty()) : absent();
    };
  });

  return (request) => {
    const check = checkFor(request.header("content-type"));
    return andThen(request.hasBody(), (hasBody) => check(request, hasBody));
  };
}
