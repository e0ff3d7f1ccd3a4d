// Validates the headers that a response declares, and converts every header's value to text.
import { type Dict, isDict } from "../../support/dict.js";
import { allOf, andThen, type MaybePromise } from "../../support/lazy.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { fitter } from "../../zod/read/fits.js";
import { metaThrough } from "../../zod/read/meta.js";
import { isZodSchema, type Node, type Reader } from "../../zod/read/node.js";
import { mayBeList } from "../../zod/read/style.js";
import { isWriteOnly } from "../../zod/read/write-only.js";
import { longForm, schemaOfParameter } from "../definition.js";
import { type Exchange, isHeaders } from "../exchange.js";
import { decode } from "../request/decode.js";
import { asItIs } from "../request/sources.js";
import { extractorOf } from "../request/styles.js";
import { encode } from "./encode.js";
import { stringifyJson, toText } from "./json.js";
import { ResponseMismatch } from "./mismatch.js";
import { HIDDEN } from "./write-only.js";

interface Header {
  /** The header's name as it is spelled in the document. */
  readonly spelled: string;
  /** The header's name in lower case. */
  readonly name: string;
  readonly node: Node;
  /** The Header Object that the user wrote. */
  readonly written: Dict;
}

/** The headers to set, by their names in lower case. A header whose value is `undefined` is removed. */
export type HeaderLines = [name: string, value: string | string[] | undefined][];

/** Lists the headers that a response declares with Zod schemas, whether as one Zod object or one by one. */
export function headersOf(headers: unknown, reader: Reader): Header[] {
  const isObject = isZodSchema(headers);
  const given = isObject
    ? [...(fieldsOf(reader.read(headers), "output")?.fields ?? [])]
    : Object.entries(longForm(headers));
  return given.flatMap(([key, header]) => {
    const own = isObject ? {} : longForm(header);
    const schema = schemaOfParameter(own);
    if (!isObject && !isZodSchema(schema)) return [];
    const node = reader.read(isObject ? header : schema);
    const written = { ...longForm(metaThrough(node).header), ...own };
    return [{ spelled: key, name: key.toLowerCase(), node, written }];
  });
}

/** Puts the names of headers in lower case: `{ "X-Id": 1 }` gives `{ "x-id": 1 }`. A `Headers` object works too. */
export function valuesOf(headers: object): Dict {
  const values: Dict = {};
  for (const [name, value] of isHeaders(headers) ? headers : Object.entries(headers)) {
    values[name.toLowerCase()] = name === "set-cookie" && isHeaders(headers) ? headers.getSetCookie() : value;
  }
  return values;
}

export function headersOn(exchange: Exchange): Dict {
  const headers = exchange.responseHeaders();
  if (isHeaders(headers)) return valuesOf(headers);
  // The list of cookies is copied, because frameworks push a new cookie onto the same list.
  const cookies = headers["set-cookie"];
  return Array.isArray(cookies) ? { ...headers, "set-cookie": [...cookies] } : headers;
}

export function headerOn(exchange: Exchange, name: string): unknown {
  return exchange.responseHeader ? exchange.responseHeader(name) : headersOn(exchange)[name];
}

/** Resets the response's headers to `before`, so that an error response has none of the failed response's headers. */
export function restoreHeaders(exchange: Exchange, before: Dict): void {
  const now = headersOn(exchange);
  for (const name in { ...before, ...now }) {
    if (String(before[name]) !== String(now[name])) exchange.setHeader(name, before[name] as string | undefined);
  }
}

/**
 * Validates a response's headers and returns those to set. `given` are the handler's, and `earlier` were already on the
 * response.
 */
export function encodeHeaders(
  declared: Header[],
  given: Dict,
  earlier: Dict,
  isChecked: boolean,
): MaybePromise<HeaderLines | ResponseMismatch> {
  const values = { ...given };
  // The handler's cookies are added to the earlier ones. Any other header replaces the earlier header of its name.
  if (given["set-cookie"]) values["set-cookie"] = [earlier["set-cookie"] ?? [], given["set-cookie"]].flat();
  const checked = isChecked ? declared : [];
  const results = checked.map((header) => encodeHeader(header, values[header.name] ?? earlier[header.name]));
  return andThen(allOf(results), (all) => {
    for (const [index, { name }] of checked.entries()) {
      const encoded = all[index];
      if (encoded instanceof ResponseMismatch) return encoded.at(name);
      values[name] = encoded;
    }
    const names = Object.keys(values).filter((name) => name !== "content-type");
    return names.map((name) => [name, headerText(name, values[name], declared)]) as HeaderLines;
  });
}

/**
 * Matches the headers that a server or a plugin may add after validation, so they are never required. The type
 * `LateHeader` lists the same names.
 */
const ADDED_LATER =
  /^(?:set-cookie|etag|last-modified|date|vary|server(?:-timing)?|x-response-time|connection|keep-alive|transfer-encoding|content-(?:type|length|encoding)|access-control-.*)$/;

function encodeHeader(header: Header, given: unknown): unknown {
  const { name, node, written } = header;
  if (isWriteOnly(node)) return undefined;
  if (name === "set-cookie" && given) {
    // Each cookie is a header line of its own. An array schema validates all the lines together, and any other schema
    // each line.
    const lines = [given].flat();
    if (mayBeList(node, "output")) return encode(node, lines);
    return andThen(
      allOf(lines.map((line) => encode(node, line))),
      (all) => all.find((line) => line instanceof ResponseMismatch) ?? all,
    );
  }
  if (given === undefined || given === null) {
    if (ADDED_LATER.test(name)) return undefined;
    // A header cannot be null, so a nullable header may be absent instead.
    const mayBeAbsent = isOptional(node, "output") || fitter("output")(node, null);
    return (written.required ?? !mayBeAbsent) ? new ResponseMismatch("is missing") : undefined;
  }
  return andThen(encode(node, given), (encoded) => {
    if (encoded instanceof ResponseMismatch && isValidText(header, given)) return given;
    return encoded === HIDDEN ? undefined : encoded;
  });
}

/** Says whether a header's value is text that a client can decode to a valid value, such as "5" for `z.int()`. */
function isValidText({ name, node, written }: Header, value: unknown): boolean {
  if (typeof value !== "string") return false;
  const source = { get: () => value, names: () => [], unescape: asItIs };
  return fitter("input")(node, decode(node, extractorOf({ name, node, location: "header", written })(source)));
}

/**
 * Converts a header's value to text in OpenAPI's `simple` style, so `[1, 2]` gives "1,2". The list of an undeclared
 * header, or of cookies, is sent as several lines instead.
 */
function headerText(name: string, value: unknown, declared: Header[]): string | string[] | undefined {
  if (value === undefined || value === null) return undefined;
  const written = declared.find((header) => header.name === name)?.written;
  if (written?.content !== undefined && typeof value === "object") return stringifyJson(value);
  if (Array.isArray(value)) return written && name !== "set-cookie" ? value.map(toText).join() : value.map(toText);
  if (!isDict(value)) return toText(value);
  const middle = written?.explode ? "=" : ",";
  return Object.entries(value)
    .map(([key, part]) => `${key}${middle}${toText(part)}`)
    .join();
}
