// An answer that is thrown.
import { reasonPhrase } from "../openapi/status.js";
import { APISpecError } from "../support/errors.js";
import { isStatus } from "./definition.js";
import type { GivenAnswer } from "./response/respond.js";

/** Shared by the ESM and CommonJS copies of this package, which an app may mix. */
const ANSWER = Symbol.for("zod-apispec.abort");

/**
 * Ends a request with this answer, from any depth. `route()` checks and strips it as one that the handler returns.
 * With no body it is a problem, `{ title, status }`. Outside `route()` it is an `Error` with that `status`.
 *
 * @example
 * const pet = (await find(id)) ?? abort(404, { title: "No such pet" });
 */
export function abort(status: number, body?: unknown, headers?: Record<string, unknown>): never {
  if (!isStatus(status)) throw new APISpecError(`abort(): ${status} is no HTTP status. Write abort(404), or another.`);
  const error = Object.assign(new Error(reasonPhrase(String(status))), { status, statusCode: status, headers });
  // Hono's default error handler knows no `status`, but calls this.
  const getResponse = (): Response =>
    new Response(status < 400 ? null : error.message, { status, headers: headers as Record<string, string> });
  // Not enumerable: the body is not stripped yet, and an error handler may send the error's own fields.
  throw Object.defineProperties(error, {
    [ANSWER]: { value: { status, body, headers } },
    getResponse: { value: getResponse },
  });
}

/** The answer that `abort` has thrown. Nothing for any other error. */
export function abortedWith(error: unknown): GivenAnswer | undefined {
  return (error as { [ANSWER]?: GivenAnswer } | null | undefined)?.[ANSWER];
}

/** Has `abort` thrown this? For an adapter whose framework catches an error before `serve` can. */
export const isAbort = (error: unknown): boolean => abortedWith(error) !== undefined;
