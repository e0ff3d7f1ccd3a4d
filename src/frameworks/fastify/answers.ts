// Checks an answer where the handler gives it. By the time of a route's own hooks, those of its scope have changed it.

import type { FastifyReply } from "fastify";
import { andThen } from "../../http/eventually.js";
import { isJson } from "../../http/media-types.js";
import type { CheckedRoute } from "../../http/route.js";
import { essenceOf } from "../../support/content-type.js";
import { prepare, settle } from "./lifecycle.js";

/** JSON that the handler has written itself, or a whole `Response`, is its own affair. */
function isWrittenOut(payload: unknown, reply: FastifyReply): boolean {
  if (typeof payload !== "string") return payload instanceof Response;
  return isJson(essenceOf(String(reply.getHeader("content-type"))));
}

/** Gives a function that makes one reply check the next thing that it sends, or that its handler returns. */
export function answerCheck(checked: CheckedRoute): (reply: FastifyReply) => void {
  // Fastify sends what a handler throws too, be it a plain object, and only this flag tells it from an answer.
  let thrown: symbol | undefined;
  const isError = (payload: unknown, reply: FastifyReply): boolean => {
    thrown ??= Object.getOwnPropertySymbols(reply).find(({ description }) => description === "fastify.reply.isError");
    return payload instanceof Error || (thrown !== undefined && Reflect.get(reply, thrown) === true);
  };

  return (reply) => {
    const { send } = reply;
    let isChecking = false;
    const pass = (payload: unknown): FastifyReply => {
      reply.send = send;
      return reply.send(payload);
    };
    const checkAndSend = (body?: unknown): FastifyReply => {
      if (isError(body, reply) || reply.sent || reply.request.is404) return pass(body);
      // Fastify sends an empty answer for an async handler that ends before an async check does.
      if (isChecking) return reply;
      if (isWrittenOut(body, reply)) return pass(body);
      isChecking = true;
      const work = (): unknown =>
        andThen(
          checked.respond({ status: reply.statusCode, body }, (name) => reply.getHeader(name)),
          (answer) => prepare(reply, answer),
        );
      settle(work, pass, (error) => {
        reply.code(500);
        pass(error instanceof Error ? error : new Error("A check of the response failed.", { cause: error }));
      });
      return reply;
    };
    // V8 takes a function that is written straight into a property for long-lived, and keeps the request with it.
    reply.send = checkAndSend;
  };
}
