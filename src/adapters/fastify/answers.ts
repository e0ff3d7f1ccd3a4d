// Checks an answer where the handler gives it. By the time of a route's own hooks, those of its scope have changed it.

import type { FastifyReply } from "fastify";
import { andThen } from "../../http/eventually.js";
import { isJson } from "../../http/media-types.js";
import { copyOf, undoing } from "../../http/response/headers.js";
import type { CheckedRoute } from "../../http/route.js";
import { essenceOf } from "../../support/content-type.js";
import { prepare, settle } from "./lifecycle.js";

/** JSON that the handler has written itself, or a whole `Response`, is its own affair. */
function isWrittenOut(payload: unknown, reply: FastifyReply): boolean {
  if (typeof payload !== "string") return payload instanceof Response;
  return isJson(essenceOf(String(reply.getHeader("content-type"))));
}

/** Fastify sends what a handler throws too, be it a plain object, and only this flag tells it from an answer. */
function hasThrown(reply: FastifyReply): boolean {
  thrown ??= Object.getOwnPropertySymbols(reply).find(({ description }) => description === "fastify.reply.isError");
  return thrown !== undefined && Reflect.get(reply, thrown) === true;
}

let thrown: symbol | undefined;

/** Makes a reply check each thing that it sends, or that its handler returns. */
export function checkAnswers(checked: CheckedRoute, reply: FastifyReply): void {
  const { send } = reply;
  const before = copyOf(reply.getHeaders());
  let isTaken = false;
  const pass = (payload: unknown): void => {
    isTaken = false;
    send.call(reply, payload);
  };
  // The handler may still answer while an async error handler runs. So that one gets a reply whose `send` is its own.
  const passError = (error: unknown): FastifyReply => {
    isTaken = true;
    send.call(
      new Proxy(reply, { get: (_, key, self) => (key === "send" ? send : Reflect.get(reply, key, self)) }),
      error,
    );
    return reply;
  };
  const fail = (error: unknown): void => {
    for (const [name, value] of undoing(before, reply.getHeaders())) {
      reply.removeHeader(name);
      if (value !== undefined) reply.header(name, value);
    }
    reply.code(500);
    passError(error instanceof Error ? error : new Error("A check of the response failed.", { cause: error }));
  };
  const checkAndSend = (body?: unknown): FastifyReply => {
    if (hasThrown(reply)) reply.send = send;
    if (hasThrown(reply) || reply.sent || reply.request.is404) return send.call(reply, body);
    // Fastify also sends an empty answer for an async handler that ends before an async check does.
    if (isTaken) return reply;
    if (body instanceof Error) return passError(body);
    if (isWrittenOut(body, reply)) return send.call(reply, body);
    isTaken = true;
    const work = (): unknown =>
      andThen(
        checked.respond({ status: reply.statusCode, body }, (name) => reply.getHeader(name)),
        (answer) => prepare(reply, answer),
      );
    settle(work, pass, fail);
    return reply;
  };
  // V8 takes a function that is written straight into a property for long-lived, and keeps the request with it.
  reply.send = checkAndSend;
}
