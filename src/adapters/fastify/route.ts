import type { FastifyError, FastifyReply, FastifyRequest, onSendHookHandler } from "fastify";
import { abortedWith } from "../../http/abort.js";
import { authScheme as anyAuthScheme } from "../../http/auth.js";
import { guardsIn, refuse } from "../../http/definition.js";
import { mark, Route, routeWithFor } from "../../http/route.js";
import type { AuthSchemeFunction, RouteSettings } from "../../http/types.js";
import type { ZodSchema } from "../../openapi/schema-types.js";
import { type Dict, isDict } from "../../support/dict.js";
import { parserErrorOf } from "./exchange.js";
import { hooksOf } from "./hooks.js";
import { refuseBody, sendAbort, stripErrorResponses } from "./reply.js";
import type { RouteGroup } from "./types.js";

type ErrorHandler = (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => unknown;

/** Matches the codes of the errors that Fastify and @fastify/multipart throw when a body exceeds a limit. */
const TOO_LARGE = /^FST_(?:ERR_CTP_BODY_TOO_LARGE|REQ_FILE_TOO_LARGE|\w+S_LIMIT)$/;

export const MISPLACED_AUTH =
  '"auth" stands among Fastify\'s options, where it protects nothing. Move it into the definition: route({ auth, … }).';

/** The key of a route's options under which the plugin finds the hooks of `route()`. */
export const OWN_HOOKS = "~zod-apispec hooks";

/**
 * Makes an `onSend` hook that adds `WWW-Authenticate` to every 401 that lacks it, whether a handler, a hook or an error
 * handler has sent the response.
 */
function challenger(challenge: string): onSendHookHandler {
  return (_request, reply, _payload, done) => {
    if (reply.statusCode === 401 && !reply.hasHeader("www-authenticate")) reply.header("www-authenticate", challenge);
    done();
  };
}

function optionsOf(route: Route, given: Dict): Dict {
  const hooks = hooksOf(route);
  // The hooks are also kept under `OWN_HOOKS`, since a tracing library may wrap every hook before FastifyPlugin sees
  // the options.
  const marks = mark({ [OWN_HOOKS]: hooks }, route);
  const options: Dict = { ...given, config: { ...(given.config as object) }, ...marks };
  // The `preValidation` hook carries the definition too, in case the app copies only the hooks into its own options.
  Object.assign(hooks.preValidation, marks);
  // Our hooks run last. The app's hooks then see the original request, and a response that they send is not validated.
  for (const [name, hook] of Object.entries(hooks)) options[name] = [given[name] ?? [], hook].flat();
  const { auth } = route.declared;
  if (auth) options.onSend = [given.onSend ?? [], challenger(auth.challenge)].flat();
  const own = given.errorHandler as ErrorHandler | undefined;
  // If this error handler rejects, Fastify passes the error on to the app's error handler.
  options.errorHandler = function (this: unknown, ...[error, request, reply]: Parameters<ErrorHandler>): unknown {
    const { declared, settings } = route;
    const isUnread = parserErrorOf(error, request) !== undefined;
    if (isUnread && declared.body) return refuseBody(route, error, reply);
    const isProblem = settings.problem && (isUnread || TOO_LARGE.test(error?.code));
    const aborted = isProblem ? { status: error.statusCode ?? 413 } : abortedWith(error);
    if (aborted) return sendAbort(route, aborted, reply);
    stripErrorResponses(route, reply);
    return own ? own.call(this, error, request, reply) : Promise.reject(error);
  };
  return options;
}

/**
 * Returns a `route` function with other settings, such as your own form of error responses.
 *
 * @example
 * const route = routeWith({ invalid: { status: 422, schema: Errors, body: (errors) => ({ errors }) } });
 */
export const routeWith: <S extends ZodSchema = ZodSchema, P extends ZodSchema = ZodSchema>(
  settings?: RouteSettings<S, P, FastifyRequest>,
) => RouteGroup = /* @__PURE__ */ routeWithFor((definition, scope, options = {}) => {
  if (!isDict(options))
    refuse("the second argument holds Fastify's route options. Write app.get(url, route(definition), handler).");
  if (guardsIn(options.auth).some(Boolean)) refuse(MISPLACED_AUTH);
  return optionsOf(new Route(definition, scope, true), options);
});

/**
 * Makes the options of a Fastify route whose requests and responses are validated. Pass your own options and hooks as
 * the second argument.
 *
 * @example
 * app.get("/pets/:id", route({ params: z.object({ id: z.int() }), responses: { 200: Pet } }), async (request) => {
 *   return pets[request.params.id];
 * });
 */
export const route: RouteGroup = /* @__PURE__ */ routeWith();

/**
 * Declares a way to authenticate, for a definition's `auth`. `verify` returns the principal, which the handler reads as
 * `request.principal`. If it returns `undefined`, `null` or `false`, the client gets a 401.
 *
 * @example
 * const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token) => users.byToken(token));
 */
export const authScheme = anyAuthScheme as AuthSchemeFunction<FastifyRequest>;
