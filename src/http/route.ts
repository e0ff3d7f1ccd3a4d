// A route, independent of any framework. `Route.serve` takes a request all the way to its response.
import type { ZodSchema } from "../openapi/schema-types.js";
import { classOf, type Dict, isDict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { adopt, andThen, isPromise, type MaybePromise, once, orElse } from "../support/lazy.js";
import { Reader } from "../zod/read/node.js";
import { type Aborted, abortedWith } from "./abort.js";
import { abortResponse } from "./abort-response.js";
import {
  checkGroup,
  checkSettings,
  type Declared,
  declare,
  type Layers,
  longForm,
  mediaOf,
  refuse,
  type StepFunction,
} from "./definition.js";
import { type MakeProblem, problemMaker } from "./errors.js";
import type { Exchange } from "./exchange.js";
import { InvalidRequest, type Parts, requestCheck } from "./request/check.js";
import { handlerResponder } from "./response/group-fallback.js";
import { headersOn, restoreHeaders } from "./response/headers.js";
import { invalidResponse } from "./response/mismatch.js";
import { type HandlerResponse, type Respond, send, type ValidResponse } from "./response/respond.js";
import { runSteps } from "./steps.js";
import type { CodedFault, RouteSettings } from "./types.js";

/**
 * The result of one `route()` call. Validators are built at the first request, so an app with many routes starts
 * quickly.
 */
export class Route {
  readonly declared: Declared;
  readonly settings: RouteSettings;
  /** True if the route is validated, but left out of the document. */
  readonly hidden: boolean;
  /**
   * True if `route()` was given a handler. Such a route ends the request, so no later route of the app can receive it.
   */
  readonly hasHandler: boolean;
  readonly reader = new Reader();
  readonly respond: Respond;
  readonly makeProblem: MakeProblem;
  /** Says whether any of the route's responses is a stream of items, such as `sse()`. */
  readonly hasItems = once(() =>
    Object.values(this.declared.responses).some((response) =>
      mediaOf(longForm(response), "output", this.reader).some(({ itemSchema }) => itemSchema),
    ),
  );
  readonly #requestCheck = once(() => requestCheck(this.declared, this.reader));

  constructor(definition: unknown, { layers, settings }: Scope, hasHandler: boolean) {
    this.declared = declare(definition, layers, this.reader);
    this.settings = settings;
    this.hidden = this.declared.definition.hidden === true;
    this.hasHandler = hasHandler;
    this.respond = handlerResponder(this.declared, settings.checkResponses !== false, this.reader);
    this.makeProblem = problemMaker(settings, this.reader);
  }

  /** Serves one request from start to finish. The result is a promise only if something on the way was asynchronous. */
  serve(exchange: Exchange, handler: (parts: Parts) => unknown): unknown {
    const call: Call = { route: this, exchange, handler, headersBefore: undefined };
    try {
      const principal = authenticate(call);
      const parts = andThen(principal, validateAndRunSteps, call);
      const result = andThen(parts, callHandler, call);
      const sent = andThen(result, sendResult, call);
      return isPromise(sent) ? sent.catch((error) => handleError(error, call)) : sent;
    } catch (error) {
      return handleError(error, call);
    }
  }

  check(exchange: Exchange): MaybePromise<Parts | InvalidRequest> {
    return this.#requestCheck()(exchange);
  }

  /**
   * Validates an authenticated request, and runs the functions that were passed to `group.use`. Returns the handler's
   * input, or why the request is invalid.
   */
  admit(exchange: Exchange, principal: unknown): MaybePromise<Parts | InvalidRequest> {
    const { auth, steps } = this.declared;
    const checked = this.check(exchange);
    if (!auth && steps.length === 0) return checked;
    return andThen(checked, (parts): MaybePromise<Parts | InvalidRequest> => {
      if (parts instanceof InvalidRequest) return parts;
      if (auth) parts.principal = principal;
      return steps.length > 0 ? runSteps(steps, parts, exchange) : parts;
    });
  }

  refuse(exchange: Exchange, { status, errors }: InvalidRequest): MaybePromise<ValidResponse> {
    const { whyNoParams } = exchange;
    if (whyNoParams && errors.some((error) => error.in === "path")) throw new APISpecError(whyNoParams);
    return andThen(this.makeProblem(exchange, status, errors), (problem) => ({ ...problem, headers: [] }));
  }

  answerAbort(exchange: Exchange, aborted: Aborted): MaybePromise<ValidResponse> {
    challenge(this, exchange, aborted.status);
    return abortResponse(this, aborted, exchange);
  }
}

/** The state of one request in `serve`, which passes it to the functions below in their order. */
interface Call {
  readonly route: Route;
  readonly exchange: Exchange;
  readonly handler: (parts: Parts) => unknown;
  /** The response's headers before the handler ran. They are restored if the handler's response cannot be sent. */
  headersBefore: Dict | undefined;
}

/** Resolves to the principal, or throws an `abort` for a client that is refused. */
function authenticate({ route, exchange }: Call): Promise<unknown> | undefined {
  const { auth } = route.declared;
  if (auth) exchange.beforeHeaders?.((status) => challenge(route, exchange, status));
  return auth?.authenticate(exchange);
}

function validateAndRunSteps(principal: unknown, { route, exchange }: Call): MaybePromise<Parts | InvalidRequest> {
  return route.admit(exchange, principal);
}

/** Calls the handler, unless the request is invalid. In that case the errors are returned, for `sendResult` to send. */
function callHandler(parts: Parts | InvalidRequest, call: Call): unknown {
  if (parts instanceof InvalidRequest) return parts;
  if (call.route.hasHandler) call.headersBefore = headersOn(call.exchange);
  return adopt(call.handler(parts));
}

/**
 * Validates and sends the handler's `{ status, body }`. Any other result, such as a `Response`, goes to the framework.
 */
function sendResult(result: unknown, call: Call): unknown {
  const { route, exchange } = call;
  if (result instanceof InvalidRequest) return sendOrRestore(call, () => route.refuse(exchange, result));
  if (!route.hasHandler || !isAnswer(result)) return withChallenge(result, route.declared.auth?.challenge);
  challenge(route, exchange, result.status);
  return sendOrRestore(call, () => route.respond(result, exchange));
}

/** Sends the response of an `abort`. Any other error is thrown again, for the framework's error handler. */
function handleError(error: unknown, call: Call): unknown {
  const { route, exchange } = call;
  const aborted = abortedWith(error);
  if (aborted) return sendOrRestore(call, () => route.answerAbort(exchange, aborted));
  challenge(route, exchange, (error as Dict | undefined)?.status);
  throw error;
}

/**
 * Sends a response. If that fails, the handler's headers are removed, so that they do not appear on the error response.
 */
function sendOrRestore({ exchange, headersBefore }: Call, respond: () => MaybePromise<ValidResponse>): unknown {
  return orElse(
    () => andThen(respond(), (outgoing) => send(exchange, outgoing)),
    (error) => {
      if (headersBefore) restoreHeaders(exchange, headersBefore);
      throw error;
    },
  );
}

/** RFC 9110 demands a `WWW-Authenticate` header on every 401. */
function challenge({ declared }: Route, exchange: Exchange, status: unknown): void {
  if (status === 401) declared.auth?.addChallenge(exchange);
}

/** Adds the `WWW-Authenticate` header to a 401 `Response` that a handler has made itself. */
function withChallenge(result: unknown, header: string | undefined): unknown {
  if (!header || classOf(result) !== "Response") return result;
  const response = result as Response;
  if (response.status !== 401 || response.headers.has("www-authenticate")) return response;
  try {
    response.headers.set("www-authenticate", header);
    return response;
  } catch {
    // The headers of a response from `fetch` are immutable, so the header is set on a copy.
    return withChallenge(new Response(response.body, response), header);
  }
}

/**
 * Says whether a handler returned `{ status, body?, headers? }`. It throws for bare data, which would never be sent.
 */
function isAnswer(result: unknown): result is HandlerResponse {
  const { status, arrayBuffer } = (result ?? {}) as Dict;
  // A `Response` has a status too, and is told apart by its `arrayBuffer` method.
  if (typeof status === "number") return arrayBuffer === undefined;
  if (!isDict(result) && !Array.isArray(result)) return false;
  throw invalidResponse("A handler in route() returned data with no status. Return { status: 200, body }.", "status");
}

// The key under which the result of `route()` holds its `Route`. It is a string and not a symbol, because wrappers such
// as express-async-errors copy only a handler's string keys.
const ROUTE = "~zod-apispec";

/**
 * Attaches the route to what `route()` returns, so that a plugin can find it. The property survives `Object.assign`.
 */
export function mark<T extends object>(target: T, route: Route | { hidden: true }): T {
  return Object.assign(target, { [ROUTE]: route });
}

export function routeOf(marked: unknown): Route | undefined {
  return (marked as { [ROUTE]?: Route } | null | undefined)?.[ROUTE];
}

/** What a `route` function applies to each route that it makes: the arguments of `routeWith`, `group` and `use`. */
export interface Scope {
  readonly settings: RouteSettings;
  readonly layers: Layers;
}

/** The second argument of `createRouteWith`, with which an adapter extends `routeWith` and `route`. */
export interface RouteWithOptions {
  /**
   * Extra settings for `routeWith`, with their default values. If one is named `bodyLimit`, the document lists a 413.
   */
  defaults?: Record<string, unknown>;
  /**
   * Returns extra properties for each `route` function, such as Express's `errorHandler`. They can call `refuse` to
   * send an error response in the form that the app's settings ask for.
   */
  members?(refuse: (exchange: Exchange, status: number, errors?: CodedFault[]) => unknown): object;
}

/** Builds a `routeWith` function. Each call of `route(definition, second)` is passed on to `make`. */
export function routeWithFor<RouteFunction>(
  make: (definition: unknown, scope: Scope, second: unknown) => object,
  { defaults = {}, members }: RouteWithOptions = {},
): (settings?: RouteSettings) => RouteFunction {
  const routeFunction = (scope: Scope): RouteFunction => {
    const route = (definition: unknown, second: unknown): object => make(definition, scope, second);
    const group = (shared: unknown): RouteFunction => {
      checkGroup(shared, scope.layers);
      return routeFunction({ ...scope, layers: [...scope.layers, shared] });
    };
    const use = (step: StepFunction, ...more: unknown[]): RouteFunction => {
      if (typeof step !== "function" || more.length > 0)
        refuse("use() takes one function, as in use(({ params }) => ({ id: params.id })). Chain calls for more.");
      // A middleware refuses a request through `res` or `next`. A function passed to `use` gets neither, so a
      // middleware passed here by mistake could let the client in.
      if (step.length > 1)
        refuse("a step of use() has one parameter, and is not a middleware. To refuse a request, call abort().");
      return routeFunction({ ...scope, layers: [...scope.layers, step] });
    };
    const makeProblem = problemMaker(scope.settings, new Reader());
    const more = members?.((exchange, status, errors) =>
      andThen(makeProblem(exchange, status, errors), (problem) => send(exchange, { ...problem, headers: [] })),
    );
    return Object.assign(route, { group, use }, more) as RouteFunction;
  };
  return (settings = {}) => routeFunction({ settings: checkSettings(settings, defaults), layers: [] });
}

/**
 * Serves one request. An invalid request is answered with an error response, and a valid one is passed to
 * `callHandler`. If that returns `{ status, body, headers }`, the response is validated and sent. Any other result is
 * returned as it is, and any error is thrown.
 */
export type Serve = (exchange: Exchange, callHandler: (valid: Parts) => unknown) => unknown;

/**
 * Builds the `routeWith` function of a framework. Call the result with no settings to get the framework's `route`.
 * `makeMiddleware` runs once for each route, and returns the function that the framework calls for each request.
 *
 * @example
 * const routeWith = createRouteWith<RouteFunction, Handler>((serve, handler) => (ctx, next) =>
 *   serve(exchangeOf(ctx), (valid) => (handler ? handler(valid) : next())));
 */
export function createRouteWith<RouteFunction, Handler, Request = unknown>(
  makeMiddleware: (serve: Serve, handler: Handler | undefined, settings: Readonly<Record<string, unknown>>) => object,
  options?: RouteWithOptions,
): <S extends ZodSchema = ZodSchema, P extends ZodSchema = ZodSchema>(
  settings?: RouteSettings<S, P, Request>,
) => RouteFunction {
  return routeWithFor((definition, scope, handler) => {
    if (handler !== undefined && typeof handler !== "function")
      refuse("the second argument is the handler, a function.");
    const route = new Route(definition, scope, handler !== undefined);
    return mark(makeMiddleware(route.serve.bind(route), handler as Handler | undefined, { ...scope.settings }), route);
  }, options);
}
