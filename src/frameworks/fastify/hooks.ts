// The hooks through which a route's checks take part in Fastify's lifecycle.
import { Readable } from "node:stream";
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { andThen, type Eventually } from "../../http/eventually.js";
import { essenceOf, isJson } from "../../http/media-types.js";
import { type Parts, Rejection } from "../../http/request/check.js";
import { toJson } from "../../http/response/json.js";
import type { Outgoing } from "../../http/response/responder.js";
import type { CheckedRoute } from "../../http/route.js";
import { type Dict, isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { FastifyIncoming } from "./incoming.js";

/** How far a request has come. It has no stage before its checks, and once its answer is settled. */
const STAGE = Symbol("stage");

type Request = FastifyRequest & { [STAGE]?: "checked" | "handling"; cookies?: unknown };
type Done = (error?: Error | null, payload?: unknown) => void;

export const DROPPED_CHECK =
  'A route replaces the "preValidation" of route(), which holds its checks. Write route(definition, { preValidation }).';

/** Hooks that call back cost no promise. */
function settle<T>(work: () => Eventually<T>, succeed: (result: T) => void, done: Done): void {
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
function prepare(reply: FastifyReply, { status, headers, type, body }: Outgoing): unknown {
  for (const [name, value] of headers) {
    reply.removeHeader(name);
    if (value !== undefined) reply.header(name, value);
  }
  if (!type) reply.removeHeader("content-type");
  else if (type !== reply.getHeader("content-type")) reply.header("content-type", type);
  if (status !== reply.statusCode) reply.code(status);
  return typeof body === "object" && body instanceof Blob ? Readable.from(body.stream()) : body;
}

/** What other plugins read, such as a session's cookie or a prefix's parameter, stays beside what was checked. */
const over = (given: unknown, parsed: unknown): unknown =>
  given && isDict(parsed) ? Object.assign(given, parsed) : parsed;

function keep(request: Request, parts: Parts): void {
  const { params, query, headers, cookies } = parts;
  if (params !== undefined) request.params = over(request.params, params);
  if (query !== undefined) request.query = query;
  if (cookies !== undefined) request.cookies = over(request.cookies, cookies);
  if ("body" in parts) request.body = parts.body;
  if (headers === undefined) return;
  const lowered: Dict = {};
  for (const name in headers) lowered[name.toLowerCase()] = (headers as Dict)[name];
  request.headers = lowered as FastifyRequest["headers"];
}

function refuse(checked: CheckedRoute, rejection: Rejection, reply: FastifyReply): Eventually<unknown> {
  return andThen(checked.answerTo(rejection), (answer) => prepare(reply, answer));
}

export function requestHooks(checked: CheckedRoute) {
  return {
    preValidation(request: Request, reply: FastifyReply, done: Done): void {
      const succeed = (parts: Parts | Rejection): void => {
        if (parts instanceof Rejection) {
          settle(
            () => refuse(checked, parts, reply),
            (payload) => reply.send(payload),
            done,
          );
          return;
        }
        keep(request, parts);
        request[STAGE] = "checked";
        done();
      };
      settle(() => checked.check(new FastifyIncoming(request)), succeed, done);
    },

    preHandler(request: Request, _reply: FastifyReply, done: Done): void {
      const wasChecked = request[STAGE] === "checked";
      request[STAGE] = "handling";
      done(wasChecked ? undefined : new APISpecError(DROPPED_CHECK));
    },

    /** Fastify refuses some bodies before any hook could. Those get the documented answer, and all else goes on. */
    async refuseBody(error: FastifyError, request: Request, reply: FastifyReply): Promise<unknown> {
      const result = await checked.check(new FastifyIncoming(request, error));
      if (!(result instanceof Rejection)) throw error;
      return refuse(checked, result, reply);
    },
  };
}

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
