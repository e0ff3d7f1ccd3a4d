// The error responses that `route()` sends by itself. Each is an RFC 9457 problem, or has the app's own form.
import { reasonPhrase } from "../openapi/status.js";
import type { Dict } from "../support/dict.js";
import { adopt, andThen, type MaybePromise } from "../support/lazy.js";
import { JSON_TYPE } from "../zod/read/media-types.js";
import type { Reader } from "../zod/read/node.js";
import { type Declared, mediaOf } from "./definition.js";
import type { Exchange } from "./exchange.js";
import type { Content } from "./response/content.js";
import { responder } from "./response/respond.js";
import type { CodedFault, RequestProblem, RouteSettings } from "./types.js";

export const PROBLEM_TYPE = "application/problem+json";

/** Returns the media type of error responses, given the `problem` setting of `routeWith`. The default is JSON. */
export const problemTypeOf = ({ mediaType = JSON_TYPE }: { mediaType?: string }): string => mediaType;

/** Lists the error statuses that `route()` itself can send for this route. The document shows exactly these. */
export function builtInErrorsOf(
  { body, parameters, auth }: Declared,
  settings: RouteSettings,
  reader: Reader,
): BuiltInStatus[] {
  // Only the presence of media types matters here, which is the same for "input" and "output". "output" is quicker,
  // because "input" searches the whole schema for files.
  const media = body ? mediaOf(body, "output", reader) : [];
  const hasBody = media.length > 0 || body?.$ref !== undefined;
  const statuses: BuiltInStatus[] = [];
  if (parameters.length > 0 || hasBody) statuses.push(400);
  if (auth) statuses.push(401);
  if (auth?.schemes.some(({ scopes }) => scopes.length > 0)) statuses.push(403);
  // Without the `problem` or `bodyLimit` setting, the framework sends the 413 with a body of its own, so the 413 is not
  // documented.
  if (hasBody && (settings.problem || "bodyLimit" in settings)) statuses.push(413);
  if (media.length > 0 && !media.some(({ essence }) => essence === "*/*")) statuses.push(415);
  return statuses;
}

export type BuiltInStatus = 400 | 401 | 403 | 413 | 415;

/** Returns the status that a built-in error is really sent with: the `invalid` setting may replace the 400. */
export const sentAs = (status: number, { invalid }: RouteSettings): number =>
  (status === 400 && invalid?.status) || status;

/**
 * Builds an error response. `errors` lists what is invalid in the request, and `members` are extra fields for the body.
 */
export type MakeProblem = (
  exchange: Exchange,
  status: number,
  errors?: CodedFault[],
  members?: Dict,
) => MaybePromise<Content & { status: number }>;

export function problemMaker({ invalid, problem }: RouteSettings, reader: Reader): MakeProblem {
  const formOf = (response: unknown) => {
    const respond = responder({ default: response }, true, reader);
    return (status: number, made: unknown) => andThen(adopt(made), (body) => respond({ status, body }));
  };
  const asInvalid = formOf(invalid?.schema);
  const asProblem = formOf(problem?.mediaType ? { content: { [problem.mediaType]: problem.schema } } : problem?.schema);
  return (exchange, given, errors, members) => {
    const isInvalid = given === 400 && errors !== undefined;
    const status = (isInvalid && invalid?.status) || given;
    if (isInvalid && invalid?.body) return asInvalid(status, invalid.body(errors));
    const title = typeof members?.title === "string" ? members.title : (reasonPhrase(String(status)) ?? "");
    const listed = problem ? errors : errors?.map(({ code: _, ...error }) => error);
    const body = Object.assign({ title, status, ...(listed && { errors: listed }), ...members }, { title, status });
    if (problem) return asProblem(status, problem.body(body as RequestProblem, exchange.request));
    return { status, type: PROBLEM_TYPE, body: JSON.stringify(body) };
  };
}
