// Turns an `abort` into a response that agrees with the document.
import { isJson } from "../support/content-type.js";
import { type Dict, isDict } from "../support/dict.js";
import { andThen, type MaybePromise } from "../support/lazy.js";
import { fitter } from "../zod/read/fits.js";
import { isZodSchema, type Reader } from "../zod/read/node.js";
import type { Aborted } from "./abort.js";
import { type Declared, describesBody, keyFor, longForm, mediaOf } from "./definition.js";
import { builtInErrorsOf, type MakeProblem, problemTypeOf, sentAs } from "./errors.js";
import type { Exchange } from "./exchange.js";
import { headersOn } from "./response/headers.js";
import { stringifyJson } from "./response/json.js";
import { type Respond, responder, type ValidResponse } from "./response/respond.js";
import type { RouteSettings } from "./types.js";

/** The members of a `Route` that an `abort` needs. */
interface AbortedRoute {
  readonly declared: Declared;
  readonly settings: RouteSettings;
  readonly reader: Reader;
  readonly respond: Respond;
  readonly makeProblem: MakeProblem;
}

/**
 * Headers that describe a body. They are removed, since the `abort` replaces the body that the handler meant to send.
 */
const CONTENT_HEADER = /^(?:content-(?:type|length|encoding|disposition|range)|etag|last-modified)$/;

/** `route()` can send these statuses by itself, so the document requires no header on them. */
const BUILT_IN_STATUSES = [400, 401, 403, 413, 415];

const NO_CONTENT_STATUSES = [204, 205, 304];

/**
 * Builds the response for a call of `abort`. A body is usually sent as if the handler had returned it. With no body,
 * the response is usually a "problem": the standard error body, which is `{ title, status }` by default.
 */
export function abortResponse(route: AbortedRoute, aborted: Aborted, exchange: Exchange): MaybePromise<ValidResponse> {
  const { declared, settings, reader } = route;
  const { status, body, headers, responses = declared.responses } = aborted;
  for (const name in headersOn(exchange)) if (CONTENT_HEADER.test(name)) exchange.setHeader(name, undefined);
  const given = responses[keyFor(responses, status) ?? ""];
  const response = longForm(given);
  const media = mediaOf(response, "output", reader);
  const isChecked = settings.checkResponses !== false;
  const isBuiltIn = BUILT_IN_STATUSES.includes(status);
  const listedAs = builtInErrorsOf(declared, settings, reader).find((each) => sentAs(each, settings) === status);
  const isListed = listedAs !== undefined && !(listedAs === 400 && settings.invalid?.schema);

  const isVoid = media.length === 0 && isZodSchema(response.schema) && listedAs === undefined;
  // A body with its own `errors` field is not merged into the standard error body (the "problem"), because there
  // `errors` must be a list of validation errors.
  const joinsProblem = isListed && !describesBody(given) && (body as Dict | undefined)?.errors === undefined;
  const isProblem = body === undefined ? !isVoid && !NO_CONTENT_STATUSES.includes(status) : joinsProblem;
  if (!isProblem)
    return (aborted.responses ? responder(responses, isChecked, reader) : route.respond)(aborted, exchange);

  return andThen(
    problemFor(route, aborted, isListed && (listedAs === 400 || listedAs === 415), exchange),
    (problem) => {
      // If the error body fits a JSON schema that the route declares for this status, it is sent in that schema's media
      // type, unless `problem.mediaType` is the documented one.
      const value = problem.isJson ? problem.body : JSON.parse(problem.body as string);
      const fitting = media.find(({ essence, node }) => isJson(essence) && node && fitter("output")(node, value));
      const type = (isListed && settings.problem?.mediaType) || (fitting?.type ?? problem.type);
      const respond = responder({ default: { headers: response.headers } }, isChecked && !isBuiltIn, reader);
      return andThen(respond({ status, headers }, exchange), (head) => ({
        ...head,
        ...problem,
        headers: head.headers,
        type,
      }));
    },
  );
}

/**
 * Builds the standard error body (the "problem") for an `abort`. A body that was passed to `abort` is merged into it,
 * because the document shows no other body for this status. A body that already fits the app's `problem.schema` is sent
 * by that schema instead.
 */
function problemFor(route: AbortedRoute, { status, body }: Aborted, needsErrors: boolean, exchange: Exchange) {
  const {
    settings: { problem },
    reader,
  } = route;
  if (body !== undefined && problem && fitter("output")(reader.read(problem.schema), body)) {
    const response = { content: { [problemTypeOf(problem)]: problem.schema } };
    return responder({ default: response }, true, reader)({ status, body });
  }
  // The documented default body of a 400 and a 415 requires the field `errors`, so an empty list is sent.
  const errors = needsErrors && !problem ? [] : undefined;
  return route.makeProblem(exchange, status, errors, body === undefined ? undefined : membersOf(body));
}

/**
 * Turns the body of an `abort` into extra fields of the standard error body. A body that is not an object becomes RFC
 * 9457's `detail`: "No such pet" gives `{ detail: "No such pet" }`.
 */
function membersOf(body: unknown): Dict {
  const json: unknown = JSON.parse(stringifyJson(body));
  return isDict(json) ? json : { detail: json };
}
