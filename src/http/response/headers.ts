// Checks the declared headers of a response, and writes every header as text.
import { type Dict, isDict } from "../../support/dict.js";
import { allOf, andThen, type Eventually } from "../../support/lazy.js";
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
import { toJson, toText } from "./json.js";
import { Misfit } from "./misfit.js";
import { HIDDEN } from "./write-only.js";

interface Header {
  /** As the document has it. */
  readonly spelled: string;
  /** In lower case. */
  readonly name: string;
  readonly node: Node;
  /** The Header Object that the user wrote. */
  readonly written: Dict;
}

/** By name in lower case. A header with no value is to be removed. */
export type HeaderLines = [name: string, value: string | string[] | undefined][];

/** The headers that a response declares with Zod schemas, in a Zod object or one by one. */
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

/** `{ "X-Id": 1 }`, or the same as `Headers`, gives `{ "x-id": 1 }`. */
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
  // Frameworks add a cookie to the list that they have.
  const cookies = headers["set-cookie"];
  return Array.isArray(cookies) ? { ...headers, "set-cookie": [...cookies] } : headers;
}

export function headerOn(exchange: Exchange, name: string): unknown {
  return exchange.responseHeader ? exchange.responseHeader(name) : headersOn(exchange)[name];
}

/** Takes back what was set since `before`, so that an error's answer has none of a failed one's headers. */
export function restoreHeaders(exchange: Exchange, before: Dict): void {
  const now = headersOn(exchange);
  for (const name in { ...before, ...now }) {
    if (String(before[name]) !== String(now[name])) exchange.setHeader(name, before[name] as string | undefined);
  }
}

/** What to set for the headers that a handler has `given`, beside those that are on the response `earlier`. */
export function encodeHeaders(
  declared: Header[],
  given: Dict,
  earlier: Dict,
  isChecked: boolean,
): Eventually<HeaderLines | Misfit> {
  const values = { ...given };
  // A cookie is added to the others. Any other header replaces its namesake.
  if (given["set-cookie"]) values["set-cookie"] = [earlier["set-cookie"] ?? [], given["set-cookie"]].flat();
  const checked = isChecked ? declared : [];
  const results = checked.map((header) => encodeHeader(header, values[header.name] ?? earlier[header.name]));
  return andThen(allOf(results), (all) => {
    for (const [index, { name }] of checked.entries()) {
      const encoded = all[index];
      if (encoded instanceof Misfit) return encoded.at(name);
      values[name] = encoded;
    }
    const names = Object.keys(values).filter((name) => name !== "content-type");
    return names.map((name) => [name, headerText(name, values[name], declared)]) as HeaderLines;
  });
}

/** The headers that Node, a framework or a plugin may add after the check. types.ts has the same list. */
const ADDED_LATER =
  /^(?:set-cookie|etag|last-modified|date|vary|server(?:-timing)?|x-response-time|connection|keep-alive|transfer-encoding|content-(?:type|length|encoding)|access-control-.*)$/;

function encodeHeader(header: Header, given: unknown): unknown {
  const { name, node, written } = header;
  if (isWriteOnly(node)) return undefined;
  if (name === "set-cookie" && given) {
    // Cookies are never joined: a list's schema describes all lines, and any other schema each one.
    const lines = [given].flat();
    if (mayBeList(node, "output")) return encode(node, lines);
    return andThen(
      allOf(lines.map((line) => encode(node, line))),
      (all) => all.find((line) => line instanceof Misfit) ?? all,
    );
  }
  if (given === undefined || given === null) {
    if (ADDED_LATER.test(name)) return undefined;
    // A header has no way to say null but to be absent.
    const mayBeAbsent = isOptional(node, "output") || fitter("output")(node, null);
    return (written.required ?? !mayBeAbsent) ? new Misfit("is missing") : undefined;
  }
  return andThen(encode(node, given), (encoded) => {
    if (encoded instanceof Misfit && isWrittenOut(header, given)) return given;
    return encoded === HIDDEN ? undefined : encoded;
  });
}

/** Text that a middleware set, or that the handler wrote itself, is sent as it is if a client can read it. */
function isWrittenOut({ name, node, written }: Header, value: unknown): boolean {
  if (typeof value !== "string") return false;
  const source = { get: () => value, names: () => [], unescape: asItIs };
  return fitter("input")(node, decode(node, extractorOf({ name, node, location: "header", written })(source)));
}

/** In OpenAPI's `simple` style: `[1, 2]` gives "1,2". A list is several lines where it is not declared, and for cookies. */
function headerText(name: string, value: unknown, declared: Header[]): string | string[] | undefined {
  if (value === undefined || value === null) return undefined;
  const written = declared.find((header) => header.name === name)?.written;
  if (written?.content !== undefined && typeof value === "object") return toJson(value);
  if (Array.isArray(value)) return written && name !== "set-cookie" ? value.map(toText).join() : value.map(toText);
  if (!isDict(value)) return toText(value);
  const middle = written?.explode ? "=" : ",";
  return Object.entries(value)
    .map(([key, part]) => `${key}${middle}${toText(part)}`)
    .join();
}
