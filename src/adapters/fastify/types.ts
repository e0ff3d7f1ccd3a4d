// A definition in the types of Fastify's route options, requests and replies.
import type {
  FastifyBaseLogger,
  FastifyInstance,
  FastifyRequest,
  FastifySchema,
  FastifyTypeProvider,
  FastifyTypeProviderDefault,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerBase,
  RawServerDefault,
  RouteHandlerMethod,
  RouteShorthandOptions,
} from "fastify";
import type {
  Exact,
  GroupDefinition,
  InGroup,
  ResponseBody,
  ResponsesOf,
  RouteDefinition,
  StatusOf,
  StepContext,
  StepResult,
  Valid,
  WithStep,
} from "../../http/types.js";

interface CheckedParts<Generic> {
  /** The cookies that `route()` has checked. */
  cookies: "parseCookie" extends keyof FastifyInstance
    ? unknown
    : Generic extends { Cookies: infer Cookies }
      ? Cookies
      : unknown;
  /** What the `verify` of the route's `auth` gave. */
  principal: Generic extends { Principal: infer Principal } ? Principal : unknown;
  /** What the steps of the route's groups have returned. */
  locals: Generic extends { Locals: infer Locals } ? Locals : unknown;
}

declare module "fastify" {
  // Inherited, so that @fastify/cookie, which adds `parseCookie`, may declare its own.
  interface FastifyRequest<RouteGeneric> extends CheckedParts<RouteGeneric> {}
}

type Replies<R> = { [Key in keyof R as StatusOf<Key, keyof R>]: ResponseBody<R[Key]> };

/**
 * Fastify types a body only after `code()`. This lets `send` take a stream or a download without it. It has the keys
 * of `Replies`, since Fastify reads the statuses from those that all of `Reply` has.
 */
type Uncoded<ByStatus> = ByStatus extends { 200: infer Body }
  ? unknown extends Body
    ? never
    : [Extract<Body, AsyncIterable<unknown> | { getReader: unknown }>] extends [never]
      ? never
      : Body & { [Status in keyof ByStatus]?: never }
  : never;

type ProbeHandler = RouteHandlerMethod<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  { Reply: { 200: true } }
>;

/** Given bodies by status, early releases of Fastify 5 let a handler return none of them. Those get a plain union. */
type Reply<ByStatus> = true extends ReturnType<ProbeHandler> ? ByStatus | Uncoded<ByStatus> : ByStatus[keyof ByStatus];

/** A definition as the type argument of Fastify's `FastifyRequest` and `FastifyReply`. */
export interface RouteGeneric<D> {
  Params: Valid<D>["params"];
  Querystring: Valid<D>["query"];
  Headers: Valid<D>["headers"];
  Cookies: Valid<D>["cookies"];
  Body: Valid<D>["body"];
  Principal: Valid<D>["principal"];
  Locals: Valid<D>["locals"];
  Reply: D extends { responses: unknown } ? Reply<Replies<ResponsesOf<D>>> : unknown;
}

/** The handler of a route with the definition `D`. */
export type RouteHandler<D, Server extends RawServerBase = RawServerDefault> = RouteHandlerMethod<
  Server,
  RawRequestDefaultExpression<Server>,
  RawReplyDefaultExpression<Server>,
  RouteGeneric<D>
>;

type Options<
  D,
  Server extends RawServerBase,
  Provider extends FastifyTypeProvider,
  Logger extends FastifyBaseLogger,
> = RouteShorthandOptions<
  Server,
  RawRequestDefaultExpression<Server>,
  RawReplyDefaultExpression<Server>,
  RouteGeneric<D>,
  unknown,
  FastifySchema,
  Provider,
  Logger
>;

/** Makes the options of a route. `G` is what its group shares. */
export type RouteFunction<G = unknown> = <
  D extends RouteDefinition,
  Server extends RawServerBase = RawServerDefault,
  Provider extends FastifyTypeProvider = FastifyTypeProviderDefault,
  Logger extends FastifyBaseLogger = FastifyBaseLogger,
>(
  definition: Exact<D>,
  options?: NoInfer<Options<InGroup<G, D>, Server, Provider, Logger>>,
) => Options<NoInfer<InGroup<G, D>>, Server, Provider, Logger>;

/** `route`, and what `routeWith` and `group` give. */
export interface RouteGroup<G = unknown> extends RouteFunction<G> {
  /** Gives a route function whose routes share this definition. */
  group<Shared extends GroupDefinition>(shared: Exact<Shared, GroupDefinition>): RouteGroup<InGroup<G, Shared>>;
  /**
   * Gives a route function whose routes run this step after authentication and the checks, and before the handler.
   * The step returns locals, which the handler reads as `request.locals`, or nothing. It refuses a request with `abort`.
   *
   * @example
   * const sites = group.use(async ({ params }) => ({ site: (await findSite(params.siteId)) ?? abort(404) }));
   */
  use<Result extends StepResult>(
    step: (context: StepContext<G, FastifyRequest>) => Result | PromiseLike<Result>,
  ): RouteGroup<WithStep<G, Result>>;
}
