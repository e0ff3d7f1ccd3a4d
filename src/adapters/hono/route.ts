import type { Context, Env, Handler, MiddlewareHandler, Next } from "hono";
import type { StatusCode } from "hono/utils/http-status";
import { adopt, andThen, orElse } from "../../http/eventually.js";
import { mark } from "../../http/mark.js";
import { type Parts, Rejection } from "../../http/request/check.js";
import { undoing, valuesOf } from "../../http/response/headers.js";
import { contentOf, type Outgoing } from "../../http/response/responder.js";
import { CheckedRoute, checkHandler, checkSettings, isAnswer } from "../../http/route.js";
import type { Answer, Exact, RouteDefinition, RouteSettings } from "../../http/types.js";
import type { ZodSchema } from "../../openapi/schema-types.js";
import { HonoIncoming } from "./incoming.js";
import type { InputOf, ResponseOf } from "./types.js";

/** Returns its answer, which is checked, or a `Response`. */
export type RouteHandler<D, E extends Env = Env, P extends string = string> = (
  c: Context<E, P, NoInfer<InputOf<D>>>,
  next: Next,
) => NoInfer<Answer<D> | Response | Promise<Answer<D> | Response>>;

/** `route`, and what `routeWith` gives. */
export interface RouteFunction<Base extends Env = Env> {
  <D extends RouteDefinition, E extends Base = Base, P extends string = string>(
    definition: Exact<D>,
  ): MiddlewareHandler<E, P, NoInfer<InputOf<D>>>;
  <D extends RouteDefinition, E extends Base = Base, P extends string = string>(
    definition: Exact<D>,
    handler: RouteHandler<D, E, P>,
  ): Handler<E, P, NoInfer<InputOf<D>>, NoInfer<Promise<ResponseOf<D>>>>;
}

function send(c: Context, answer: Outgoing): Response {
  const { status, headers, type } = answer;
  const body = contentOf(answer);
  for (const [name, value] of headers) {
    if (name !== "set-cookie") c.header(name, undefined);
    for (const line of [value ?? []].flat()) c.header(name, line, { append: true });
  }
  return c.newResponse(
    (body ?? null) as string | null,
    status as StatusCode,
    type ? { "Content-Type": type } : undefined,
  );
}

function keep({ req }: Context, { params, query, headers, cookies, body }: Parts): void {
  if (params !== undefined) req.addValidatedData("param", params as object);
  if (query !== undefined) req.addValidatedData("query", query as object);
  if (headers !== undefined) req.addValidatedData("header", headers as object);
  if (cookies !== undefined) req.addValidatedData("cookie", cookies as object);
  if (body === undefined) return;
  // Under both names, so that a handler need not ask which of a route's media types came.
  req.addValidatedData("json", body as object);
  req.addValidatedData("form", body as object);
}

function middleware(checked: CheckedRoute, handler: ((c: Context, next: Next) => unknown) | undefined) {
  return (c: Context, next: Next): unknown =>
    andThen(checked.check(new HonoIncoming(c.req)), (parts): unknown => {
      if (parts instanceof Rejection) return andThen(checked.answerTo(parts), (answer) => send(c, answer));
      keep(c, parts);
      if (!handler) return next();
      const before = headersOn(c);
      return andThen(adopt(handler(c, next)), (result) => {
        if (!isAnswer(result)) return result;
        const now = headersOn(c);
        const respond = (): unknown =>
          andThen(
            checked.respond(result, (name) => now[name]),
            (answer) => send(c, answer),
          );
        return orElse(respond, (error) => {
          for (const [name, value] of undoing(before, headersOn(c))) {
            c.header(name, undefined);
            for (const line of [value ?? []].flat()) c.header(name, line as string, { append: true });
          }
          throw error;
        });
      });
    });
}

/** Reading `c.res` would make Hono copy the response that is sent. */
const headersOn = (c: Context): Record<string, unknown> => Object.fromEntries(valuesOf(c.newResponse(null).headers));

/**
 * Gives a `route` with other defaults. Its type argument is the app's `Env`, which types `c.var` and `c.env`.
 *
 * @example
 * const route = routeWith<{ Variables: { user: User } }>({ checkResponses: false });
 */
export function routeWith<E extends Env = Env, S extends ZodSchema = ZodSchema>(
  settings: RouteSettings<S> = {},
): RouteFunction<E> {
  const own = checkSettings(settings);
  return ((definition: RouteDefinition, handler?: (c: Context, next: Next) => unknown) => {
    checkHandler(handler);
    const checked = new CheckedRoute(definition, own, handler !== undefined);
    return mark(middleware(checked, handler), checked);
  }) as RouteFunction<E>;
}

/**
 * Checks each request and gives its parts to `c.req.valid`. Given a handler, it checks that handler's answers too.
 *
 * @example
 * app.get("/pets/:id", route({ params: z.object({ id: z.int() }), responses: { 200: Pet } }, (c) => {
 *   return { status: 200, body: pets[c.req.valid("param").id] };
 * }));
 */
export const route: RouteFunction = /* @__PURE__ */ routeWith();
