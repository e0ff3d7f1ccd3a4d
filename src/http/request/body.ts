// Checks a request's body, by the declared media type that its `Content-Type` names.
import type { Dict } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { ANY_BYTES, isFile } from "../../zod/read/files.js";
import { MULTIPART, URLENCODED } from "../../zod/read/media-types.js";
import type { Node, Reader } from "../../zod/read/node.js";
import { isAnything, unwrap } from "../../zod/read/unwrap.js";
import { andThen, type Eventually } from "../eventually.js";
import { checkJson } from "../limits.js";
import { essenceOf, findMedia, isJson, type Media, mediaOf } from "../media-types.js";
import { once } from "../schemas/cache.js";
import { parserOf } from "../schemas/parser.js";
import { decode } from "../text/decoder.js";
import { attempt, faultAt, type Outcome, outcomeOf } from "./faults.js";
import { formReader, partsReader, sourceOf } from "./forms.js";
import type { Format, Incoming } from "./incoming.js";

/** The body is of a media type that the route does not declare. */
export class Unsupported {
  readonly faults;

  constructor(declared: readonly Media[]) {
    this.faults = [faultAt("header", ["content-type"], `Expected ${declared.map(({ type }) => type).join(" or ")}`)];
  }
}

type Read = (request: Incoming, type: string) => Eventually<unknown>;

interface Checker {
  read: Read;
  /** What a request that names this type and has no bytes holds. Of JSON, that is nothing. */
  empty(type: string): unknown;
  check(value: unknown): Eventually<Outcome>;
}

function formatOf(type: string, node: Node): Format {
  if (isFile(node)) return "bytes";
  if (isJson(type)) return "json";
  if (type === URLENCODED) return "urlencoded";
  if (type === MULTIPART) return "multipart";
  return node.kind === "custom" || (isAnything(node) && !type.startsWith("text/")) ? "bytes" : "text";
}

function checkerOf(node: Node, encoding: Dict): Checker {
  const inner = unwrap(node, "input");
  const parse = parserOf(node);
  const form = once(() => formReader(node, encoding));
  const parts = once(() => partsReader(node, encoding));
  const bytes = (value: unknown, type: string): unknown =>
    isFile(inner) ? new File([value as Uint8Array<ArrayBuffer>], "body", { type }) : value;
  const readers: Record<Format, Read> = {
    json: (request, type) => andThen(request.body("json", type), checked),
    urlencoded: (request, type) => andThen(request.body("urlencoded", type), form()),
    multipart: (request, type) => andThen(andThen(request.body("multipart", type), parts()), form()),
    text: (request, type) => andThen(request.body("text", type), (text) => decode(node, text)),
    bytes: (request, type) => andThen(request.body("bytes", type), (value) => bytes(value, type)),
  };
  const empties: Partial<Record<Format, (type: string) => unknown>> = {
    urlencoded: () => form()(sourceOf([])),
    text: () => "",
    bytes: (type) => bytes(new Uint8Array(), type),
  };
  return {
    read: (request, type) => readers[formatOf(type, inner)](request, type),
    empty: (type) => empties[formatOf(type, inner)]?.(type),
    check: (value) => outcomeOf(parse(value), "body"),
  };
}

function checked(json: unknown): unknown {
  checkJson(json);
  return json;
}

const UNCHECKED: Checker = {
  read: (request, type) => request.unchecked(type),
  empty: () => undefined,
  check: (data) => ({ data }),
};

export function bodyCheck(body: Dict, reader: Reader): ((request: Incoming) => Eventually<Outcome>) | undefined {
  const declared = mediaOf(body, "input", reader).map((media) => ({
    ...media,
    checker: media.node ? checkerOf(media.node, media.encoding) : UNCHECKED,
  }));
  if (declared.length === 0 && body.$ref === undefined) return undefined;
  const first = declared.find(({ node }) => node);
  const takesNothing = first?.node !== undefined && !isAnything(first.node) && isOptional(first.node, "input", true);
  const isRequired = body.required ?? (first ? !takesNothing : body.schema !== undefined);
  const absent = (): Eventually<Outcome> => {
    if (isRequired) return { faults: [faultAt("body", [], "Required")] };
    return takesNothing ? first.checker.check(undefined) : { data: undefined };
  };
  const unsupported = new Unsupported(declared);

  return attempt("body", (request) => {
    const header = request.header("content-type");
    // RFC 9110 lets a body with no type be taken as bytes.
    const type = header ? essenceOf(header) : ANY_BYTES;
    const checker = declared.length > 0 ? findMedia(declared, type)?.checker : UNCHECKED;
    return andThen(request.hasBody(), (hasBody) => {
      if (!checker) return hasBody ? unsupported : absent();
      const value = hasBody ? checker.read(request, type) : header && isRequired ? checker.empty(type) : undefined;
      return andThen(value, (read) =>
        read === undefined && !(hasBody && checker === UNCHECKED) ? absent() : checker.check(read),
      );
    });
  });
}
