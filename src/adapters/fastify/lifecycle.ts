// What the checks of a request and of its answer share.
import { Readable } from "node:stream";
import type { FastifyReply } from "fastify";
import type { Eventually } from "../../http/eventually.js";
import { toJson } from "../../http/response/json.js";
import type { Outgoing } from "../../http/response/responder.js";

export type Done = (error?: Error) => void;

/** Fastify would take a thrown `undefined` as leave to go on. */
export const failing =
  (done: Done) =>
  (error: unknown): void =>
    done((error as Error) || new Error("A check failed with no reason."));

/** Hooks that call back cost no promise. */
export function settle<T>(work: () => Eventually<T>, succeed: (result: T) => void, done: Done): void {
  const fail = failing(done);
  let result: Eventually<T>;
  try {
    result = work();
  } catch (error) {
    fail(error);
    return;
  }
  if (result instanceof Promise) result.then(succeed).catch(fail);
  else succeed(result);
}

/** Sets the head of the reply, and gives what Fastify can send. JSON stays a value, for `preSerialization` hooks. */
export function prepare(reply: FastifyReply, { status, headers, type, body, isJson, isChecked }: Outgoing): unknown {
  for (const [name, value] of headers) {
    reply.removeHeader(name);
    if (value !== undefined) reply.header(name, value);
  }
  if (!type) reply.removeHeader("content-type");
  else reply.header("content-type", isJson && !type.includes(";") ? `${type}; charset=utf-8` : type);
  // Where no Zod schema has stripped the body, Fastify's own response schema and serializer stay on.
  if (isJson && (isChecked || typeof body === "string")) reply.serializer(toJson);
  if (status !== reply.statusCode) reply.code(status);
  return typeof body === "object" && body instanceof Blob ? Readable.from(body.stream()) : body;
}
