// `abort` ends a request by throwing an error that carries the response to send.
import { reasonPhrase } from "../openapi/status.js";
import { type Dict, isDict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { isStatus } from "./definition.js";
import type { HandlerResponse } from "./response/respond.js";

/**
 * The key under which the error of `abort` holds its response. It is a global symbol, because an app may load both the
 * ESM and the CommonJS build.
 */
const ANSWER = Symbol.for("zod-apispec.abort");

/**
 * Ends a request with this response, from any depth. If the route declares the status, `route()` validates and strips
 * the body as it does a returned one. With no body, it sends `{ title, status }`. Outside `route()`, this throws an
 * `Error` with that `status`.
 *
 * @example
 * const pet = (await find(id)) ?? abort(404, { title: "No such pet" });
 */
export function abort(status: number, body?: unknown, headers?: Record<string, unknown>): never {
  if (!isStatus(status)) throw new APISpecError(`abort(): ${status} is no HTTP status. Write abort(404), or another.`);
  throw abortFrom({ status, body, headers });
}

/** The response that a call of `abort` asks for. */
export interface Aborted extends HandlerResponse {
  /**
   * Set if `abort` was called by a step, which is a function passed to `group.use`. The body is then validated against
   * these responses, in which those of `route.group` win over the route's own.
   */
  responses?: Dict;
}

/** Makes the error that `abort` throws. */
export function abortFrom(answer: Aborted): Error {
  const { status, headers } = answer;
  const error = Object.assign(new Error(reasonPhrase(String(status))), { status, statusCode: status, headers });
  // Hono's default error handler ignores `status`, but calls `getResponse`.
  const getResponse = (): Response =>
    new Response(status < 400 ? null : error.message, { status, headers: headers as Record<string, string> });
  // The response is not enumerable, because its body is not stripped yet, and an error handler may send the error's
  // fields.
  return Object.defineProperties(error, { [ANSWER]: { value: answer }, getResponse: { value: getResponse } });
}

/** Returns the response that `abort` has attached to this error, or `undefined` for any other error. */
export function abortedWith(error: unknown): Aborted | undefined {
  return (error as { [ANSWER]?: Aborted } | null | undefined)?.[ANSWER];
}

/**
 * Says whether `abort` has thrown this error. An adapter needs this if its framework catches a handler's errors itself,
 * as Hono does.
 */
export const isAbort = (error: unknown): boolean => abortedWith(error) !== undefined;

/**
 * Wraps a thrown value that is not an object in an error. Express would go on to the next route if "route" were thrown.
 */
export function asError(thrown: unknown, thrower: string): object {
  if (typeof thrown === "object" && thrown !== null) return thrown;
  return new APISpecError(`${thrower} has thrown a value that is not an Error. Throw an Error, or call abort().`, {
    cause: thrown,
  });
}

const RESPONSE_KEY = /^(?:status|body|headers|message|error|title)$/;

/**
 * Recognises an object such as `{ status: 403 }`. A handler refuses a request by returning such an object. If `verify`
 * or a function passed to `group.use` returned it, it would be taken for the user or for data for the handler, and the
 * client would be let in.
 */
export function looksLikeErrorResponse(value: unknown): boolean {
  if (!isDict(value) || typeof value.status !== "number") return false;
  return value.status >= 300 && isStatus(value.status) && Object.keys(value).every((key) => RESPONSE_KEY.test(key));
}
