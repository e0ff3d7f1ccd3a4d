import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { andThen, type Eventually } from "../../http/eventually.js";
import { type Parts, Rejection } from "../../http/request/check.js";
import type { CheckedRoute } from "../../http/route.js";
import { type Dict, isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { FastifyIncoming } from "./incoming.js";
import { type Done, prepare, type Request, STAGE, settle } from "./lifecycle.js";

export const DROPPED_CHECK =
  'A route replaces the "preValidation" of route(), which holds its checks. Write route(definition, { preValidation }).';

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
