// What the hooks of a request and of its response share.
import { Readable } from "node:stream";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Eventually } from "../../http/eventually.js";
import type { Outgoing } from "../../http/response/responder.js";

/** How far a request has come. It has no stage before its checks, and once its answer is settled. */
export const STAGE = Symbol("stage");

export type Request = FastifyRequest & { [STAGE]?: "checked" | "handling"; cookies?: unknown };
export type Done = (error?: Error | null, payload?: unknown) => void;

/** Hooks that call back cost no promise. */
export function settle<T>(work: () => Eventually<T>, succeed: (result: T) => void, done: Done): void {
  const fail = (error: unknown): void => done((error as Error) || new Error("A check failed with no reason."));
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

/** Sets the head of the reply, and gives what Fastify can send. */
export function prepare(reply: FastifyReply, { status, headers, type, body }: Outgoing): unknown {
  for (const [name, value] of headers) {
    reply.removeHeader(name);
    if (value !== undefined) reply.header(name, value);
  }
  if (!type) reply.removeHeader("content-type");
  else if (type !== reply.getHeader("content-type")) reply.header("content-type", type);
  if (status !== reply.statusCode) reply.code(status);
  return typeof body === "object" && body instanceof Blob ? Readable.from(body.stream()) : body;
}
