// One route, with no framework in it. `serve` is the whole way from a request to its response.
import type { ZodSchema } from "../openapi/schema-types.js";
import { reasonPhrase } from "../openapi/status.js";
import { type Dict, isDict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { adopt, andThen, type Eventually, once, orElse } from "../support/lazy.js";
import { Reader } from "../zod/read/node.js";
import { checkSettings, type Declared, declare, refuse } from "./definition.js";
import type { Exchange } from "./exchange.js";
import { type Parts, Refusal, requestCheck } from "./request/check.js";
import { headersOn, restoreHeaders } from "./response/headers.js";
import { type GivenAnswer, type Outgoing, type Respond, responder, send } from "./response/respond.js";
import type { RouteDefinition, RouteSettings } from "./types.js";

export const PROBLEM_TYPE = "application/problem+json";

/** What `route()` was given. Nothing is worked out before the first request, so a thousand routes start at once. */
export class Route {
  readonly declared: Declared;
  readonly settings: RouteSettings;
  /** It is checked, but left out of the document. */
  readonly hidden: boolean;
  /** The Zod object of the path's parameters. */
  readonly params: ZodSchema | undefined;
  /** It was made with a handler, `route(definition, handler)`, so no later route of the app gets its requests. */
  readonly hasHandler: boolean;
  readonly reader = new Reader();
  readonly respond: Respond;
  readonly #requestCheck = once(() => requestCheck(this.declared, this.reader));
  readonly #respondInvalid: Respond;

  constructor(definition: RouteDefinition, settings: RouteSettings, hasHandler: boolean) {
    this.declared = declare(definition, this.reader);
    this.settings = settings;
    this.hidden = definition.hidden === true;
    this.params = definition.params as ZodSchema | undefined;
    this.hasHandler = hasHandler;
    this.respond = responder(this.declared.responses, settings.checkResponses !== false, this.reader);
    this.#respondInvalid = responder({ default: settings.invalid?.schema }, true, this.reader);
  }

  /** Checks the request, calls the handler with its parts, and checks and sends what that answers. */
  serve(exchange: Exchange, callHandler: (parts: Parts) => unknown): unknown {
    return andThen(this.check(exchange), (parts) => {
      if (parts instanceof Refusal) return andThen(this.refuse(parts), (answer) => send(exchange, answer));
      if (!this.hasHandler) return callHandler(parts);
      const before = headersOn(exchange);
      return andThen(adopt(callHandler(parts)), (result) => {
        if (!isAnswer(result)) return result;
        return orElse(
          () => andThen(this.respond(result, exchange), (answer) => send(exchange, answer)),
          (error) => {
            restoreHeaders(exchange, before);
            throw error;
          },
        );
      });
    });
  }

  check(exchange: Exchange): Eventually<Parts | Refusal> {
    return this.#requestCheck()(exchange);
  }

  /** The answer to a faulty request: a problem as RFC 9457 has it, or what `invalid` makes. */
  refuse({ status, faults }: Refusal): Eventually<Outgoing> {
    const { invalid } = this.settings;
    if (invalid && status === 400) {
      return andThen(adopt(invalid.body(faults)), (body) => this.#respondInvalid({ status: invalid.status, body }));
    }
    const body = JSON.stringify({ title: reasonPhrase(String(status)), status, errors: faults });
    return { status, headers: [], type: PROBLEM_TYPE, body };
  }
}

/** Is this `{ status, body?, headers? }`? Data that a handler returns in place of that would never be sent. */
function isAnswer(result: unknown): result is GivenAnswer {
  const { status, arrayBuffer } = (result ?? {}) as Dict;
  // A `Response` has a status too.
  if (typeof status === "number") return arrayBuffer === undefined;
  if (!isDict(result) && !Array.isArray(result)) return false;
  throw new APISpecError("A handler in route() returned data with no status. Return { status: 200, body }.");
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

/** Gives a `routeWith`. `make` is given each route, and the second argument of `route()`. */
export function routeWithFor<RouteFunction>(
  make: (definition: RouteDefinition, settings: RouteSettings, second: unknown) => object,
): (settings?: RouteSettings) => RouteFunction {
  return (given = {}) => {
    const settings = checkSettings(given);
    return ((definition: RouteDefinition, second: unknown) => make(definition, settings, second)) as RouteFunction;
  };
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
export function createRouteWith<RouteFunction, Handler>(
  makeMiddleware: (serve: Serve, handler: Handler | undefined) => object,
): <S extends ZodSchema = ZodSchema>(settings?: RouteSettings<S>) => RouteFunction {
  return routeWithFor((definition, settings, handler) => {
    if (handler !== undefined && typeof handler !== "function")
      refuse("the second argument is the handler, a function.");
    const route = new Route(definition, settings, handler !== undefined);
    return mark(makeMiddleware(route.serve.bind(route), handler as Handler | undefined), route);
  });
}
