// Fastify calls a route's handler itself, so the work that `Route.serve` does for other frameworks is spread over hooks
// here. `preParsing` authenticates, `preValidation` validates the request and runs the functions passed to `group.use`,
// and `preHandler` makes `reply.send` validate the response.
import type { Readable } from "node:stream";
import type { FastifyReply, FastifyRequest } from "fastify";
import { abortedWith } from "../../http/abort.js";
import { declaredKeys, InvalidRequest, type Parts } from "../../http/request/check.js";
import type { ValidResponse } from "../../http/response/respond.js";
import type { Route } from "../../http/route.js";
import { type Dict, isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { andThen, type MaybePromise, once } from "../../support/lazy.js";
import { FastifyExchange, hideEmptyBody, showHiddenHeaders } from "./exchange.js";
import { type Done, payloadOf, settle, validateResponses } from "./reply.js";

export const DROPPED_CHECK =
  'A route replaces the "preValidation" of route(), which holds its checks. Write route(definition, { preValidation }).';

const PROGRESS = Symbol("progress");

/** The state of one request, which the hooks of its route share. */
interface Progress {
  readonly route: Route;
  readonly exchange: FastifyExchange;
  stage: "new" | "authenticated" | "validated" | "answering";
  principal: unknown;
}

type Request = FastifyRequest & { [PROGRESS]?: Progress; cookies?: unknown };

function progressOf(route: Route, request: Request, reply: FastifyReply): Progress {
  if (request[PROGRESS]?.route !== route) {
    const stage = route.declared.auth ? "new" : "authenticated";
    request[PROGRESS] = { route, exchange: new FastifyExchange(reply), stage, principal: undefined };
  }
  return request[PROGRESS];
}

export function hooksOf(route: Route) {
  const keys = once(() => declaredKeys(route.declared, route.reader));

  const validate = (progress: Progress, done: Done): void => {
    const { exchange, principal } = progress;
    const proceed = (parts: Parts | InvalidRequest): void => {
      if (parts instanceof InvalidRequest) {
        answer(() => route.refuse(exchange, parts), progress, done);
        return;
      }
      keep(exchange.request, parts, keys());
      progress.stage = "validated";
      // Our `preHandler` hook usually turns on the validation of responses. If the app has replaced that hook, turn the
      // validation on here instead.
      const uses = usesIn(exchange.request);
      if (uses.preHandler === 0 || uses.preHandler < uses.preValidation) startValidatingResponses(progress);
      done();
    };
    settle(
      () => route.admit(exchange, principal),
      proceed,
      (error) => handleError(error, progress, done),
    );
  };

  const hooks = {
    preParsing(request: Request, reply: FastifyReply, payload: Readable, done: Done): void {
      const { preParsing, preValidation, preHandler } = usesIn(request);
      if (preParsing > Math.max(preValidation, preHandler)) done(new APISpecError(DROPPED_CHECK));
      else if (!route.declared.auth) hideEmptyBody(request, payload, done);
      else authenticate(progressOf(route, request, reply), done, () => hideEmptyBody(request, payload, done));
    },

    preValidation(request: Request, reply: FastifyReply, done: Done): void {
      showHiddenHeaders(request);
      const progress = progressOf(route, request, reply);
      // Our `preParsing` hook usually authenticates. If the app has replaced that hook, authenticate here instead.
      if (progress.stage === "new") authenticate(progress, done, () => validate(progress, done));
      else validate(progress, done);
    },

    preHandler(request: Request, _reply: FastifyReply, done: Done): void {
      // Record that this hook runs. `usesIn` counts hooks by name, so it misses one that a tracing library has wrapped.
      usesIn(request).preHandler ||= 1;
      const progress = request[PROGRESS];
      if (progress?.stage === "validated") startValidatingResponses(progress);
      done(progress?.stage === "answering" ? undefined : new APISpecError(DROPPED_CHECK));
    },
  };
  const usesIn = useCounter(hooks);
  return hooks;
}

function authenticate(progress: Progress, done: Done, proceed: () => void): void {
  const { route, exchange } = progress;
  const admit = (principal: unknown): void => {
    Object.assign(progress, { principal, stage: "authenticated" });
    exchange.request.principal = principal;
    proceed();
  };
  settle(
    () => route.declared.auth?.authenticate(exchange),
    admit,
    (error) => handleError(error, progress, done),
  );
}

function startValidatingResponses(progress: Progress): void {
  progress.stage = "answering";
  validateResponses(progress.route, progress.exchange);
}

/** Sends the response of an `abort`. Any other error is passed to Fastify's error handler. */
function handleError(error: Error | undefined, progress: Progress, done: Done): void {
  const aborted = abortedWith(error);
  if (aborted) answer(() => progress.route.answerAbort(progress.exchange, aborted), progress, done);
  else done(error);
}

/** Ends the request from a hook, so the handler does not run. */
function answer(respond: () => MaybePromise<ValidResponse>, { exchange }: Progress, done: Done): void {
  settle(
    () => andThen(respond(), payloadOf, exchange),
    (payload) => exchange.reply.send(payload),
    done,
  );
}

/** For each HTTP server, the number of routes that have a hook of each name. All scopes of an app share one server. */
const HOOK_COUNTS = new WeakMap<object, Map<string, number>>();

/**
 * Returns a function that counts the routes which still have each of these hooks, since an app can replace one with `{
 * ...route(definition), preHandler }`. Only `printRoutes` shows a route's hooks, and only by name, so each hook gets a
 * unique name.
 */
function useCounter<Name extends string>(
  hooks: Record<Name, object>,
): (request: FastifyRequest) => Record<Name, number> {
  const id = Math.random().toString(36).slice(2);
  const names = Object.keys(hooks) as Name[];
  for (const name of names) Object.defineProperty(hooks[name], "name", { value: `route_${name}_${id}` });
  let uses: Record<Name, number> | undefined;
  return (request) => {
    if (uses) return uses;
    const app = request.server;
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

/** Stores the validated parts on the request, where a Fastify handler expects them. */
function keep(request: Request, parts: Parts, keys: ReturnType<typeof declaredKeys>): void {
  const { params, query, headers, cookies } = parts;
  if (params !== undefined) request.params = over(request.params, params, keys.path);
  if (query !== undefined) request.query = query;
  if (cookies !== undefined) request.cookies = over(request.cookies, cookies, keys.cookie);
  if (headers !== undefined) showHeaders(request, headers as Dict, keys.header);
  if ("body" in parts) request.body = parts.body;
  if ("locals" in parts) request.locals = { ...(request.locals as object), ...(parts.locals as object) };
}

/**
 * Writes validated values over the framework's object. Undeclared keys stay, such as a session cookie that a plugin
 * reads.
 */
function over(given: unknown, parsed: unknown, declared: string[]): unknown {
  if (!given || !isDict(parsed)) return parsed;
  for (const key of declared) if (!(key in parsed)) delete (given as Dict)[key];
  return Object.assign(given, parsed);
}

/**
 * Replaces `request.headers` with one object that holds the validated values and picks up later changes of the raw
 * headers. Fastify's own setter cannot remove a header, and it loses whatever a later hook writes.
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
