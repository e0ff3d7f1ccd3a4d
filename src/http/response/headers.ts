// Checks the declared headers of a response, and writes every header as text.
import { type Dict, isDict } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { metaThrough } from "../../zod/read/meta.js";
import { isZodSchema, type Node, type Reader } from "../../zod/read/node.js";
import { schemaOfParameter } from "../definition.js";
import { longForm } from "../media-types.js";
import { mayFit } from "../schemas/fit.js";
import { decode } from "../text/decoder.js";
import { asItIs } from "../text/sources.js";
import { takerOf } from "../text/styles.js";
import { isWriteOnly } from "./containers.js";
import { encoderOf } from "./encoder.js";
import { toJson } from "./json.js";
import { Misfit, type Run, settled } from "./run.js";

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
  return (
    typeof value === "string" && mayFit(node, decode(node, takerOf({ name, node, place: "header", written })(source)))
  );
}

/** `earlier` gives a header that is on the response already. */
export function encodeHeaders(
  declared: Header[],
  values: HeaderValues,
  earlier: (name: string) => unknown,
  run: Run,
): Misfit | undefined {
  for (const header of declared) {
    const { name, node, written } = header;
    // A header has no way to say null but to be absent.
    const given = values.get(name) ?? earlier(name) ?? undefined;
    const mayBeAbsent = (): boolean => isOptional(node, "output") || !(encoderOf(node)(null, run) instanceof Misfit);
    if (isWriteOnly(node)) values.set(name, undefined);
    if (isWriteOnly(node) || (given === undefined && !(written.required ?? !mayBeAbsent()))) continue;
    const encoded = given === undefined ? new Misfit("is missing") : encoderOf(node)(given, run);
    if (encoded instanceof Misfit && !isWrittenOut(header, given)) return encoded.at(name);
    values.set(name, encoded instanceof Misfit ? given : encoded);
  }
  return undefined;
}

export function toText(given: unknown): string {
  const value = settled(given);
  if (value instanceof Date) return value.toISOString();
  return typeof value === "object" ? toJson(value) : String(value);
}

/** In OpenAPI's `simple` style. A list is several lines where it is not declared, and for cookies. */
export function headerText(name: string, given: unknown, declared: Header[]): string | string[] | undefined {
  const value = settled(given);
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
