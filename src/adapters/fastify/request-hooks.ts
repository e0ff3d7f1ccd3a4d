import type { Readable } from "node:stream";
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { once } from "../../http/cache.js";
import { andThen, type Eventually } from "../../http/eventually.js";
import { type Parts, Rejection } from "../../http/request/check.js";
import type { CheckedRoute } from "../../http/route.js";
import { type Dict, isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { checkAnswers } from "./answers.js";
import { hideEmptyBody, restoreHeaders } from "./empty-body.js";
import { FastifyIncoming } from "./incoming.js";
import { countUses } from "./kept-hooks.js";
import { type Done, failing, prepare, settle } from "./lifecycle.js";

const CHECKED = Symbol("checked");

type Request = FastifyRequest & { [CHECKED]?: boolean; cookies?: unknown };

export const DROPPED_CHECK =
  'A route replaces the "preValidation" of route(), which holds its checks. Write route(definition, { preValidation }).';

/** What other plugins read, such as a session's cookie or a prefix's parameter, stays beside what was checked. */
function over(given: unknown, parsed: unknown, declared: string[]): unknown {
  if (!given || !isDict(parsed)) return parsed;
  for (const key of declared) if (!(key in parsed)) delete (given as Dict)[key];
  return Object.assign(given, parsed);
}

/**
 * Fastify's own setter lays headers over the raw ones in a new copy at each read, so it can remove none, and loses what
 * a later hook writes. This object lasts, and follows the raw headers, which stay text.
 */
function showHeaders(request: Request, checked: Dict, declared: string[]): void {
  const raw = request.raw.headers;
  const seen = { ...raw };
  const lowered = Object.fromEntries(Object.entries(checked).map(([name, value]) => [name.toLowerCase(), value]));
  const shown = over({ ...request.headers }, lowered, declared) as Dict;
  const get = (): Dict => {
    for (const name in { ...seen, ...raw }) {
      if (raw[name] === seen[name]) continue;
      shown[name] = seen[name] = raw[name];
    }
    return shown;
  };
  Object.defineProperty(request, "headers", { get, set: (more) => Object.assign(shown, more), configurable: true });
}

type Keys = Record<"path" | "header" | "cookie", string[]>;

function keep(request: Request, parts: Parts, keys: Keys): void {
  const { params, query, headers, cookies } = parts;
  if (params !== undefined) request.params = over(request.params, params, keys.path);
  if (query !== undefined) request.query = query;
  if (cookies !== undefined) request.cookies = over(request.cookies, cookies, keys.cookie);
  if (headers !== undefined) showHeaders(request, headers as Dict, keys.header);
  if ("body" in parts) request.body = parts.body;
}

function refuse(checked: CheckedRoute, rejection: Rejection, reply: FastifyReply): Eventually<unknown> {
  return andThen(checked.answerTo(rejection), (answer) => prepare(reply, answer));
}

export function requestHooks(checked: CheckedRoute) {
  const checkAnswer = checked.checksResponses ? (reply: FastifyReply) => checkAnswers(checked, reply) : undefined;
  const keys = once(() => ({
    path: checked.keysIn("path"),
    header: checked.keysIn("header"),
    cookie: checked.keysIn("cookie"),
  }));
  const proceed = (parts: Parts | Rejection, request: Request, reply: FastifyReply, done: Done): void => {
    if (parts instanceof Rejection) {
      settle(
        () => refuse(checked, parts, reply),
        (payload) => reply.send(payload),
        done,
      );
      return;
    }
    keep(request, parts, keys());
    request[CHECKED] = true;
    if (checkAnswer && !seesHandlerStart()) checkAnswer(reply);
    done();
  };
  const hooks = {
    preParsing(request: Request, _reply: FastifyReply, payload: Readable, done: Done): void {
      if (uses.preParsing > Math.max(uses.preValidation, uses.preHandler)) done(new APISpecError(DROPPED_CHECK));
      else hideEmptyBody(request, payload, done);
    },

    preValidation(request: Request, reply: FastifyReply, done: Done): void {
      const parts = checked.check(new FastifyIncoming(request, restoreHeaders(request)));
      if (parts instanceof Promise) parts.then((late) => proceed(late, request, reply, done)).catch(failing(done));
      else proceed(parts, request, reply, done);
    },

    preHandler(request: Request, reply: FastifyReply, done: Done): void {
      if (checkAnswer && request[CHECKED] && seesHandlerStart()) checkAnswer(reply);
      done(request[CHECKED] ? undefined : new APISpecError(DROPPED_CHECK));
    },
  };
  const uses: Record<keyof typeof hooks, number> = countUses(hooks);
  /** Without our `preHandler`, any answer after the checks may be the handler's, and is checked. */
  const seesHandlerStart = (): boolean => uses.preHandler > 0 && uses.preHandler >= uses.preValidation;
  return hooks;
}

/** Fastify refuses some bodies before any hook could. Those get the documented answer, and all else goes on. */
export async function refuseBody(checked: CheckedRoute, error: FastifyError, reply: FastifyReply): Promise<unknown> {
  const result = await checked.check(new FastifyIncoming(reply.request, false, error));
  if (!(result instanceof Rejection)) throw error;
  const payload = await refuse(checked, result, reply);
  return reply.send(payload);
}
