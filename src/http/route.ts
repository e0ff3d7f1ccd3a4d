// One route, with no framework in it. `serve` is the whole way from a request to its response.
import type { ZodSchema } from "../openapi/schema-types.js";
import { type Dict, isDict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { adopt, andThen, type Eventually, once, orElse } from "../support/lazy.js";
import { fitter } from "../zod/read/fits.js";
import { isZodSchema, Reader } from "../zod/read/node.js";
import { abortedWith } from "./abort.js";
import {
  checkGroup,
  checkSettings,
  type Declared,
  declare,
  type Guard,
  isJson,
  keyFor,
  longForm,
  mediaOf,
  refuse,
} from "./definition.js";
import { type MakeProblem, PROBLEM_TYPE, problemMaker } from "./errors.js";
import type { Exchange } from "./exchange.js";
import { type Parts, Refusal, requestCheck } from "./request/check.js";
import { headersOn, restoreHeaders, valuesOf } from "./response/headers.js";
import { type GivenAnswer, type Outgoing, type Respond, responder, send } from "./response/respond.js";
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
  /** Is one of its responses a stream of items? */
  readonly hasItems = once(() =>
    Object.values(this.declared.responses).some((response) =>
      mediaOf(longForm(response), "output", this.reader).some(({ itemSchema }) => itemSchema),
    ),
  );
  readonly #requestCheck = once(() => requestCheck(this.declared, this.reader));
  readonly #makeProblem: MakeProblem;

  constructor(definition: unknown, { groups, settings }: Scope, hasHandler: boolean) {
    this.declared = declare(definition, groups, this.reader);
    this.settings = settings;
    this.hidden = this.declared.definition.hidden === true;
    this.hasHandler = hasHandler;
    this.respond = responder(this.declared.responses, settings.checkResponses !== false, this.reader);
    this.#makeProblem = problemMaker(settings, this.reader);
  }

  /** Authenticates, checks the request, calls the handler with its parts, and checks and sends what that answers. */
  serve(exchange: Exchange, callHandler: (parts: Parts) => unknown): unknown {
    let before: Dict | undefined;
    const answer = (make: () => Eventually<Outgoing>): unknown =>
      orElse(
        () => andThen(make(), (outgoing) => send(exchange, outgoing)),
        (error) => {
          if (before) restoreHeaders(exchange, before);
          throw error;
        },
      );
    const handle = (parts: Parts | Refusal): unknown => {
      if (parts instanceof Refusal) return answer(() => this.refuse(exchange, parts));
      if (!this.hasHandler) return callHandler(parts);
      before = headersOn(exchange);
      return andThen(adopt(callHandler(parts)), (result) =>
        isAnswer(result) ? answer(() => this.respond(result, exchange)) : result,
      );
    };
    return orElse(
      () => andThen(this.authenticate(exchange), (known) => andThen(this.check(exchange, known), handle)),
      (error) => {
        const aborted = abortedWith(error);
        if (aborted) return answer(() => this.answerAbort(exchange, aborted));
        throw error;
      },
    );
  }

  /** Gives the principal, or nothing where the route has no `auth`. A client that is refused is an `abort`. */
  authenticate(exchange: Exchange): Promise<Pick<Parts, "principal">> | undefined {
    const { guards } = this.declared;
    return guards[0]?.authenticate(guards, exchange).then((principal) => ({ principal }));
  }

  check(exchange: Exchange, known?: Pick<Parts, "principal">): Eventually<Parts | Refusal> {
    const checked = this.#requestCheck()(exchange);
    return known ? andThen(checked, (parts) => (parts instanceof Refusal ? parts : { ...parts, ...known })) : checked;
  }

  refuse(exchange: Exchange, { status, faults }: Refusal): Eventually<Outgoing> {
    return andThen(this.#makeProblem(exchange, status, faults), (problem) => ({ ...problem, headers: [] }));
  }

  /** With a body it is an answer like any other. With none it is a problem, unless its status has no content. */
  answerAbort(exchange: Exchange, given: GivenAnswer): Eventually<Outgoing> {
    const aborted = given.status === 401 ? withChallenges(given, this.declared.guards) : given;
    const { status, body, headers } = aborted;
    const { responses } = this.declared;
    for (const name in headersOn(exchange)) if (OF_CONTENT.test(name)) exchange.setHeader(name, undefined);
    const response = longForm(responses[keyFor(responses, status) ?? ""]);
    const media = mediaOf(response, "output", this.reader);
    // `route()` gives these by itself, so the document shows them as a problem, and with no required header.
    const isOurs = [400, 401, 403, 413, 415].includes(status);
    const isVoid = media.length === 0 && isZodSchema(response.schema) && !isOurs;
    if (body !== undefined || isVoid || [204, 205, 304].includes(status)) return this.respond(aborted, exchange);
    // The document shows the default 400 and 415 with their `errors`.
    const isListed =
      status === 415 ? this.declared.body : status === 400 && (this.declared.body ?? this.declared.parameters[0]);
    const hasErrors = isListed && !this.settings.problem && (status === 415 || !this.settings.invalid);
    return andThen(this.#makeProblem(exchange, status, hasErrors ? [] : undefined), (problem) => {
      // Where the route declares a response that the problem fits, it goes in that media type.
      const value = problem.type === PROBLEM_TYPE ? JSON.parse(problem.body as string) : problem.body;
      const fitting = media.find(({ essence, node }) => isJson(essence) && node && fitter("output")(node, value));
      const isChecked = !isOurs && this.settings.checkResponses !== false;
      const respond = responder({ default: { headers: response.headers } }, isChecked, this.reader);
      const head = respond({ status, headers }, exchange);
      return andThen(head, (empty) => ({
        ...empty,
        ...problem,
        headers: empty.headers,
        type: fitting?.type ?? problem.type,
      }));
    });
  }
}

function withChallenges(answer: GivenAnswer, guards: readonly Guard[]): GivenAnswer {
  const challenges = [...new Set(guards.flatMap(({ challenge }) => challenge ?? []))].join(", ");
  return challenges
    ? { ...answer, headers: { "www-authenticate": challenges, ...valuesOf(answer.headers ?? {}) } }
    : answer;
}

/** These describe the answer that an `abort` gives up. */
const OF_CONTENT = /^(?:content-(?:type|length|encoding|disposition|range)|etag|last-modified)$/;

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

/** What a route function gives each of its routes. */
export interface Scope {
  readonly settings: RouteSettings;
  /** The outermost first. */
  readonly groups: readonly Dict[];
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
      checkGroup(shared, scope.groups);
      return routeFunction({ ...scope, groups: [...scope.groups, shared] });
    };
    const makeProblem = problemMaker(scope.settings, new Reader());
    const more = members?.((exchange, status, errors) =>
      andThen(makeProblem(exchange, status, errors), (problem) => send(exchange, { ...problem, headers: [] })),
    );
    return Object.assign(route, { group }, more) as RouteFunction;
  };
  return (settings = {}) => routeFunction({ settings: checkSettings(settings, defaults), groups: [] });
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
