// Compiled, never run: the types of steps, of joined schemes, and of what `verify` may return.
import express, { type Request } from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { hc } from "hono/client";
import { expectTypeOf } from "vitest";
import { z } from "zod";
import * as onExpress from "zod-apispec/express";
import * as onFastify from "zod-apispec/fastify";
import * as onHono from "zod-apispec/hono";
import { type AuthScheme, abort, authScheme, route, routeWith } from "zod-apispec/next";

interface Site {
  name: string;
}
type User = { id: number };
declare const rows: User[];
declare const findSite: (id: number, user: User) => Promise<Site | undefined>;
declare const loadLocals: () => Promise<Site>;

const BEARER = { type: "http", scheme: "bearer" } as const;
const Problem = z.object({ title: z.string() });
const Gone = z.object({ since: z.int() });

// What verify may return
expectTypeOf(authScheme("a", BEARER, (token) => token.length)).toEqualTypeOf<AuthScheme<number>>();
expectTypeOf(authScheme("a", BEARER, (token) => token && rows[0])).toEqualTypeOf<AuthScheme<User>>();
authScheme("a", BEARER, (token) => (token ? 0 : token ? 1 : undefined));
authScheme("a", BEARER, () => abort(401));
authScheme("a", BEARER, async () => undefined);
authScheme("a", BEARER, (token) => JSON.parse(token));
authScheme("a", BEARER, (token): unknown => token);
authScheme("a", BEARER, (token): number | User => token.length);
// @ts-expect-error 0 would be a principal
authScheme("a", BEARER, () => rows.length && rows[0]);
// @ts-expect-error 0 would be a principal
authScheme("a", BEARER, async (token) => rows.length && token === "right");
// @ts-expect-error 0 would be a principal
authScheme.fromRequest("a", BEARER, async () => rows.length && rows[0]);

export const unbounded = <P>(find: (token: string) => Promise<P | undefined>) => authScheme("a", BEARER, find);
export const bounded = <P extends User>(find: (token: string) => Promise<P | null>) => authScheme("a", BEARER, find);
export const ofIds = <P extends number | string>(find: (token: string) => P) => authScheme("a", BEARER, find);

const session = authScheme.fromRequest("session", { type: "apiKey", in: "cookie", name: "sid" }, async ({ request }) =>
  request.headers.has("cookie") ? rows[0] : null,
);
const key = authScheme("key", { type: "apiKey", in: "header", name: "Key" }, (given) => given);
expectTypeOf(key.and(session.optional())).toEqualTypeOf<AuthScheme<[string, User | undefined]>>();
onExpress.authScheme.fromRequest("a", BEARER, ({ request }) => expectTypeOf(request).toEqualTypeOf<Request>());

// Steps
const shared = { auth: session, params: z.object({ siteId: z.int() }), responses: { 404: Problem } };
const sites = route
  .group(shared)
  .use(async ({ principal, params }) => ({ site: (await findSite(params.siteId, principal)) ?? abort(404), n: "" }))
  .use(({ locals }) => {
    if (!locals.site.name) abort(403);
  })
  .group({ query: z.object({ page: z.int() }) })
  .use(({ query }) => ({ n: query.page }))
  .use(({ query }) => (query.page > 1 ? { previous: query.page - 1 } : undefined));

export const GET = sites({ responses: { 200: z.string(), 404: Gone } }, ({ locals, params }) => {
  expectTypeOf(locals).toEqualTypeOf<{ site: Site; n: number; previous: number | undefined }>();
  if (params.siteId === 0) return { status: 404, body: { title: "None" } };
  return params.siteId === 1 ? { status: 404, body: { since: 1 } } : { status: 200, body: locals.site.name };
});
// @ts-expect-error neither of the two responses
sites({ responses: { 404: Gone } }, () => ({ status: 404, body: { name: "" } }));

route.use(loadLocals)({}, ({ locals }) => ({ status: 200, body: locals.name }));
route.use(() => ({ stack: ["a"] }));
route.use(() => abort(403))({}, () => ({ status: 204 }));
// @ts-expect-error the group declares no query
route.group(shared).use(({ query }) => ({ query }));
// @ts-expect-error a step refuses by abort
route.use(() => false);
// @ts-expect-error a step refuses by abort
route.use(async () => (rows[0] ? { a: 1 } : false));
// @ts-expect-error a step refuses by abort
route.use(async () => (rows[0] ? undefined : new Response()));
// @ts-expect-error a step refuses by abort
route.use(() => new Error());
// @ts-expect-error a step refuses by abort
route.use(() => null);
// @ts-expect-error a list holds no locals
route.use(() => rows);
// @ts-expect-error there is no step
route({}, ({ locals }) => ({ status: 200, body: locals.site }));

const withSite = () => ({ site: { name: "" } });
const named = { responses: { 200: z.string() } };

export const forExpress = onExpress.route.group(shared).use(withSite);
express().get(
  "/",
  forExpress(named, (req) => ({ status: 200, body: req.valid.locals.site.name })),
);

export const forFastify = onFastify.route.group(shared).use(withSite);
Fastify().get("/", forFastify(named), async (request) => request.locals.site.name);

export const forHono = onHono.route.group(shared).use(withSite);
const app = new Hono()
  .get(
    "/a",
    forHono({ responses: { 200: z.string(), 404: Gone } }, (c) => {
      expectTypeOf(c.var.principal).toEqualTypeOf<User>();
      return { status: 200, body: c.var.locals.site.name };
    }),
  )
  .get("/b", onHono.route.use(withSite)({}), (c) => c.text(c.var.locals.site.name));
const answer = await hc<typeof app>("").a.$get({ param: { siteId: "1" } });
if (answer.status === 404) expectTypeOf(await answer.json()).toEqualTypeOf<{ since: number } | { title: string }>();

// An annotation gives `request` its type, and leaves `problem.body` checked.
type OwnRequest = Request["app"] & globalThis.Request;
routeWith({ problem: { schema: Problem, body: ({ title }, _request: OwnRequest) => ({ title }) } })(
  {},
  ({ request }) => {
    expectTypeOf(request).toEqualTypeOf<OwnRequest>();
    return { status: 204 };
  },
);
// @ts-expect-error the body does not fit the schema
routeWith({ problem: { schema: Problem, body: (_problem, _request: OwnRequest) => ({ titel: "" }) } });
// @ts-expect-error the body does not fit the schema
routeWith<OwnRequest, never, typeof Problem>({ problem: { schema: Problem, body: () => ({ titel: "" }) } });
routeWith<OwnRequest>({ onError: (_error, request) => Response.json(request.locals) });
