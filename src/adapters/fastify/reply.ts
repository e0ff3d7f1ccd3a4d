// Checks what a handler gives to `reply.send`, and sends the answers that `route()` gives by itself.
import type { FastifyError, FastifyReply } from "fastify";
import { abortedWith } from "../../http/abort.js";
import { isJson, keyFor, longForm } from "../../http/definition.js";
import { Refusal } from "../../http/request/check.js";
import { isData, kindOf } from "../../http/response/content.js";
import { headersOn, restoreHeaders } from "../../http/response/headers.js";
import { toJson } from "../../http/response/json.js";
import { type GivenAnswer, type Outgoing, responder, send } from "../../http/response/respond.js";
import type { Route } from "../../http/route.js";
import { essenceOf } from "../../support/content-type.js";
import { classOf, type Dict } from "../../support/dict.js";
import { andThen, type Eventually, isPromise, latest } from "../../support/lazy.js";
import { FastifyExchange } from "./exchange.js";

export type Done = (error?: Error) => void;

/** Hooks that call back cost no promise. */
export function settle<T>(work: () => Eventually<T>, succeed: (result: T) => void, done: Done): void {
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

/** Marks a reply whose `send` strips the answers of error handlers already. */
const IS_WATCHED = Symbol("is watched");

type WatchedReply = FastifyReply & { [IS_WATCHED]?: true };

/** Replaces `send` on this one reply, so that everything that the handler sends is checked first. */
export function checkAnswers(route: Route, reply: WatchedReply, exchange: FastifyExchange): void {
  const checker = new AnswerChecker(route, reply, exchange);
  reply.send = checker.send.bind(checker);
  reply[IS_WATCHED] = true;
}

/** Stands between one handler and Fastify's own `reply.send`. */
class AnswerChecker {
  readonly #route: Route;
  readonly #reply: FastifyReply;
  readonly #exchange: FastifyExchange;
  readonly #sendAsItIs: FastifyReply["send"];
  readonly #headersBefore: Dict;
  readonly #restoreCookies: (() => void) | undefined;
  /** True while an answer is being checked, or an error handler is at work. A second answer is then ignored. */
  #isBusy = false;

  constructor(route: Route, reply: FastifyReply, exchange: FastifyExchange) {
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
    // Fastify also sends an empty answer for an async handler that ends before an async check does.
    if (this.#isBusy) return reply;
    if (aborted) this.#checkAndSend(body, aborted);
    else if (body instanceof Error) this.#passError(body);
    else if (isLeftToFastify(route, body) || isWrittenOut(body, reply)) this.#sendAsItIs.call(reply, body);
    else this.#checkAndSend(body, undefined);
    return reply;
  }

  #checkAndSend(body: unknown, aborted: GivenAnswer | undefined): void {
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
    // A stream's source may abort before its first item.
    if (mayAbort && abortedWith(error)) this.send(error);
    else {
      this.#reply.code(500);
      this.#passError(error instanceof Error ? error : new Error("A check of the response failed.", { cause: error }));
    }
  }

  /** The handler may still answer while an async error handler runs, so the error handler gets a `send` of its own. */
  #passError(error: Error): void {
    this.#isBusy = true;
    const sendForError = errorSender(this.#route, this.#sendAsItIs);
    const get = (reply: object, key: PropertyKey, self: object): unknown =>
      key === "send" ? sendForError : Reflect.get(reply, key, self);
    this.#sendAsItIs.call(new Proxy(this.#reply, { get }), error);
  }
}

/** Strips the error handler's answer to an error that came before the handler, such as that of a hook or of `verify`. */
export function stripErrorAnswers(route: Route, reply: WatchedReply): void {
  if (reply[IS_WATCHED]) return;
  reply.send = errorSender(route, reply.send);
  reply[IS_WATCHED] = true;
}

/**
 * Makes the `reply.send` of an error handler. It strips a body that fits the declared response of its status, as
 * Fastify's own schema would. It sends any other body as it is, since a second error would only hide the first.
 */
function errorSender(route: Route, sendAsItIs: FastifyReply["send"]): FastifyReply["send"] {
  if (route.settings.checkResponses === false) return sendAsItIs;
  let isChecking = false;
  return function (this: FastifyReply, body?: unknown): FastifyReply {
    // Fastify also sends an empty answer for an async error handler that ends before an async check does.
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

/** Only the body is checked: a declared header that the error handler leaves out must not keep it from being stripped. */
function strippedPayload({ declared: { responses }, reader }: Route, reply: FastifyReply, body: unknown): unknown {
  const status = reply.statusCode;
  const type = reply.getHeader("content-type") as string | undefined;
  const response = { ...longForm(responses[keyFor(responses, status) ?? ""]), headers: undefined };
  const respond = responder({ default: response }, true, reader);
  return andThen(respond({ status, body, headers: { "content-type": type } }), (answer) =>
    answer.checked ? payloadOf({ ...answer, type: type ?? answer.type }, new FastifyExchange(reply)) : body,
  );
}

/** Fastify refuses some bodies before any hook could. Those get the documented answer, and all else goes on. */
export async function refuseBody(route: Route, error: FastifyError, reply: FastifyReply): Promise<unknown> {
  const exchange = new FastifyExchange(reply, error);
  const result = await route.check(exchange);
  if (!(result instanceof Refusal)) throw error;
  return reply.send(await payloadOf(await route.refuse(exchange, result), exchange));
}

/** For what is aborted before the checks, as in a hook of the app's. */
export async function sendAbort(route: Route, aborted: GivenAnswer, reply: FastifyReply): Promise<unknown> {
  const exchange = new FastifyExchange(reply);
  try {
    return reply.send(await payloadOf(await route.answerAbort(exchange, aborted), exchange));
  } catch (error) {
    stripErrorAnswers(route, reply);
    throw error;
  }
}

/** Sets the head of the reply, and gives what Fastify can send. JSON stays a value, for `preSerialization` hooks. */
export function payloadOf(answer: Outgoing, exchange: FastifyExchange): unknown {
  const { status, headers, type = "", body, isJson, checked } = answer;
  const { reply } = exchange;
  if (!isJson) return send(exchange, answer);
  // Where no Zod schema has stripped the body, Fastify's own response schema and serializer stay on.
  const isOurs = checked === "all" || (checked === "part" && !reply.request.routeOptions.schema?.response);
  if (isOurs || typeof body === "string") reply.serializer(toJson);
  send(exchange, { status, headers, type: withCharset(type), body: undefined });
  return body;
}

/** Fastify looks each type up in a cache, which is quick only for a string that it has met before. */
const withCharset = latest((type: string) => (type.includes(";") ? type : `${type}; charset=utf-8`));

/** With no check of responses, Fastify sends what it can. It knows no stream of items, and makes `{}` of a Blob. */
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

const SYMBOLS = new Map<string, symbol>();

/** A key that Fastify or a plugin keeps to itself. What uses one must work without it. */
function privateKey(reply: FastifyReply, name: string): symbol | undefined {
  const key = SYMBOLS.get(name) ?? Object.getOwnPropertySymbols(reply).find(({ description }) => description === name);
  if (key && !SYMBOLS.has(name)) SYMBOLS.set(name, key);
  return key;
}

/** @fastify/cookie holds cookies back until the reply is sent, so restoring the headers would miss them. */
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
