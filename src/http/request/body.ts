// Reads and validates a request's body. The `Content-Type` header chooses among the media types that the route
// declares.
import { essenceOf, isJson } from "../../support/content-type.js";
import { classOf, type Dict, isDict, own } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { adopt, andThen, isPromise, latest, type MaybePromise, once } from "../../support/lazy.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { ANY_BYTES, holdsFile, isBytes, isFile, MULTIPART, URLENCODED } from "../../zod/read/media-types.js";
import type { Node, Reader } from "../../zod/read/node.js";
import { mayBeList, mayBeObject } from "../../zod/read/style.js";
import { isAnything, unwrap } from "../../zod/read/unwrap.js";
import { findMedia, type Media, mediaOf } from "../definition.js";
import type { BodyWanted, Exchange } from "../exchange.js";
import { decode, othersOf } from "./decode.js";
import { checkJson, checkName, MissingContentType, Unreadable } from "./limits.js";
import { errorAt, type Outcome, outcomeOf, type Parsed, parserOf } from "./parse.js";
import { ignoringReadOnly } from "./read-only.js";
import { revived } from "./revive.js";
import { asItIs, formSource, headerOf, Pairs, rootOf, type Source } from "./sources.js";
import { type Field, type FieldSet, fieldSetReader, namesOf } from "./styles.js";

export function bodyCheck(body: Dict, reader: Reader): ((request: Exchange) => MaybePromise<Outcome>) | undefined {
  const declared = mediaOf(body, "input", reader).map((media) => ({ ...media, readerFor: bodyReaders(media) }));
  if (declared.length === 0 && body.$ref === undefined) return undefined;
  const first = declared.find(({ node }) => node)?.node;
  const parseNothing = first && !isAnything(first) && isOptional(first, "input", true) ? parserOf(first) : undefined;
  const isRequired = body.required ?? (first ? !parseNothing : body.schema !== undefined);
  const absent = (): MaybePromise<Outcome> => {
    if (isRequired) return { errors: [errorAt("body", [], "Required", "required")] };
    return parseNothing ? outcomeOf(parseNothing(undefined), "body") : { data: undefined };
  };
  const expected = `Expected ${declared.map(({ type }) => type).join(" or ")}`;
  const unsupported: Outcome = {
    errors: [errorAt("header", ["content-type"], expected, "unsupported_media_type")],
    isUnsupported: true,
  };

  const checkFor = latest((header: string | undefined) => {
    // RFC 9110 allows a body with no `Content-Type` to be treated as `application/octet-stream`.
    const type = header ? essenceOf(header) : ANY_BYTES;
    const reader = declared.length > 0 ? findMedia(declared, type)?.readerFor(type) : uncheckedReader(type);
    if (!reader) return (_request: Exchange, hasBody: boolean) => (hasBody ? unsupported : absent());
    const { read, empty, parse } = reader;
    const check = (value: unknown): MaybePromise<Outcome> => {
      if (!parse) return { data: value };
      return value === undefined ? absent() : outcomeOf(parse(value), "body");
    };
    return (request: Exchange, hasBody: boolean) => {
      if (hasBody) return andThen(read(request), check);
      return header && isRequired && empty ? check(empty()) : absent();
    };
  });

  return (request) => {
    const check = checkFor(headerOf(request, "content-type"));
    if (request.ignoresBody) return absent();
    const length = headerOf(request, "content-length");
    if (length !== undefined) return check(request, Number(length) > 0);
    return andThen(adopt(request.hasBody()), (hasBody) => check(request, hasBody));
  };
}

/** Reads and validates a body of one media type. */
interface BodyReader {
  read(request: Exchange): MaybePromise<unknown>;
  /**
   * Returns the value of a body that has no bytes, such as "" for text. JSON has no such value, so it lacks this
   * method.
   */
  empty?(): unknown;
  /** Parses the value with Zod. It is undefined if the media type has no Zod schema. */
  parse?: (value: unknown) => MaybePromise<Parsed>;
}

type Format = NonNullable<BodyWanted["format"]>;

function formatOf(type: string, node: Node): Format {
  if (isFile(node)) return "bytes";
  if (isJson(type)) return "json";
  if (type === URLENCODED) return "urlencoded";
  if (type === MULTIPART) return "multipart";
  return node.kind === "custom" || (isAnything(node) && !type.startsWith("text/")) ? "bytes" : "text";
}

/**
 * Returns a function that makes the reader for a request's media type, since a declared `image/*` covers many types.
 */
function bodyReaders({ node, encoding }: Media): (type: string) => BodyReader {
  if (!node) return uncheckedReader;
  const inner = unwrap(node, "input");
  const parse = parserOf(node, ignoringReadOnly(node));
  const form = once(() => formReader(node, encoding));
  const parts = once(() => partsReader(node, encoding));
  const takesUpload = uploadFilter(node);
  return (type) => {
    const format = formatOf(type, inner);
    const bytes = (value: unknown): unknown => (isFile(inner) ? fileOf(value, type) : value);
    const ways: Record<Format, [convert: (body: unknown) => unknown, empty?: () => unknown]> = {
      json: [(json) => revived(node, checkJson(json))],
      urlencoded: [
        (body) => form()(body instanceof Pairs ? body : sourceOf(entriesOf(body))),
        () => form()(sourceOf([])),
      ],
      multipart: [(body) => parts()(entriesOf(body)).then(form())],
      text: [(text) => decode(node, text), () => ""],
      bytes: [bytes, () => bytes(new Uint8Array())],
    };
    const [convert, empty] = ways[format];
    const wanted = { format, type, takesUpload };
    return { read: (request) => andThen(bodyOf(request, wanted), convert), empty, parse };
  };
}

/** Reads a body that has no Zod schema. A parser's result is passed on unchanged. With no parser, only JSON is read. */
function uncheckedReader(type: string): BodyReader {
  const wanted = { format: undefined, type, takesUpload: () => false };
  const read = (request: Exchange): unknown =>
    andThen(adopt(request.parsedBody?.(wanted)), (body) =>
      body === undefined && request.readBody && isJson(type) ? bodyOf(request, { ...wanted, format: "json" }) : body,
    );
  return { read };
}

const WELL_FORMED = /^\w[\w.+-]{0,126}\/\w[\w.+-]{0,126}(?: *; *[\w-]+=(?:[\w.+'-]+|"[ !#-[\]-~]*"))*$/;

type Wanted = BodyWanted & { format: Format };

/** Returns the body that the framework's parser has produced, or else reads and parses the raw bytes. */
function bodyOf(request: Exchange, wanted: Wanted): unknown {
  const parsed = adopt(request.parsedBody?.(wanted));
  return isPromise(parsed) ? parsed.then((body) => orRead(body, request, wanted)) : orRead(parsed, request, wanted);
}

function orRead(parsed: unknown, request: Exchange, wanted: Wanted): unknown {
  const fromBytes = FROM_BYTES[wanted.format];
  // If the app's parser returned raw bytes, they are parsed here into the format that the route needs.
  if (parsed !== undefined) return ArrayBuffer.isView(parsed) ? fromBytes(parsed as Uint8Array, request) : parsed;
  if (request.readBody) {
    return Promise.resolve(request.readBody()).then((read) =>
      fromBytes(ArrayBuffer.isView(read) ? read : new Uint8Array(read), request),
    );
  }
  // A parser skips a request whose `Content-Type` is missing or malformed. That is the client's error, and does not
  // mean that the app lacks a parser.
  const header = headerOf(request, "content-type");
  if (!header) throw new MissingContentType();
  if (!WELL_FORMED.test(header)) throw new Unreadable("Malformed Content-Type");
  const cure = request.missingParser?.(wanted) ?? "Add one";
  throw new APISpecError(`The route takes a body of ${wanted.type}, but no parser has read it. ${cure}.`);
}

const utf8 = once(() => new TextDecoder());

const FROM_BYTES: Record<Format, (bytes: Uint8Array, request: Exchange) => unknown> = {
  json(bytes) {
    try {
      return bytes.length === 0 ? undefined : JSON.parse(utf8().decode(bytes));
    } catch {
      throw new Unreadable("Malformed JSON");
    }
  },
  urlencoded: (bytes) => formSource(utf8().decode(bytes)),
  async multipart(bytes, request) {
    const headers = { "content-type": headerOf(request, "content-type") ?? "" };
    try {
      return [...(await new Response(bytes as Uint8Array<ArrayBuffer>, { headers }).formData())];
    } catch {
      throw new Unreadable("Malformed multipart body");
    }
  },
  text: (bytes) => utf8().decode(bytes),
  bytes: (bytes) => bytes,
};

function fileOf(content: unknown, type: string): File {
  if (typeof content === "string" || ArrayBuffer.isView(content))
    return new File([content as Uint8Array<ArrayBuffer>], "body", { type });
  throw new APISpecError(
    `The route takes a body of ${type} as a file, but a parser has taken it apart. Read it as bytes.`,
  );
}

/** One field of a form. Its value is text or a `File`. */
type Entry = [name: string, value: unknown];

/**
 * Flattens a parsed form: { a: { b: ["1", "2"] } } gives a[b]: "1" and a[b]: "2". Only some parsers nest bracketed
 * names, and the result must be the same with all of them.
 */
function entriesOf(parsed: unknown): Entry[] {
  const entries: Entry[] = [];
  const add = (name: string, value: unknown): void => {
    if (!Array.isArray(value) && !isDict(value)) {
      entries.push([name, value]);
      return;
    }
    checkName(name);
    const repeats = Array.isArray(value) && !value.some((item) => Array.isArray(item) || isDict(item));
    for (const [key, part] of Object.entries(value)) add(repeats ? name : `${name}[${key}]`, part);
  };
  for (const [name, value] of Array.isArray(parsed) ? parsed : Object.entries(parsed ?? {})) add(name, value);
  return entries;
}

function sourceOf(entries: Entry[]): Source {
  const pairs = new Pairs(asItIs);
  for (const [name, value] of entries) pairs.add(name, value);
  return pairs;
}

function formField(name: string, node: Node, encoding: unknown): Field {
  const written = isDict(encoding) ? encoding : {};
  const { contentType, style, explode } = written;
  // The field is one JSON text if its `contentType` is JSON. For a list, `contentType` describes each item instead.
  const isWholeJson =
    isJson(essenceOf(String(contentType))) &&
    (style ?? explode) === undefined &&
    !mayBeList(node, "input") &&
    !holdsFile(node, isBytes);
  return { name, node, location: "form", written: isWholeJson ? { content: { [String(contentType)]: {} } } : written };
}

function formFields(node: Node, encoding: Dict): FieldSet {
  const object = fieldsOf(node, "input");
  const fields = [...(object?.fields ?? [])];
  const anything = node.make({ type: "unknown" });
  return {
    node: mayBeObject(node, "input") ? node : node.make({ type: "object", catchall: anything }),
    location: "form",
    fields: fields.map(([name, field]) => [name, formField(name, field, own(encoding, name))]),
  };
}

function formReader(node: Node, encoding: Dict): (source: Source) => unknown {
  const set = formFields(node, encoding);
  return fieldSetReader(set, new Set(namesOf(set)), new Set(set.fields.map(([key]) => key)));
}

/** A custom schema may be a `z.instanceof(File)`, since Zod 3 does not reveal which class it tests for. */
const mayBeFile = (node: Node): boolean => isFile(node) || node.kind === "custom";

/** Says whether a field accepts only a file or a list of files, and never text. */
function takesOnlyFiles(field: Node): boolean {
  const outer = unwrap(field, "input");
  const node = outer.kind === "array" ? unwrap(outer.inner, "input") : outer;
  return mayBeFile(node) && (isBytes(node) || isBytes(field));
}

/** Returns a test of whether the schema reads an upload of a given name. Other uploads need not be kept in memory. */
function uploadFilter(node: Node): BodyWanted["takesUpload"] {
  const fields = once(() => formFields(node, {}));
  const roots = once(() => new Set(fields().fields.map(([key]) => rootOf(key))));
  return (name) => roots().has(rootOf(name)) || (othersOf(fields().node)?.kind ?? "never") !== "never";
}

/** Removes the folders from an upload's name, because apps join that name to a path: `../../a.txt` gives `a.txt`. */
const baseName = (name: string): string => (name.split(/[\\/]/).at(-1) as string).replace(/^\.\.?$/, "");

/** Says whether a part is a file. On Bun, a `File` reports the class `Blob`, and may have no name. */
const isUpload = (part: unknown): part is File => /^(?:File|Blob)$/.test(classOf(part));

/** Normalises the parts of a multipart body, so that the result does not depend on the client or on the parser. */
function partsReader(node: Node, encoding: Dict): (parts: Entry[]) => Promise<Source> {
  const fields = fieldsOf(node, "input")?.fields;
  const isText = (name: string, file: File): boolean => {
    const field = fields?.get(name);
    if (!field || holdsFile(field, mayBeFile) || isAnything(unwrap(field, "input"))) return false;
    if (holdsFile(field, isBytes)) return true;
    // In `FormData`, a client can give a part a media type only by sending it as a file. So a file with a JSON type, or
    // for a field whose `encoding` has a `contentType`, is read as the field's text.
    return isJson(essenceOf(file.type)) || (own(encoding, name) as Dict | undefined)?.contentType !== undefined;
  };
  // For a file input that was left empty, a browser sends an empty file with no name, and Swagger UI sends empty text.
  const isUnchosen = (field: Node | undefined, part: unknown): boolean =>
    isUpload(part) ? !part.name && part.size === 0 : part === "" && field !== undefined && takesOnlyFiles(field);
  return async (parts) => {
    const entries: Entry[] = [];
    for (const [name, part] of parts) {
      if (isUpload(part) && isText(name, part)) entries.push([name, await part.text()]);
      else if (isUnchosen(fields?.get(name), part)) continue;
      else
        entries.push([
          name,
          isUpload(part) ? new File([part], baseName(part.name ?? ""), { type: essenceOf(part.type) }) : part,
        ]);
    }
    return sourceOf(entries);
  };
}
