// Turns an `abort` into a response that agrees with the document.
import { type Dict, isDict } from "../support/dict.js";
import { andThen, type Eventually } from "../support/lazy.js";
import { fitter } from "../zod/read/fits.js";
import { isZodSchema, type Reader } from "../zod/read/node.js";
import type { Aborted } from "./abort.js";
import { type Declared, describesBody, isJson, keyFor, longForm, mediaOf } from "./definition.js";
import { builtInErrorsOf, type MakeProblem, problemTypeOf, sentAs } from "./errors.js";
import type { Exchange } from "./exchange.js";
import { headersOn } from "./response/headers.js";
import { toJson } from "./response/json.js";
import { type Outgoing, type Respond, responder } from "./response/respond.js";
import type { RouteSettings } from "./types.js";

/** The members of a `Route` that an `abort` needs. */
interface AbortedRoute {
  readonly declared: Declared;
  readonly settings: RouteSettings;
  readonly reader: Reader;
  readonly respond: Respond;
  readonly makeProblem: MakeProblem;
}

/** These headers describe the response that the `abort` has replaced. */
const CONTENT_HEADER = /^(?:content-(?:type|length|encoding|disposition|range)|etag|last-modified)$/;

/** `route()` sends these by itself, so the document shows them as a problem, with no required header. */
const BUILT_IN_STATUSES = [400, 401, 403, 413, 415];

const NO_CONTENT_STATUSES = [204, 205, 304];

/** An `abort` with a body is sent like a returned response. One with no body is sent as a problem. */
export function abortResponse(route: AbortedRoute, aborted: Aborted, exchange: Exchange): Eventually<Outgoing> {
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

  const isVoid = media.length === 0 && isZodSchema(response.schema) && !isBuiltIn;
  // The app's own `errors` would not fit those of a problem, and must not be lost.
  const joinsProblem = isListed && !describesBody(given) && (body as Dict | undefined)?.errors === undefined;
  const isProblem = body === undefined ? !isVoid && !NO_CONTENT_STATUSES.includes(status) : joinsProblem;
  if (!isProblem)
    return (aborted.responses ? responder(responses, isChecked, reader) : route.respond)(aborted, exchange);

  return andThen(
    problemFor(route, aborted, isListed && (listedAs === 400 || listedAs === 415), exchange),
    (problem) => {
      // If the problem fits a response that the route declares, the document shows it under that media type.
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

/** The document shows only a problem for a status that `route()` has listed by itself, so a body becomes part of one. */
function problemFor(route: AbortedRoute, { status, body }: Aborted, needsErrors: boolean, exchange: Exchange) {
  const {
    settings: { problem },
    reader,
  } = route;
  if (body !== undefined && problem && fitter("output")(reader.read(problem.schema), body)) {
    const response = { content: { [problemTypeOf(problem)]: problem.schema } };
    return responder({ default: response }, true, reader)({ status, body });
  }
  // The default schema of a 400 and a 415 requires `errors`.
  const errors = needsErrors && !problem ? [] : undefined;
  return route.makeProblem(exchange, status, errors, body === undefined ? undefined : membersOf(body));
}

/** RFC 9457 lets a problem have further members, and keeps `detail` for an explanation. */
function membersOf(body: unknown): Dict {
  const json: unknown = JSON.parse(toJson(body));
  return isDict(json) ? json : { detail: json };
}
