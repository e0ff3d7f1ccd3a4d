// Fastify calls a route's handler itself, so `Route.serve` is spread over hooks here: `preValidation` checks the
// request, and `preHandler`, which marks where the handler starts, has `reply.send` check the answer.
import type { Readable } from "node:stream";
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { abortedWith } from "../../http/abort.js";
import { isJson } from "../../http/definition.js";
import { declaredKeys, type Parts, Refusal } from "../../http/request/check.js";
import { isData, kindOf } from "../../http/response/content.js";
import { headersOn, restoreHeaders } from "../../http/response/headers.js";
import { toJson } from "../../http/response/json.js";
import { type GivenAnswer, type Outgoing, send } from "../../http/response/respond.js";
import type { Route } from "../../http/route.js";
import { essenceOf } from "../../support/content-type.js";
import { classOf, type Dict, isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { andThen, type Eventually, isPromise, latest, once } from "../../support/lazy.js";
import { FastifyExchange, hideEmptyBody, showHiddenHeaders } from "./exchange.js";

export const DROPPED_CHECK =
  'A route replaces the "preValidation" of route(), which holds its checks. Write route(definition, { preValidation }).';

const STAGE = Symbol("stage");
const ADMITTED_BY = Symbol("admitted by");

type Request = FastifyRequest & { [STAGE]?: "checked" | "answering"; [ADMITTED_BY]?: Route; cookies?: unknown };
type Done = (error?: Error) => void;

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
    if (route.declared.guards.length === 0 || request[ADMITTED_BY] === route) proceed();
    else {
      step(
        () => route.authenticate(new FastifyExchange(reply)),
        reply,
        done,
        (known) => {
          Object.assign(request, known, { [ADMITTED_BY]: route });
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
        step(() => route.check(new FastifyExchange(reply)), reply, done, proceed),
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

/** Fastify refuses some bodies before any hook could. Those get the documented answer, and all else goes on. */
export async function refuseBody(route: Route, error: FastifyError, reply: FastifyReply): Promise<unknown> {
  const exchange = new FastifyExchange(reply, error);
  const result = await route.check(exchange);
  if (!(result instanceof Refusal)) throw error;
  return reply.send(await payloadOf(reply, await route.refuse(exchange, result)));
}

/** For what is aborted before the checks, as in a hook of the app's. */
export async function sendAbort(route: Route, aborted: GivenAnswer, reply: FastifyReply): Promise<unknown> {
  return reply.send(await payloadOf(reply, await route.answerAbort(new FastifyExchange(reply), aborted)));
}

/** Hooks that call back cost no promise. */
function settle<T>(work: () => Eventually<T>, succeed: (result: T) => void, done: Done): void {
  // Fastify would take a thrown `undefined` as leave to go on.
  const fail = (error: unknown): void => done((error as Error) || new Error("A check failed with no reason."));
  let result: Eventually<T>;
  try {
    result = work();
  } catch (error) {
    fail(error);
    return;
  }
  if (isPromise(result)) result.then(succeed).catch(fail);
  else succeed(result);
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

/** Makes a reply check each thing that it sends. By the time of a route's own hooks, its scope's have changed that. */
function checkAnswers(route: Route, reply: FastifyReply): void {
  const { send: sendAsItIs } = reply;
  const exchange = new FastifyExchange(reply);
  const before = headersOn(exchange);
  const restoreCookies = "setCookie" in reply ? cookieRestorer(reply) : undefined;
  let isTaken = false;
  const pass = (payload: unknown): void => {
    isTaken = false;
    sendAsItIs.call(reply, payload);
  };
  // The handler may still answer while an async error handler runs. So that one gets a reply whose `send` is its own.
  const passError = (error: unknown): FastifyReply => {
    isTaken = true;
    const get = (_: object, key: PropertyKey, self: object): unknown =>
      key === "send" ? sendAsItIs : Reflect.get(reply, key, self);
    sendAsItIs.call(new Proxy(reply, { get }), error);
    return reply;
  };
  const fail = (error: unknown): void => {
    reply.code(500);
    passError(error instanceof Error ? error : new Error("A check of the response failed.", { cause: error }));
  };
  const checkAndSend = (body?: unknown): FastifyReply => {
    const aborted = abortedWith(body);
    const isFailure = takeThrownFlag(reply, aborted !== undefined) && !aborted;
    if (isFailure) reply.send = sendAsItIs;
    if (isFailure || reply.sent || reply.request.is404) return sendAsItIs.call(reply, body);
    // Fastify also sends an empty answer for an async handler that ends before an async check does.
    if (isTaken) return reply;
    if (!aborted && body instanceof Error) return passError(body);
    if (!aborted && (isLeftToFastify(route, body) || isWrittenOut(body, reply))) return sendAsItIs.call(reply, body);
    isTaken = true;
    const respond = (): unknown =>
      andThen(
        aborted ? route.answerAbort(exchange, aborted) : route.respond({ status: reply.statusCode, body }, exchange),
        (answer) => payloadOf(reply, answer),
      );
    settle(respond, pass, (error) => {
      restoreHeaders(exchange, before);
      restoreCookies?.();
      isTaken = false;
      // A stream's source may abort before its first item.
      if (!aborted && abortedWith(error)) checkAndSend(error);
      else fail(error);
    });
    return reply;
  };
  // V8 takes a function that is written straight into a property for long-lived, and keeps the request with it.
  reply.send = checkAndSend;
}

/** Sets the head of the reply, and gives what Fastify can send. JSON stays a value, for `preSerialization` hooks. */
function payloadOf(reply: FastifyReply, answer: Outgoing): unknown {
  const { status, headers, type = "", body, isJson, checked } = answer;
  const exchange = new FastifyExchange(reply);
  if (!isJson) return send(exchange, answer);
  // Where no Zod schema has stripped the body, Fastify's own response schema and serializer stay on.
  const isOurs = checked === "all" || (checked === "part" && !reply.request.routeOptions.schema?.response);
  if (isOurs || typeof body === "string") reply.serializer(toJson);
  send(exchange, { status, headers, type: withCharset(type), body: undefined });
  return body;
}

/** Fastify looks each type up in a cache, which is quick only for a string that it has met before. */
const withCharset = latest((type: string) => (type.includes(";") ? type : `${type}; charset=utf-8`));

/** With no check of responses, Fastify sends all that it knows. It knows no stream of items, and would make `{}` of a Blob. */
function isLeftToFastify(route: Route, body: unknown): boolean {
  if (route.settings.checkResponses !== false || route.hasItems()) return false;
  const kind = kindOf(body);
  if (kind === "value") return isData(body, kind) || !/^(?:Map|Set)$/.test(classOf(body));
  return kind === "stream" || ArrayBuffer.isView(body);
}

/** JSON that the handler has written itself, or a whole `Response`, is its own affair. */
function isWrittenOut(payload: unknown, reply: FastifyReply): boolean {
  if (typeof payload !== "string") return (payload as Dict | undefined)?.[Symbol.toStringTag as never] === "Response";
  return isJson(essenceOf(String(reply.getHeader("content-type"))));
}

const SYMBOLS = new Map<string, symbol | undefined>();

/** A key that Fastify or a plugin keeps to itself. What uses one must work without it. */
function privateKey(reply: FastifyReply, name: string): symbol | undefined {
  if (!SYMBOLS.get(name))
    SYMBOLS.set(
      name,
      Object.getOwnPropertySymbols(reply).find((key) => key.description === name),
    );
  return SYMBOLS.get(name);
}

/** @fastify/cookie holds cookies back until the reply is sent, so they are not yet among the headers that are restored. */
function cookieRestorer(reply: FastifyReply): () => void {
  const key = privateKey(reply, "fastify.reply.setCookies");
  const held = (): Iterable<[unknown, unknown]> | null | undefined => key && Reflect.get(reply, key);
  const before = new Map(held());
  return () => key && held() && Reflect.set(reply, key, before);
}

/** Fastify sends what a handler throws too, be it a plain object, and only this flag tells it from an answer. */
function takeThrownFlag(reply: FastifyReply, isAnswer: boolean): boolean {
  const thrownFlag = privateKey(reply, "fastify.reply.isError");
  const isSet = thrownFlag !== undefined && Reflect.get(reply, thrownFlag) === true;
  if (isSet && isAnswer) Reflect.set(reply, thrownFlag as symbol, false);
  return isSet;
}
