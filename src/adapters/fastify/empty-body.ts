// Fastify refuses a request that names a media type and has no bytes, so it is shown such a request without the type.

import type { Readable } from "node:stream";
import type { FastifyRequest } from "fastify";
import { isJson } from "../../http/media-types.js";
import { essenceOf } from "../../support/content-type.js";
import { type Dict, pick } from "../../support/dict.js";
import type { Done } from "./lifecycle.js";

const HEADERS = Symbol("headers");

type Request = FastifyRequest & { [HEADERS]?: Dict };

/** Fastify reads no body of the first three, and demands a type of the last. */
const LEFT_ALONE = new Set(["GET", "HEAD", "TRACE", "QUERY"]);

/** In place: once `request.headers` is assigned to, Fastify loses what later hooks write into it. */
function hideType(request: Request): void {
  const { headers } = request.raw;
  request[HEADERS] = pick(headers, (name) => name === "content-type" || name === "transfer-encoding");
  for (const name in request[HEADERS]) delete headers[name];
}

export function hideEmptyBody(request: Request, payload: Readable, done: Done): void {
  const { "content-type": type, "content-length": length } = request.raw.headers;
  const isParsed = type !== undefined && !LEFT_ALONE.has(request.method);
  if (isParsed && length === undefined && payload.readable && isJson(essenceOf(type))) {
    // Without a length, only the stream can tell. Nothing is taken from it.
    const look = (error?: Error): void => {
      payload.off("readable", look).off("end", look).off("error", look);
      if (!error && payload.readableLength === 0) hideType(request);
      done(error);
    };
    payload.on("readable", look).on("end", look).on("error", look);
    return;
  }
  if (isParsed && length === "0") hideType(request);
  done();
}

/** Gives the request its headers back, and says whether its body was found to be empty. */
export function restoreHeaders(request: Request): boolean {
  const headers = request[HEADERS];
  if (headers) Object.assign(request.raw.headers, headers);
  return headers !== undefined;
}
