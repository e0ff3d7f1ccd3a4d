import type { FastifyError, FastifyReply } from "fastify";
import { andThen } from "../../http/eventually.js";
import { essenceOf, isJson } from "../../http/media-types.js";
import { toJson } from "../../http/response/json.js";
import type { CheckedRoute } from "../../http/route.js";
import { type Done, prepare, type Request, STAGE, settle } from "./lifecycle.js";

/**
 * Is this the handler's answer? One that comes between the checks and the handler is a hook's, such as a 401. But
 * `{ ...route(definition), preHandler }` hides where the handler starts, so a success is never let through unchecked.
 */
function isHandlers(request: Request, reply: FastifyReply): boolean {
  const stage = request[STAGE];
  request[STAGE] = undefined;
  return stage === "handling" || (stage === "checked" && reply.statusCode < 300);
}

/** JSON that the handler has written itself, or a whole `Response`, is its own affair. */
function isWrittenOut(payload: unknown, reply: FastifyReply): boolean {
  if (typeof payload !== "string") return payload instanceof Response;
  return isJson(essenceOf(String(reply.getHeader("content-type"))));
}

export function responseHooks(checked: CheckedRoute) {
  const answer = (reply: FastifyReply, body: unknown, done: Done): void => {
    const given = { status: reply.statusCode, body };
    const work = (): unknown =>
      andThen(
        checked.respond(given, (name) => reply.getHeader(name)),
        (each) => prepare(reply, each),
      );
    settle(
      work,
      (payload) => done(null, payload),
      (error) => {
        reply.code(500);
        done(error);
      },
    );
  };
  return {
    /** Fastify has chosen JSON by now, so a serializer of the reply hands on what was written here. */
    preSerialization(request: Request, reply: FastifyReply, payload: unknown, done: Done): void {
      if (!isHandlers(request, reply)) done(null, payload);
      else
        answer(reply, payload, (error, content) => {
          if (!error) reply.serializer(written);
          done(error, new Written(content));
        });
    },

    /** Text, bytes and empty answers pass `preSerialization` by. */
    onSend(request: Request, reply: FastifyReply, payload: unknown, done: Done): void {
      if (isHandlers(request, reply) && !isWrittenOut(payload, reply)) answer(reply, payload, done);
      else done(null, payload);
    },

    onError(request: Request, _reply: FastifyReply, _error: FastifyError, done: Done): void {
      request[STAGE] = undefined;
      done();
    },
  };
}

/** A body that is ready to send. */
class Written {
  readonly content: unknown;

  constructor(content: unknown) {
    this.content = content;
  }
}

/** It stays the reply's serializer, so it also serves an error handler that runs later. */
const written = (payload: unknown): string =>
  payload instanceof Written ? (payload.content as string) : toJson(payload);
