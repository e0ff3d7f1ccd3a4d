// An adapter for Koa and @koa/router, on the public contract alone. It needs no body parser.
import { Readable } from "node:stream";
import type { ReadableStream as WebStream } from "node:stream/web";
import type { Router, RouterContext, RouterMiddleware } from "@koa/router";
import type { Middleware } from "koa";
import type { APISpec } from "zod-apispec";
import {
  type Answer,
  type AppRoute,
  abort,
  createRouteWith,
  type DocsOptions,
  docsSite,
  type Exact,
  type Exchange,
  type GroupDefinition,
  type InGroup,
  type RouteDefinition,
  RoutesPlugin,
  type RoutesPluginOptions,
  type StepContext,
  type StepResult,
  type Valid,
  type WithStep,
} from "zod-apispec/adapter";

export { abort, authScheme, jsonLines, sse } from "zod-apispec/adapter";

const BODY_LIMIT = 1024 * 1024;

async function readBody(ctx: RouterContext): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of ctx.req.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > BODY_LIMIT) abort(413);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

const exchangeOf = (ctx: RouterContext): Exchange => ({
  request: ctx.request,
  method: ctx.method,
  url: ctx.url,
  params: ctx.params,
  headers: ctx.headers,
  query: ctx.query,
  hasBody: () => ctx.get("transfer-encoding") !== "",
  parsedBody: () => ("body" in ctx.request ? ctx.request.body : undefined),
  readBody: () => readBody(ctx),
  responseHeaders: () => ctx.res.getHeaders(),
  setHeader: (name, value) => (value === undefined ? ctx.remove(name) : ctx.set(name, value)),
  onClose: (listener) => (ctx.res.destroyed ? listener() : void ctx.res.once("close", listener)),
  send({ status, type, body }) {
    if (body instanceof ReadableStream) ctx.body = Readable.fromWeb(body as WebStream);
    else ctx.body = body instanceof Uint8Array ? Buffer.from(body) : (body ?? null);
    ctx.status = status;
    if (type) ctx.set("Content-Type", type);
    if (body instanceof ReadableStream) ctx.res.once("pipe", () => ctx.flushHeaders());
  },
});

type Handler<D> = (valid: Valid<D>, ctx: RouterContext) => Answer<D> | Promise<Answer<D>>;

/** `G` is what the routes of a group share. */
export interface RouteFunction<G = unknown> {
  <D extends RouteDefinition>(definition: Exact<D>, handler?: NoInfer<Handler<InGroup<G, D>>>): RouterMiddleware;
  group<Shared extends GroupDefinition>(shared: Exact<Shared, GroupDefinition>): RouteFunction<InGroup<G, Shared>>;
  use<Result extends StepResult>(
    step: (context: StepContext<G, RouterContext["request"]>) => Result | PromiseLike<Result>,
  ): RouteFunction<WithStep<G, Result>>;
}

/** Without a handler, a route is a middleware that leaves the request's parts in `ctx.state.valid`. */
export const routeWith = createRouteWith<RouteFunction, (valid: object, ctx: RouterContext) => unknown>(
  (serve, handler): RouterMiddleware =>
    (ctx, next) =>
      serve(exchangeOf(ctx), (valid) => {
        ctx.state.valid = valid;
        return handler ? handler(valid, ctx) : next();
      }),
);

export const route = routeWith();

export class KoaPlugin extends RoutesPlugin {
  readonly #router: Router;

  constructor(router: Router, options?: RoutesPluginOptions) {
    super(options);
    this.#router = router;
  }

  protected override listRoutes(): AppRoute[] {
    return this.#router.stack.map(({ methods, path, stack }) => {
      // The router adds HEAD to each GET route, and lists every method for `all`.
      const own = methods.filter((method) => method !== "HEAD" || !methods.includes("GET"));
      return { method: methods.includes("M-SEARCH") ? "all" : own, path, handlers: stack, nextIndex: 1 };
    });
  }
}

export function docs(prefix: string, spec: APISpec, options?: DocsOptions): Middleware {
  const site = docsSite(spec, options);
  return async (ctx, next) => {
    if (!["GET", "HEAD"].includes(ctx.method) || !`${ctx.path}/`.startsWith(`${prefix}/`)) return next();
    const file = ctx.path.slice(prefix.length + 1);
    const found = await site.serve({ file, url: ctx.originalUrl, ifNoneMatch: ctx.get("If-None-Match") });
    if (!found) return next();
    ctx.set(found.headers);
    ctx.body = found.body;
    ctx.status = found.status;
  };
}
