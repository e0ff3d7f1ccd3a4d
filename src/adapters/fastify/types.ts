// The types of Fastify's route options, requests and replies for a given route definition.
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
  /** The cookies that `route()` has validated. */
  cookies: "parseCookie" extends keyof FastifyInstance
    ? unknown
    : Generic extends { Cookies: infer Cookies }
      ? Cookies
      : unknown;
  /** The value that the `verify` function of the route's `auth` returned. */
  principal: Generic extends { Principal: infer Principal } ? Principal : unknown;
  /** The merged results of the functions that were passed to `group.use` for this route. */
  locals: Generic extends { Locals: infer Locals } ? Locals : unknown;
}

declare module "fastify" {
  // `FastifyRequest` inherits these members instead of declaring them, so that @fastify/cookie can still declare its
  // own `cookies`.
  interface FastifyRequest<RouteGeneric> extends CheckedParts<RouteGeneric> {}
}

type Replies<R> = { [Key in keyof R as StatusOf<Key, keyof R>]: ResponseBody<R[Key]> };

/**
 * Lets `reply.send` take a stream or a download without a call of `reply.code()`, which Fastify's types otherwise
 * require. The type repeats the status keys, because Fastify allows only the statuses that every member of `Reply` has.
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

/**
 * Early releases of Fastify 5 cannot type a handler's result from a map such as `{ 200: Pet; 404: Problem }`, so they
 * get a plain union of the bodies.
 */
type Reply<ByStatus> = true extends ReturnType<ProbeHandler> ? ByStatus | Uncoded<ByStatus> : ByStatus[keyof ByStatus];

/** The type argument of Fastify's `FastifyRequest` and `FastifyReply` for a route with the definition `D`. */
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

/**
 * The call signature of `route`, which returns a route's options. `G` is the shared definition that was passed to
 * `route.group`, if any.
 */
export type RouteFunction<G = unknown> = <
  D extends RouteDefinition,
  Server extends RawServerBase = RawServerDefault,
  Provider extends FastifyTypeProvider = FastifyTypeProviderDefault,
  Logger extends FastifyBaseLogger = FastifyBaseLogger,
>(
  definition: Exact<D>,
  options?: NoInfer<Options<InGroup<G, D>, Server, Provider, Logger>>,
) => Options<NoInfer<InGroup<G, D>>, Server, Provider, Logger>;

/** The type of `route`, and of the functions that `routeWith`, `group` and `use` return. */
export interface RouteGroup<G = unknown> extends RouteFunction<G> {
  /** Returns a `route` function whose routes all share this definition. */
  group<Shared extends GroupDefinition>(shared: Exact<Shared, GroupDefinition>): RouteGroup<InGroup<G, Shared>>;
  /**
   * Returns a `route` function whose routes run this step after authentication and validation, and before the handler.
   * The step returns an object, which the handler reads as `request.locals`, or nothing. To refuse a request, it calls
   * `abort`.
   *
   * @example
   * const sites = group.use(async ({ params }) => ({ site: (await findSite(params.siteId)) ?? abort(404) }));
   */
  use<Result extends StepResult>(
    step: (context: StepContext<G, FastifyRequest>) => Result | PromiseLike<Result>,
  ): RouteGroup<WithStep<G, Result>>;
}
