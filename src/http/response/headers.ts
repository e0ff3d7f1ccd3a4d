// Checks the declared headers of a response, and writes every header as text.
import { type Dict, isDict } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { fitter } from "../../zod/read/fits.js";
import { metaThrough } from "../../zod/read/meta.js";
import { isZodSchema, type Node, type Reader } from "../../zod/read/node.js";
import { isWriteOnly } from "../../zod/read/write-only.js";
import { schemaOfParameter } from "../definition.js";
import { allOf, andThen, type Eventually } from "../eventually.js";
import { longForm } from "../media-types.js";
import { decode } from "../text/decoder.js";
import { asItIs } from "../text/sources.js";
import { takerOf } from "../text/styles.js";
import { encode, Misfit } from "./encoder.js";
import { toJson, toText } from "./json.js";
import { HIDDEN } from "./write-only.js";

export interface Header {
  /** As the document has it. */
  readonly spelled: string;
  /** In lower case. */
  readonly name: string;
  readonly node: Node;
  readonly written: Dict;
}

/** By name in lower case. A header with no value is removed. */
export type HeaderValues = Map<string, unknown>;

export function valuesOf(given: object = {}): HeaderValues {
  if (!(given instanceof Headers))
    return new Map(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]));
  return new Map([...given].map(([name, value]) => [name, name === "set-cookie" ? given.getSetCookie() : value]));
}

export function headersOf(headers: unknown, reader: Reader): Header[] {
  const isGroup = isZodSchema(headers);
  const given = isGroup
    ? [...(fieldsOf(reader.read(headers), "output")?.fields ?? [])]
    : Object.entries(longForm(headers));
  return given.flatMap(([key, header]) => {
    const own = isGroup ? {} : longForm(header);
    const schema = schemaOfParameter(own);
    if (!isGroup && !isZodSchema(schema)) return [];
    const node = reader.read(isGroup ? header : schema);
    const written = { ...longForm(metaThrough(node).header), ...own };
    return [{ spelled: key, name: key.toLowerCase(), node, written }];
  });
}

/** Text that a middleware set, or that the handler wrote itself, is sent as it is if a client can read it. */
function isWrittenOut({ name, node, written }: Header, value: unknown): boolean {
  const source = { get: () => value, names: () => [], unescape: asItIs };
  if (typeof value !== "string") return false;
  return fitter("input")(node, decode(node, takerOf({ name, node, place: "header", written })(source)));
}

function encodeHeader(header: Header, given: unknown): unknown {
  const { name, node, written } = header;
  if (isWriteOnly(node)) return undefined;
  if (given === undefined) {
    // A header has no way to say null but to be absent.
    const mayBeAbsent = isOptional(node, "output") || fitter("output")(node, null);
    return (written.required ?? !mayBeAbsent) ? new Misfit("is missing", [name]) : undefined;
  }
  return andThen(encode(node, given), (encoded) => {
    if (!(encoded instanceof Misfit)) return encoded === HIDDEN ? undefined : encoded;
    return isWrittenOut(header, given) ? given : encoded.at(name);
  });
}

/** Puts what is sent into `values`. `earlier` gives a header that is on the response already. */
export function encodeHeaders(
  declared: Header[],
  values: HeaderValues,
  earlier: (name: string) => unknown,
): Eventually<Misfit | undefined> {
  const results = declared.map((header) =>
    encodeHeader(header, values.get(header.name) ?? earlier(header.name) ?? undefined),
  );
  return andThen(allOf(results), (all) => {
    for (const [index, { name }] of declared.entries()) values.set(name, all[index]);
    return all.find((result) => result instanceof Misfit);
  });
}

/** In OpenAPI's `simple` style. A list is several lines where it is not declared, and for cookies. */
export function headerText(name: string, value: unknown, declared: Header[]): string | string[] | undefined {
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

/** The headers to set, or with no value to remove, so that a response has those that it had `before` again. */
export function undoing(before: Dict, now: Dict): [name: string, value: unknown][] {
  const names = new Set([...Object.keys(before), ...Object.keys(now)]);
  return [...names].filter((name) => String(before[name]) !== String(now[name])).map((name) => [name, before[name]]);
}

/** A copy of a response's headers. Frameworks add a cookie to the list that they have. */
export function copyOf(headers: Dict): Dict {
  const cookies = headers["set-cookie"];
  if (Array.isArray(cookies)) headers["set-cookie"] = [...cookies];
  return headers;
}
