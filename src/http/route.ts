// One route, with no framework in it. `serve` is the whole way from a request to its response.
import type { ZodSchema } from "../openapi/schema-types.js";
import { classOf, type Dict, isDict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { adopt, andThen, type Eventually, once, orElse } from "../support/lazy.js";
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
import { type Parts, Refusal, requestCheck } from "./request/check.js";
import { headersOn, restoreHeaders } from "./response/headers.js";
import { invalidResponse } from "./response/misfit.js";
import { type GivenAnswer, type Outgoing, type Respond, send } from "./response/respond.js";
import { handlerResponder, runSteps } from "./steps.js";
import type { CodedFault, RouteSettings } from "./types.js";

/** What `route()` was given. Nothing is worked out before the first request, so a thousand routes start at once. */
export class Route {
  readonly declared: Declared;
  readonly settings: RouteSettings;
  /** It is checked, but left out of the document. */
  readonly hidden: boolean;
  /** It was made with a handler, `route(definition, handler)`, so no later route of the app gets its requests. */
  readonly hasHandler: boolean;
  readonly reader = new Reader();
  readonly respond: Respond;
  readonly makeProblem: MakeProblem;
  /** Is one of its responses a stream of items? */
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

  /** Authenticates, checks the request, runs the steps, calls the handler, and checks and sends what that answers. */
  serve(exchange: Exchange, callHandler: (parts: Parts) => unknown): unknown {
    const { auth } = this.declared;
    if (auth) exchange.beforeHeaders?.((status) => this.#challenge(exchange, status));
    let before: Dict | undefined;
    const answer = (make: () => Eventually<Outgoing>): unknown =>
      orElse(
        () => andThen(make(), (outgoing) => send(exchange, outgoing)),
        (error) => {
          if (before) restoreHeaders(exchange, before);
          throw error;
        },
      );
    const finish = (result: unknown): unknown => {
      if (!this.hasHandler || !isAnswer(result)) return auth ? withChallenge(result, auth.challenge) : result;
      this.#challenge(exchange, result.status);
      return answer(() => this.respond(result, exchange));
    };
    const handle = (parts: Parts | Refusal): unknown => {
      if (parts instanceof Refusal) return answer(() => this.refuse(exchange, parts));
      if (this.hasHandler) before = headersOn(exchange);
      return andThen(adopt(callHandler(parts)), finish);
    };
    return orElse(
      () => andThen(this.authenticate(exchange), (known) => andThen(this.admit(exchange, known), handle)),
      (error) => {
        const aborted = abortedWith(error);
        if (aborted) return answer(() => this.answerAbort(exchange, aborted));
        this.#challenge(exchange, (error as Dict | undefined)?.status);
        throw error;
      },
    );
  }

  /** Gives the principal, or nothing where the route has no `auth`. A client that is refused is an `abort`. */
  authenticate(exchange: Exchange): Promise<Pick<Parts, "principal">> | undefined {
    return this.declared.auth?.authenticate(exchange).then((principal) => ({ principal }));
  }

  check(exchange: Exchange): Eventually<Parts | Refusal> {
    return this.#requestCheck()(exchange);
  }

  /** Checks an authenticated request and runs the steps. The result is what the handler gets, or else a 400 or 415. */
  admit(exchange: Exchange, known: Pick<Parts, "principal"> | undefined): Eventually<Parts | Refusal> {
    const { steps } = this.declared;
    if (!known && steps.length === 0) return this.check(exchange);
    return andThen(this.check(exchange), (checked): Eventually<Parts | Refusal> => {
      if (checked instanceof Refusal) return checked;
      const parts = Object.assign(checked, known);
      return steps.length > 0 ? runSteps(steps, parts, exchange) : parts;
    });
  }

  refuse(exchange: Exchange, { status, faults }: Refusal): Eventually<Outgoing> {
    const { whyNoParams } = exchange;
    if (whyNoParams && faults.some((fault) => fault.in === "path")) throw new APISpecError(whyNoParams);
    return andThen(this.makeProblem(exchange, status, faults), (problem) => ({ ...problem, headers: [] }));
  }

  answerAbort(exchange: Exchange, aborted: Aborted): Eventually<Outgoing> {
    this.#challenge(exchange, aborted.status);
    return abortResponse(this, aborted, exchange);
  }

  /** RFC 9110 demands a `WWW-Authenticate` header on every 401. */
  #challenge(exchange: Exchange, status: unknown): void {
    if (status === 401) this.declared.auth?.addChallenge(exchange);
  }
}

/** Adds the challenge to a 401 `Response` that a handler has made itself. */
function withChallenge(result: unknown, challenge: string): unknown {
  if (classOf(result) !== "Response") return result;
  const response = result as Response;
  if (response.status !== 401 || response.headers.has("www-authenticate")) return response;
  try {
    response.headers.set("www-authenticate", challenge);
    return response;
  } catch {
    // The headers of a response from `fetch` cannot be changed.
    return withChallenge(new Response(response.body, response), challenge);
  }
}

/** Is this `{ status, body?, headers? }`? Data that a handler returns in place of that would never be sent. */
function isAnswer(result: unknown): result is GivenAnswer {
  const { status, arrayBuffer } = (result ?? {}) as Dict;
  // A `Response` has a status too.
  if (typeof status === "number") return arrayBuffer === undefined;
  if (!isDict(result) && !Array.isArray(result)) return false;
  throw invalidResponse("A handler in route() returned data with no status. Return { status: 200, body }.", "status");
}

// Not a symbol, since what wraps each handler, such as express-async-errors, copies only the string keys.
const ROUTE = "~zod-apispec";

/** Lets a framework's plugin find the route on what `route()` returns. It is enumerable, and survives a copy. */
export function mark<T extends object>(target: T, route: Route | { hidden: true }): T {
  return Object.assign(target, { [ROUTE]: route });
}

export function routeOf(marked: unknown): Route | undefined {
  return (marked as { [ROUTE]?: Route } | null | undefined)?.[ROUTE];
}

/** What a route function gives each of its routes. */
export interface Scope {
  readonly settings: RouteSettings;
  readonly layers: Layers;
}

/** What an adapter may add to `routeWith` and to what that gives. */
export interface RouteWithOptions {
  /** Further settings, with their defaults. With a `bodyLimit`, the document lists the 413. */
  defaults?: Record<string, unknown>;
  /** Further members of each route function. `refuse` answers a request in the form that the settings ask for. */
  members?(refuse: (exchange: Exchange, status: number, errors?: CodedFault[]) => unknown): object;
}

/** Gives a `routeWith`. `make` is given each definition, and the second argument of `route()`. */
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
      // A middleware would refuse through its further arguments, and what it returns would let the client in.
      if (step.length > 1)
        refuse("a step of use() has one parameter, and is no middleware. To refuse a request, call abort().");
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
 * Checks a request, and answers a faulty one. A good one's parts go to `callHandler`. If that returns
 * `{ status, body, headers }`, it is checked and sent. Anything else is returned, and an error is thrown.
 */
export type Serve = (exchange: Exchange, callHandler: (valid: Parts) => unknown) => unknown;

/**
 * Makes a framework's `routeWith`, whose call with no settings is its `route`. `makeMiddleware` runs once for each
 * route, and gives what the framework calls for each request.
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
