// A definition in the types of Fastify's route options, requests and replies.
import type {
  FastifyBaseLogger,
  FastifyInstance,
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
import type { Exact, ResponseBody, ResponsesOf, RouteDefinition, StatusOf, Valid } from "../../http/types.js";

interface WithCookies<Generic> {
  /** The cookies that `route()` has checked. */
  cookies: "parseCookie" extends keyof FastifyInstance
    ? unknown
    : Generic extends { Cookies: infer Cookies }
      ? Cookies
      : unknown;
}

declare module "fastify" {
  // Inherited, so that @fastify/cookie, which adds `parseCookie`, may declare its own.
  interface FastifyRequest<RouteGeneric> extends WithCookies<RouteGeneric> {}
}

type Replies<R> = { [Key in keyof R as StatusOf<Key, keyof R>]: ResponseBody<R[Key]> };

/** A definition as the type argument of Fastify's `FastifyRequest` and `FastifyReply`. */
export interface RouteGeneric<D> {
  Params: Valid<D>["params"];
  Querystring: Valid<D>["query"];
  Headers: Valid<D>["headers"];
  Cookies: Valid<D>["cookies"];
  Body: Valid<D>["body"];
  Reply: D extends { responses: unknown } ? Replies<ResponsesOf<D>> : unknown;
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

/** `route`, and what `routeWith` gives. */
export type RouteFunction = <
  D extends RouteDefinition,
  Server extends RawServerBase = RawServerDefault,
  Provider extends FastifyTypeProvider = FastifyTypeProviderDefault,
  Logger extends FastifyBaseLogger = FastifyBaseLogger,
>(
  definition: Exact<D>,
  options?: NoInfer<Options<D, Server, Provider, Logger>>,
) => Options<NoInfer<D>, Server, Provider, Logger>;
