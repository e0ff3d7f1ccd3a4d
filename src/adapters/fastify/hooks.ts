// Fastify calls a route's handler itself, so `Route.serve` is spread over hooks here: `preValidation` checks the
// request, and `preHandler`, which marks where the handler starts, has `reply.send` check the answer.
import type { Readable } from "node:stream";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { abortedWith } from "../../http/abort.js";
import { declaredKeys, type Parts, Refusal } from "../../http/request/check.js";
import type { Outgoing } from "../../http/response/respond.js";
import type { Route } from "../../http/route.js";
import { type Dict, isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { andThen, type Eventually, once } from "../../support/lazy.js";
import { FastifyExchange, hideEmptyBody, showHiddenHeaders } from "./exchange.js";
import { checkAnswers, type Done, payloadOf, settle } from "./reply.js";

export const DROPPED_CHECK =
  'A route replaces the "preValidation" of route(), which holds its checks. Write route(definition, { preValidation }).';

const STAGE = Symbol("stage");
const ADMITTED_BY = Symbol("admitted by");
const KNOWN = Symbol("principal");

type Request = FastifyRequest & {
  [STAGE]?: "checked" | "answering";
  [ADMITTED_BY]?: Route;
  [KNOWN]?: Pick<Parts, "principal">;
  cookies?: unknown;
};

export function hooksOf(route: Route) {
  const keys = once(() => declaredKeys(route.declared, route.reader));
  const watchAnswers = (request: Request, reply: FastifyReply): void => {
    if (request[STAGE] === "checked") checkAnswers(route, reply);
    request[STAGE] = "answering";
  };
  /** Goes on with the result of `work`, unless that refuses the request, aborts it, or fails. */
  const step = <T>(
    work: () => Eventually<T | Refusal>,
    reply: FastifyReply,
    done: Done,
    proceed: (result: T) => void,
  ): void => {
    const answer = (make: () => Eventually<Outgoing>): void =>
      settle(
        () => andThen(make(), (outgoing) => payloadOf(reply, outgoing)),
        (payload) => reply.send(payload),
        done,
      );
    settle(
      work,
      (result) =>
        result instanceof Refusal ? answer(() => route.refuse(new FastifyExchange(reply), result)) : proceed(result),
      (error) => {
        const aborted = abortedWith(error);
        if (aborted) answer(() => route.answerAbort(new FastifyExchange(reply), aborted));
        else done(error);
      },
    );
  };
  /** It runs before the body is read, or where that hook was replaced, before the checks. */
  const authenticated = (request: Request, reply: FastifyReply, done: Done, proceed: () => void): void => {
    if (!route.declared.auth || request[ADMITTED_BY] === route) proceed();
    else {
      step(
        () => route.authenticate(new FastifyExchange(reply)),
        reply,
        done,
        (known) => {
          Object.assign(request, known, { [ADMITTED_BY]: route, [KNOWN]: known });
          proceed();
        },
      );
    }
  };
  const hooks = {
    preParsing(request: Request, reply: FastifyReply, payload: Readable, done: Done): void {
      const { preParsing, preValidation, preHandler } = usesIn(request.server);
      if (preParsing > Math.max(preValidation, preHandler)) done(new APISpecError(DROPPED_CHECK));
      else authenticated(request, reply, done, () => hideEmptyBody(request, payload, done));
    },

    preValidation(request: Request, reply: FastifyReply, done: Done): void {
      showHiddenHeaders(request);
      const proceed = (parts: Parts): void => {
        keep(request, parts, keys());
        request[STAGE] = "checked";
        // Without our `preHandler`, any answer from here on may be the handler's.
        const uses = usesIn(request.server);
        if (uses.preHandler === 0 || uses.preHandler < uses.preValidation) watchAnswers(request, reply);
        done();
      };
      authenticated(request, reply, done, () =>
        step(() => route.admit(new FastifyExchange(reply), request[KNOWN]), reply, done, proceed),
      );
    },

    preHandler(request: Request, reply: FastifyReply, done: Done): void {
      // A tracer has wrapped this hook, and hidden it from the count.
      usesIn(request.server).preHandler ||= 1;
      if (request[STAGE]) watchAnswers(request, reply);
      done(request[STAGE] ? undefined : new APISpecError(DROPPED_CHECK));
    },
  };
  const usesIn = useCounter(hooks);
  return hooks;
}

/** By HTTP server, which all scopes of an app share: how many routes have a hook of each name. */
const HOOK_COUNTS = new WeakMap<object, Map<string, number>>();

/**
 * `{ ...route(definition), preHandler }` replaces a hook of ours. Only `printRoutes` tells which hooks a route has, and
 * by name, so each gets one of its own. The result counts the routes that have each.
 */
function useCounter<Name extends string>(hooks: Record<Name, object>): (app: FastifyInstance) => Record<Name, number> {
  const id = Math.random().toString(36).slice(2);
  const names = Object.keys(hooks) as Name[];
  for (const name of names) Object.defineProperty(hooks[name], "name", { value: `route_${name}_${id}` });
  let uses: Record<Name, number> | undefined;
  return (app) => {
    if (uses) return uses;
    const counts = HOOK_COUNTS.get(app.server) ?? new Map<string, number>();
    if (!HOOK_COUNTS.has(app.server)) {
      const printed = app.printRoutes({ includeHooks: true, commonPrefix: false });
      for (const [name] of printed.matchAll(/route_\w+/g)) counts.set(name, (counts.get(name) ?? 0) + 1);
      HOOK_COUNTS.set(app.server, counts);
    }
    uses = Object.fromEntries(names.map((name) => [name, counts.get(`route_${name}_${id}`) ?? 0])) as Record<
      Name,
      number
    >;
    return uses;
  };
}

/** Puts the checked parts where a handler of Fastify's reads them. */
function keep(request: Request, parts: Parts, keys: ReturnType<typeof declaredKeys>): void {
  const { params, query, headers, cookies } = parts;
  if (params !== undefined) request.params = over(request.params, params, keys.path);
  if (query !== undefined) request.query = query;
  if (cookies !== undefined) request.cookies = over(request.cookies, cookies, keys.cookie);
  if (headers !== undefined) showHeaders(request, headers as Dict, keys.header);
  if ("body" in parts) request.body = parts.body;
  if ("locals" in parts) request.locals = { ...(request.locals as object), ...(parts.locals as object) };
}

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
    for (const name in { ...seen, ...raw }) if (raw[name] !== seen[name]) shown[name] = seen[name] = raw[name];
    return shown;
  };
  Object.defineProperty(request, "headers", { get, set: (more) => Object.assign(shown, more), configurable: true });
}
