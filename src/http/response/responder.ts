// Turns what a handler answers into what is sent, by the response that is declared for its status.
import { type Dict, isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { describePath } from "../../support/pointer.js";
import { ANY_BYTES } from "../../zod/read/files.js";
import { JSON_TYPE } from "../../zod/read/media-types.js";
import { isZodSchema, type Reader } from "../../zod/read/node.js";
import type { Eventually } from "../eventually.js";
import { essenceOf, findMedia, isJson, longForm, type Media, mediaOf } from "../media-types.js";
import { encoderOf } from "./encoder.js";
import { encodeHeaders, type Header, type HeaderValues, headersOf, headerText, toText } from "./headers.js";
import { Misfit, Run, settled } from "./run.js";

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
  /** `body` is a value for `toJson`. Otherwise it is text, bytes, a `Blob`, a stream, or nothing. */
  isJson: boolean;
  body: unknown;
}

/** `earlier` gives a header that is on the response already. */
export type Respond = (given: Given, earlier: (name: string) => unknown) => Eventually<Outgoing>;

/** Bytes and streams are on their way out already, so no schema describes them as values. */
export function isRaw(body: unknown): boolean {
  if (typeof body !== "object" || body === null) return false;
  const { pipe, getReader } = body as Dict;
  return body instanceof Uint8Array || typeof pipe === "function" || typeof getReader === "function";
}

/** The key of the response that covers a status. */
export function keyFor(responses: Dict, status: number): string | undefined {
  return [String(status), `${Math.floor(status / 100)}XX`, "default"].find((key) => responses[key] !== undefined);
}

function fail(status: number, part: string, { path, problem }: Misfit): never {
  throw new APISpecError(
    `The ${status} response does not fit its schema: ${describePath([part, ...path])} ${problem}.`,
  );
}

/** The handler's `Content-Type` chooses among the declared types. Without one, the first that the body fits does. */
function encodeBody(
  declared: Media[],
  body: unknown,
  asked: string | undefined,
  run: Run,
): [Media | undefined, unknown] {
  const find = (type: string | undefined): Media | undefined =>
    type ? findMedia(declared, essenceOf(type)) : undefined;
  const named = find(asked) ?? (body instanceof Blob ? find(body.type) : undefined);
  let misfit: Misfit | undefined;
  for (const media of named ? [named] : declared) {
    const encoded = media.node && !isRaw(body) ? encoderOf(media.node)(body, run) : body;
    if (!(encoded instanceof Misfit)) return [media, encoded];
    misfit ??= encoded;
  }
  return [undefined, misfit ?? body];
}

function typeOf(media: Media | undefined, body: unknown, asked: string | undefined): string {
  if (asked && (!media || findMedia([media], essenceOf(asked)))) return asked;
  if (media && !media.essence.includes("*")) return media.type;
  if (body instanceof Blob || isRaw(body)) return (body instanceof Blob && body.type) || ANY_BYTES;
  return typeof body === "string" ? "text/plain" : JSON_TYPE;
}

function outgoing(status: number, body: unknown, type: string, headers: Outgoing["headers"]): Outgoing {
  if (body === undefined || status === 204 || status === 205 || status === 304) {
    return { status, headers, type: undefined, isJson: false, body: undefined };
  }
  if (body instanceof Blob || isRaw(body)) return { status, headers, type, isJson: false, body };
  if (isJson(essenceOf(type))) return { status, headers, type, isJson: true, body };
  if (isDict(body) || Array.isArray(body))
    fail(status, "body", new Misfit(`must be text or bytes, to be sent as ${type}`));
  return {
    status,
    headers,
    type: /charset=/i.test(type) ? type : `${type}; charset=utf-8`,
    isJson: false,
    body: toText(body),
  };
}

function responderOf(response: Dict, isChecked: boolean, reader: Reader): Respond {
  const media = mediaOf(response, "output", reader).map((each) => (isChecked ? each : { ...each, node: undefined }));
  const headers: Header[] = headersOf(response.headers, reader);
  const takesNoBody = isChecked && media.length === 0 && isZodSchema(response.schema);
  return ({ status, body, headers: given }, earlier) => {
    const run = new Run();
    const values: HeaderValues = new Map();
    const entries = given instanceof Headers ? listed(given) : Object.entries(given ?? {});
    for (const [name, value] of entries) values.set(name.toLowerCase(), value);
    const misfit = isChecked ? encodeHeaders(headers, values, earlier, run) : undefined;
    if (misfit) fail(status, "headers", misfit);
    if (takesNoBody && body !== undefined) fail(status, "body", new Misfit("must be absent"));
    const asked = (values.get("content-type") ?? earlier("content-type") ?? undefined) as string | undefined;
    values.delete("content-type");
    const [chosen, encoded] = encodeBody(media, body, asked, run);
    if (encoded instanceof Misfit) fail(status, "body", encoded);
    const finish = (late?: Misfit): Outgoing => {
      if (late) fail(status, "body", late);
      const lines: Outgoing["headers"] = [];
      for (const [name, value] of values) lines.push([name, headerText(name, value, headers)]);
      const sent = settled(encoded);
      return outgoing(status, sent, typeOf(chosen, sent, asked), lines);
    };
    return run.pending.length > 0 ? run.finish().then(finish) : finish();
  };
}

const listed = (headers: Headers): [string, unknown][] =>
  [...headers].map(([name, value]) => [name, name === "set-cookie" ? headers.getSetCookie() : value]);

export function responder(responses: Dict, isChecked: boolean, reader: Reader): Respond {
  const byStatus = new Map<number, Respond>();
  return (given, earlier) => {
    const { status } = given;
    let respond = byStatus.get(status);
    if (!respond) {
      if (!Number.isInteger(status) || status < 100 || status > 599)
        throw new APISpecError(`${status} is no HTTP status.`);
      respond = responderOf(longForm(responses[keyFor(responses, status) ?? ""]), isChecked, reader);
      byStatus.set(status, respond);
    }
    return respond(given, earlier);
  };
}
