// Validates what a handler passes to `reply.send`, and sends the error responses that `route()` makes by itself.
import type { FastifyError, FastifyReply } from "fastify";
import { abortedWith } from "../../http/abort.js";
import { describesBody, keyFor, longForm, responsesOfSteps } from "../../http/definition.js";
import { InvalidRequest } from "../../http/request/check.js";
import { isData, kindOf } from "../../http/response/content.js";
import { headersOn, restoreHeaders } from "../../http/response/headers.js";
import { stringifyJson } from "../../http/response/json.js";
import { type HandlerResponse, responder, send, type ValidResponse } from "../../http/response/respond.js";
import type { Route } from "../../http/route.js";
import { essenceOf, isJson } from "../../support/content-type.js";
import { classOf, type Dict } from "../../support/dict.js";
import { andThen, isPromise, latest, type MaybePromise, orElse } from "../../support/lazy.js";
import { FastifyExchange } from "./exchange.js";

export type Done = (error?: Error) => void;

/**
 * Runs `work` and passes its result to `succeed`, or its error to `done`. No promise is made if `work` is synchronous.
 */
export function settle<T>(work: () => MaybePromise<T>, succeed: (result: T) => void, done: Done): void {
  // A thrown `undefined` is replaced by an error, because `done(undefined)` would tell Fastify to continue.
  const fail = (error: unknown): void => done((error as Error) || new Error("A check failed with no reason."));
  let result: MaybePromise<T>;
  try {
    result = work();
  } catch (error) {
    fail(error);
    return;
  }
  if (isPromise(result)) result.then(succeed).catch(fail);
  else succeed(result);
}

/** Marks a reply whose `send` has already been replaced, so that it is not wrapped twice. */
const IS_WATCHED = Symbol("is watched");

type WatchedReply = FastifyReply & { [IS_WATCHED]?: true };

/** Replaces `send` on this one reply, so that everything that the handler sends is validated first. */
export function validateResponses(route: Route, exchange: FastifyExchange): void {
  const reply: WatchedReply = exchange.reply;
  const checker = new ResponseValidator(route, exchange);
  reply.send = checker.send.bind(checker);
  reply[IS_WATCHED] = true;
}

/** Validates the responses of one handler call, and passes them on to Fastify's own `reply.send`. */
class ResponseValidator {
  readonly #route: Route;
  readonly #reply: FastifyReply;
  readonly #exchange: FastifyExchange;
  readonly #sendAsItIs: FastifyReply["send"];
  readonly #headersBefore: Dict;
  readonly #restoreCookies: (() => void) | undefined;
  /**
   * True while a response is being validated or an error handler is running. A second `send` is ignored during that
   * time.
   */
  #isBusy = false;

  constructor(route: Route, exchange: FastifyExchange) {
    const { reply } = exchange;
    this.#route = route;
    this.#reply = reply;
    this.#exchange = exchange;
    this.#sendAsItIs = reply.send;
    this.#headersBefore = headersOn(exchange);
    this.#restoreCookies = "setCookie" in reply ? cookieRestorer(reply) : undefined;
  }

  send(body?: unknown): FastifyReply {
    const route = this.#route;
    const reply = this.#reply;
    const aborted = abortedWith(body);
    const isThrown = takeThrownFlag(reply, aborted !== undefined) && !aborted;
    if (isThrown) reply.send = errorSender(route, this.#sendAsItIs);
    if (isThrown || reply.sent || reply.request.is404) return this.#sendAsItIs.call(reply, body);
    // Ignore a second call. Fastify makes one, with no body, if an async handler returns before async validation has
    // finished.
    if (this.#isBusy) return reply;
    if (aborted) this.#checkAndSend(body, aborted);
    else if (body instanceof Error) this.#passError(body);
    else if (isLeftToFastify(route, body) || isAlreadySerialized(body, reply)) this.#sendAsItIs.call(reply, body);
    else this.#checkAndSend(body, undefined);
    return reply;
  }

  #checkAndSend(body: unknown, aborted: HandlerResponse | undefined): void {
    this.#isBusy = true;
    settle(
      () => {
        const route = this.#route;
        const exchange = this.#exchange;
        const answer = aborted
          ? route.answerAbort(exchange, aborted)
          : route.respond({ status: this.#reply.statusCode, body }, exchange);
        return andThen(answer, payloadOf, exchange);
      },
      (payload) => {
        this.#isBusy = false;
        this.#sendAsItIs.call(this.#reply, payload);
      },
      (error) => this.#fail(error, aborted === undefined),
    );
  }

  #fail(error: unknown, mayAbort: boolean): void {
    restoreHeaders(this.#exchange, this.#headersBefore);
    this.#restoreCookies?.();
    this.#isBusy = false;
    // A stream's source may call `abort` before its first item. That response is then sent instead.
    if (mayAbort && abortedWith(error)) this.send(error);
    else {
      this.#reply.code(500);
      this.#passError(error instanceof Error ? error : new Error("A check of the response failed.", { cause: error }));
    }
  }

  /**
   * Passes an error to Fastify's error handler. That handler gets its own `send`, so that a late call by the route's
   * handler can be told apart and ignored.
   */
  #passError(error: Error): void {
    this.#isBusy = true;
    const sendForError = errorSender(this.#route, this.#sendAsItIs);
    const get = (reply: object, key: PropertyKey, self: object): unknown =>
      key === "send" ? sendForError : Reflect.get(reply, key, self);
    this.#sendAsItIs.call(new Proxy(this.#reply, { get }), error);
  }
}

/**
 * Makes `reply.send` strip undeclared fields from the body that the app's error handler sends. It is for errors that
 * are thrown before the route's handler runs, such as those of hooks and `verify`.
 */
export function stripErrorResponses(route: Route, reply: WatchedReply): void {
  if (reply[IS_WATCHED]) return;
  reply.send = errorSender(route, reply.send);
  reply[IS_WATCHED] = true;
}

/**
 * Makes the `reply.send` of an error handler. If a body fits the declared response of its status, its undeclared fields
 * are stripped, as Fastify's own response schema would do. Any other body is sent as it is, since a second error would
 * only hide the first.
 */
function errorSender(route: Route, sendAsItIs: FastifyReply["send"]): FastifyReply["send"] {
  if (route.settings.checkResponses === false) return sendAsItIs;
  let isChecking = false;
  return function (this: FastifyReply, body?: unknown): FastifyReply {
    // Ignore a second call. Fastify makes one if an async error handler returns before async validation has finished.
    if (isChecking) return this;
    const isAnswer = !takeThrownFlag(this, false) && !(body instanceof Error) && !this.sent && !this.request.is404;
    if (!isAnswer || typeof body !== "object" || kindOf(body) !== "value") return sendAsItIs.call(this, body);
    isChecking = true;
    const pass = (payload: unknown): void => {
      isChecking = false;
      sendAsItIs.call(this, payload);
    };
    settle(
      () => strippedPayload(route, this, body),
      pass,
      () => pass(body),
    );
    return this;
  };
}

/**
 * Strips undeclared fields from an error handler's body, by the first response of its status that the body fits: the
 * route's own, or one of its groups'. Headers are not validated, so a missing header cannot keep the body from being
 * stripped.
 */
function strippedPayload({ declared, reader }: Route, reply: FastifyReply, body: unknown): unknown {
  const status = reply.statusCode;
  const type = reply.getHeader("content-type") as string | undefined;
  const key = keyFor(declared.responses, status) ?? "";
  const strip = ([response, ...others]: unknown[]): MaybePromise<ValidResponse> => {
    const respond = responder({ default: { ...longForm(response), headers: undefined } }, true, reader);
    const attempt = (): MaybePromise<ValidResponse> => respond({ status, body, headers: { "content-type": type } });
    return others.length > 0 ? orElse(attempt, () => strip(others)) : attempt();
  };
  // A response that has only a description accepts every body and strips nothing, so it is left out.
  const responses = [declared.responses[key], ...responsesOfSteps(declared, key)].filter(describesBody);
  return andThen(strip(responses), (answer) => {
    // `checked` is removed on purpose. If `payloadOf` saw it, it would replace the reply's serializer, which the error
    // handler may have set itself.
    const { checked, ...content } = answer;
    return checked ? payloadOf({ ...content, type: type ?? answer.type }, new FastifyExchange(reply)) : body;
  });
}

/**
 * Sends the documented 400 or 415 for a body that Fastify's parser has rejected. If the route's own validation finds
 * nothing wrong, Fastify's error is thrown again.
 */
export async function refuseBody(route: Route, error: FastifyError, reply: FastifyReply): Promise<unknown> {
  const exchange = new FastifyExchange(reply, error);
  const result = await route.check(exchange);
  if (!(result instanceof InvalidRequest)) throw error;
  return reply.send(await payloadOf(await route.refuse(exchange, result), exchange));
}

/** Sends the response of an `abort` that was thrown outside the handler, as in one of the app's hooks. */
export async function sendAbort(route: Route, aborted: HandlerResponse, reply: FastifyReply): Promise<unknown> {
  const exchange = new FastifyExchange(reply);
  try {
    return reply.send(await payloadOf(await route.answerAbort(exchange, aborted), exchange));
  } catch (error) {
    stripErrorResponses(route, reply);
    throw error;
  }
}

/**
 * Sets the reply's status and headers, and returns the payload. JSON stays a value, because `preSerialization` hooks
 * expect one.
 */
export function payloadOf(answer: ValidResponse, exchange: FastifyExchange): unknown {
  const { status, headers, type = "", body, isJson, checked } = answer;
  const { reply } = exchange;
  if (!isJson) return send(exchange, answer);
  // `stringifyJson` replaces Fastify's serializer if Zod has stripped the whole body. If Zod has left a part
  // unvalidated, as `z.any()` does, a Fastify response schema stays in use and strips that part. A string always gets
  // `stringifyJson`, since Fastify would send it without quotes.
  const isOurs = checked === "all" || (checked === "part" && !reply.request.routeOptions.schema?.response);
  if (isOurs || typeof body === "string") reply.serializer(stringifyJson);
  send(exchange, { status, headers, type: withCharset(type), body: undefined });
  return body;
}

/**
 * Adds `; charset=utf-8` to a media type. A type that already has any parameter is left alone. The last result is
 * reused, because Fastify's cache is quickest for the very same string.
 */
const withCharset = latest((type: string) => (type.includes(";") ? type : `${type}; charset=utf-8`));

/**
 * Says whether a body goes straight to Fastify, which happens only under `checkResponses: false`. A Blob, a Map, a Set,
 * an `ArrayBuffer`, a function or an async generator never does, because Fastify cannot send those. Nor does any body
 * of a route that declares a stream of items, such as `sse()`.
 */
function isLeftToFastify(route: Route, body: unknown): boolean {
  if (route.settings.checkResponses !== false || route.hasItems()) return false;
  const kind = kindOf(body);
  if (kind === "value") return isData(body, kind) || !/^(?:Map|Set)$/.test(classOf(body));
  return kind === "stream" || ArrayBuffer.isView(body);
}

/** Says whether the handler has sent a `Response`, or JSON that it has serialized itself. Neither is validated. */
function isAlreadySerialized(payload: unknown, reply: FastifyReply): boolean {
  if (typeof payload !== "string") return (payload as Dict | undefined)?.[Symbol.toStringTag as never] === "Response";
  return isJson(essenceOf(String(reply.getHeader("content-type"))));
}

const SYMBOLS = new Map<string, symbol>();

/** Finds a private symbol of Fastify or of a plugin by its description. Callers must still work if it is not found. */
function privateKey(reply: FastifyReply, name: string): symbol | undefined {
  const key = SYMBOLS.get(name) ?? Object.getOwnPropertySymbols(reply).find(({ description }) => description === name);
  if (key && !SYMBOLS.has(name)) SYMBOLS.set(name, key);
  return key;
}

/**
 * Returns a function that removes the cookies set from now on. @fastify/cookie keeps them outside the headers until it
 * sends.
 */
function cookieRestorer(reply: FastifyReply): () => void {
  const key = privateKey(reply, "fastify.reply.setCookies");
  const held = (): Iterable<[unknown, unknown]> | null | undefined => key && Reflect.get(reply, key);
  const before = new Map(held());
  return () => key && held() && Reflect.set(reply, key, before);
}

/**
 * Says whether Fastify is sending a value that the handler threw, and not one that it returned. Only a private flag
 * tells that for a plain object. With `isAnswer`, the flag is cleared, so that the value is sent as a normal response.
 */
function takeThrownFlag(reply: FastifyReply, isAnswer: boolean): boolean {
  const thrownFlag = privateKey(reply, "fastify.reply.isError");
  const isSet = thrownFlag !== undefined && Reflect.get(reply, thrownFlag) === true;
  if (isSet && isAnswer) Reflect.set(reply, thrownFlag as symbol, false);
  return isSet;
}
