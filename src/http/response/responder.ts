// Turns what a handler answers into what is sent, by the response that is declared for its status.
import { type Dict, isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { describePath } from "../../support/pointer.js";
import { isZodSchema, type Reader } from "../../zod/read/node.js";
import { andThen, type Eventually } from "../eventually.js";
import { longForm, mediaOf } from "../media-types.js";
import { type Content, contentEncoder, isRaw } from "./body.js";
import { Misfit } from "./encoder.js";
import { encodeHeaders, type Header, type HeaderValues, headersOf, headerText, valuesOf } from "./headers.js";
import { toJson, toText } from "./json.js";

export interface Given {
  status: number;
  body?: unknown;
  headers?: object;
}

export interface Outgoing {
  status: number;
  /** By name in lower case. One with no value is to be removed. */
  headers: [name: string, value: string | string[] | undefined][];
  /** The `Content-Type`, if there is a body. */
  type: string | undefined;
  /** Text, bytes, a `Blob`, a stream, or nothing. With `isJson`, a value that is yet to be written. */
  body: unknown;
  isJson?: boolean;
  /** A Zod schema has checked and stripped the body. */
  isChecked?: boolean;
}

export const contentOf = ({ body, isJson }: Outgoing): unknown => (isJson ? toJson(body) : body);

/** `earlier` gives a header that is on the response already. */
export type Respond = (given: Given, earlier: (name: string) => unknown) => Eventually<Outgoing>;

/** The key of the response that covers a status. */
export function keyFor(responses: Dict, status: number): string | undefined {
  return [String(status), `${Math.floor(status / 100)}XX`, "default"].find((key) => responses[key] !== undefined);
}

function fail(status: number, part: string, { path, problem }: Misfit): never {
  const place = describePath([part, ...path]);
  throw new APISpecError(`The ${status} response does not fit its schema: ${place} ${problem}.`);
}

function outgoing(
  status: number,
  content: Content | undefined,
  values: HeaderValues | undefined,
  declared: Header[],
): Outgoing {
  const headers: Outgoing["headers"] = [];
  if (values) for (const [name, value] of values) headers.push([name, headerText(name, value, declared)]);
  const body = content?.body;
  if (!content || body === undefined) return { status, headers, type: undefined, body: undefined };
  const { type } = content;
  if (content.isJson) return { status, headers, type, body, isJson: true, isChecked: content.isChecked };
  if (body instanceof Blob || isRaw(body)) return { status, headers, type, body };
  if (isDict(body) || Array.isArray(body))
    fail(status, "body", new Misfit(`must be text or bytes, to be sent as ${type}`));
  return { status, headers, type: /charset=/i.test(type) ? type : `${type}; charset=utf-8`, body: toText(body) };
}

const isEmpty = (body: unknown): boolean => body === undefined || body === null || body === "";

function responderOf(status: number, written: unknown, isChecked: boolean, reader: Reader): Respond {
  const response = longForm(written);
  const media = mediaOf(response, "output", reader).map((each) => (isChecked ? each : { ...each, node: undefined }));
  const encodeContent = contentEncoder(media);
  const declared = headersOf(response.headers, reader);
  // Only `z.void()` says so. A response with no schema at all cannot be checked.
  const showsNoContent = isChecked && media.length === 0 && isZodSchema(response.schema);
  const hasContent = !showsNoContent && status !== 204 && status !== 205 && status !== 304;
  // A 204 or a redirect says all in its head, so it is still of use without its body.
  const refusesBody = showsNoContent && status !== 204 && status !== 205 && (status < 300 || status >= 400);
  return ({ body, headers }, earlier) => {
    const values = headers || declared.length > 0 ? valuesOf(headers) : undefined;
    return andThen(values && isChecked ? encodeHeaders(declared, values, earlier) : undefined, (misfit) => {
      if (misfit) fail(status, "headers", misfit);
      if (refusesBody && !isEmpty(body)) fail(status, "body", new Misfit("must be absent, or be given a schema"));
      const asked = (values?.get("content-type") ?? earlier("content-type")) as string | undefined;
      values?.delete("content-type");
      return andThen(hasContent ? encodeContent(body, asked) : undefined, (content) =>
        content instanceof Misfit ? fail(status, "body", content) : outgoing(status, content, values, declared),
      );
    });
  };
}

export function responder(responses: Dict, isChecked: boolean, reader: Reader): Respond {
  const byStatus = new Map<number, Respond>();
  return (given, earlier) => {
    const { status } = given;
    let respond = byStatus.get(status);
    if (!respond) {
      if (!isStatus(status)) throw new APISpecError(`A handler answered with ${status}, which is no HTTP status.`);
      respond = responderOf(status, responses[keyFor(responses, status) ?? ""], isChecked, reader);
      byStatus.set(status, respond);
    }
    return respond(given, earlier);
  };
}

export const isStatus = (status: number): boolean => Number.isInteger(status) && status >= 100 && status < 600;
