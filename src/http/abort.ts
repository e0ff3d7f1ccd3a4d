// An answer that is thrown.
import { reasonPhrase } from "../openapi/status.js";
import { type Dict, isDict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { isStatus } from "./definition.js";
import type { GivenAnswer } from "./response/respond.js";

/** Shared by the ESM and CommonJS copies of this package, which an app may mix. */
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

/** What `abort` was given. */
export interface Aborted extends GivenAnswer {
  /** The responses that a step's group declares. They apply to its `abort` in place of the route's own. */
  responses?: Dict;
}

/** Makes the error that `abort` throws. */
export function abortFrom(answer: Aborted): Error {
  const { status, headers } = answer;
  const error = Object.assign(new Error(reasonPhrase(String(status))), { status, statusCode: status, headers });
  // Hono's default error handler ignores `status`, but calls `getResponse`.
  const getResponse = (): Response =>
    new Response(status < 400 ? null : error.message, { status, headers: headers as Record<string, string> });
  // The answer is not enumerable, because its body is not stripped yet and an error handler may send the error's fields.
  return Object.defineProperties(error, { [ANSWER]: { value: answer }, getResponse: { value: getResponse } });
}

/** The answer that `abort` has thrown, or `undefined` for any other error. */
export function abortedWith(error: unknown): Aborted | undefined {
  return (error as { [ANSWER]?: Aborted } | null | undefined)?.[ANSWER];
}

/** Says whether `abort` has thrown this error. It is for an adapter whose framework catches errors before `serve` can. */
export const isAbort = (error: unknown): boolean => abortedWith(error) !== undefined;

/** Express goes on to the next route when "route" is thrown, so a thrown value that is no object becomes an error. */
export function asError(thrown: unknown, thrower: string): object {
  if (typeof thrown === "object" && thrown !== null) return thrown;
  return new APISpecError(`${thrower} has thrown something that is no Error.`, { cause: thrown });
}

const RESPONSE_KEY = /^(?:status|body|headers|message|error|title)$/;

/** A handler refuses a request with `return { status: 403 }`. From `verify` or a step, that would let the client in. */
export function looksLikeErrorResponse(value: unknown): boolean {
  if (!isDict(value) || typeof value.status !== "number") return false;
  return value.status >= 300 && isStatus(value.status) && Object.keys(value).every((key) => RESPONSE_KEY.test(key));
}
