// The servers behind one face, so that one suite runs against all. Each test makes its own app, and one real
// server, on 127.0.0.1, hands its requests to the newest.
import { createServer } from "node:http";
import querystring from "node:querystring";
import formbody from "@fastify/formbody";
import multipart from "@fastify/multipart";
import { getRequestListener } from "@hono/node-server";
import Router from "@koa/router";
import express5 from "express";
import express4 from "express4";
import express52 from "express52";
import Fastify from "fastify";
import { Hono } from "hono";
import Koa from "koa";
import multer from "multer";
import { afterAll, beforeAll } from "vitest";
import { ZodPlugin } from "zod-apispec";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";
import * as forNext from "zod-apispec/next";
import * as forKoa from "../../examples/servers/koa-adapter.js";
import { makeSpec } from "../support/specs.js";

const BYTES = ["image/*", "application/octet-stream"];

/** A function among the groups is a step. */
const inGroups = (route, groups = []) =>
  groups.reduce((outer, layer) => (typeof layer === "function" ? outer.use(layer) : outer.group(layer)), route);

const onExpress = (express, extended) => (routes, onError, specWith) => {
  const app = express().use(express.json({ limit: "1mb", type: ["json", "+json"] }), express.urlencoded({ extended }));
  app.use(express.text({ type: "text/*" }), express.raw({ type: BYTES }), multer().any());
  for (const { method, path, definition, handler, settings, groups } of routes) {
    app[method](
      path,
      inGroups(forExpress.routeWith(settings), groups)(definition, (req) => handler(req.valid)),
    );
  }
  app.use("/docs", forExpress.docs(specWith(new forExpress.ExpressPlugin(app))));
  if (routes[0]?.settings?.problem) app.use(forExpress.routeWith(routes[0].settings).errorHandler);
  app.use((error, _req, res, _next) => res.status(error.status ?? 500).json(onError(error)));
  return app;
};

async function onFastify(routes, onError, specWith) {
  const app = Fastify().register(formbody).register(multipart);
  app.register(forFastify.docs(specWith(new forFastify.FastifyPlugin(app))), { prefix: "/docs" });
  app.addContentTypeParser(/^image\/|octet-stream/, { parseAs: "buffer" }, (_request, body, done) => done(null, body));
  app.addContentTypeParser(
    /^application\/[\w-]+\+json/,
    { parseAs: "string" },
    app.getDefaultJsonParser("error", "error"),
  );
  app.setErrorHandler((error, _request, reply) => reply.code(error.statusCode ?? 500).send(onError(error)));
  for (const { method, path, definition, handler, settings, groups } of routes) {
    app[method](path, inGroups(forFastify.routeWith(settings), groups)(definition), async (request, reply) => {
      const parts = Object.keys(TARGETS).filter((part) =>
        [definition, ...(groups ?? [])].some((each) => declares(each, part)),
      );
      parts.push(...["principal", "locals"].filter((part) => part in request));
      const {
        status,
        body,
        headers = {},
      } = await handler(Object.fromEntries(parts.map((part) => [part, request[part]])));
      return reply.code(status).headers(headers).send(body);
    });
  }
  await app.ready();
  return app.routing;
}

const TARGETS = { params: "param", query: "query", headers: "header", cookies: "cookie", body: "json" };

const declares = ({ parameters = [], ...definition }, part) =>
  part in definition ||
  (part === "body" && "requestBody" in definition) ||
  parameters.some((each) => each.in === TARGETS[part].replace("param", "path"));

function onHono(routes, onError, specWith) {
  const app = new Hono().onError((error, c) => c.json(onError(error), 500));
  for (const { method, path, definition, handler, settings, groups } of routes) {
    const valid = (c) =>
      Object.fromEntries([
        ...Object.entries(TARGETS).map(([part, target]) => [part, c.req.valid(target)]),
        ["principal", c.var.principal],
        ["locals", c.var.locals],
      ]);
    app[method](
      path,
      inGroups(forHono.routeWith(settings), groups)(definition, (c) => handler(valid(c))),
    );
  }
  app.route("/docs", forHono.docs(specWith(new forHono.HonoPlugin(app))));
  return honoListener(app);
}

/** By default, Hono's server would replace the global `Response` for all tests. */
export const honoListener = (app) => getRequestListener(app.fetch, { overrideGlobalObjects: false });

function onKoa(routes, onError, specWith) {
  const router = new Router();
  for (const { method, path, definition, handler, settings, groups } of routes) {
    router[method](path, inGroups(forKoa.routeWith(settings), groups)(definition, handler));
  }
  const catching = (ctx, next) =>
    next().catch((error) => Object.assign(ctx, { status: error.status ?? 500, type: "json", body: onError(error) }));
  const docs = forKoa.docs("/docs", specWith(new forKoa.KoaPlugin(router)));
  return new Koa().use(catching).use(docs).use(router.routes()).callback();
}

/** Routes as Next.js does: by folder, with decoded `params` in a promise, and with HEAD answered by GET. */
function onNext(routes, onError, specWith) {
  const modules = {};
  for (const { method, path, definition, handler, settings, groups } of routes) {
    const file = `./app${path.replace(/:(\w+)/g, "[$1]")}/route.ts`;
    const route = inGroups(forNext.routeWith(settings), groups);
    modules[file] = {
      ...modules[file],
      [method.toUpperCase()]: route(definition, ({ request: _, ...valid }) => handler(valid)),
    };
  }
  modules["./app/docs/[[...file]]/route.ts"] = { GET: forNext.docs(() => spec) };
  const spec = specWith(new forNext.NextPlugin(modules));
  const fetch = async (request) => {
    for (const [file, exports] of Object.entries(modules)) {
      const pattern = file
        .slice("./app".length, -"/route.ts".length)
        .replace("/[[...file]]", "(?:/(?<file>.+))?")
        .replace(/\[(\w+)\]/g, "(?<$1>[^/]+)");
      const match = new RegExp(`^${pattern}/?$`).exec(new URL(request.url).pathname);
      const endpoint = exports[request.method] ?? (request.method === "HEAD" && exports.GET);
      if (!match || !endpoint) continue;
      const decoded = ([name, text]) => [
        name,
        file.includes(`...${name}`)
          ? text?.split("/").map((each) => querystring.unescape(each))
          : querystring.unescape(text),
      ];
      const params = Promise.resolve(match.groups && Object.fromEntries(Object.entries(match.groups).map(decoded)));
      return endpoint(request, { params }).catch((error) => Response.json(onError(error), { status: 500 }));
    }
    return new Response(null, { status: 404 });
  };
  return honoListener({ fetch });
}

const BUILDERS = {
  "Express 4": onExpress(express4, true),
  "Express 5": onExpress(express5, false),
  "Express 5.2": onExpress(express52, false),
  Fastify: onFastify,
  Hono: onHono,
  Koa: onKoa,
  "Next.js": onNext,
};

export const SERVERS = Object.keys(BUILDERS);

/** Starts a server for this test file. `use` gives it a request listener, and returns a way to call it. */
export function listen() {
  let current = null;
  const server = createServer((req, res) => current(req, res));
  const origin = () => `http://127.0.0.1:${server.address().port}`;
  beforeAll(() => new Promise((resolve) => server.listen(0, "127.0.0.1", resolve)));
  afterAll(() => {
    server.close().closeAllConnections();
  });

  async function call(path, { json, ...init } = {}) {
    const sent =
      json === undefined
        ? init
        : { ...init, body: JSON.stringify(json), headers: { "content-type": "application/json", ...init.headers } };
    const response = await fetch(origin() + path, { method: sent.body === undefined ? "GET" : "POST", ...sent });
    const text = await response.text();
    const type = response.headers.get("content-type")?.split(";")[0];
    return {
      status: response.status,
      headers: response.headers,
      type,
      text,
      body: /json/.test(type) && text ? JSON.parse(text) : text,
    };
  }

  function use(listener) {
    current = listener;
    return call;
  }

  /** Serves these routes, and their document. Each answer tells what the handler received, and which error the error handler did. */
  async function serveAs(version, name, ...given) {
    const seen = {};
    const routes = given.map(({ path = "/x", method, answer = { status: 204 }, settings, groups, ...definition }) => ({
      method: method ?? (declares(definition, "body") ? "post" : "get"),
      path,
      definition,
      settings,
      groups,
      handler(valid) {
        seen.received = valid;
        return typeof answer === "function" ? answer(valid) : answer;
      },
    }));
    const onError = (error) => {
      seen.error = error;
      return { failed: true };
    };
    use(await BUILDERS[name](routes, onError, (plugin) => makeSpec(version, { plugins: [plugin, new ZodPlugin()] })));
    return async (path, init) => {
      Object.assign(seen, { received: undefined, error: undefined });
      return { ...(await call(path, init)), ...seen };
    };
  }
  return { use, serveAs, serve: (...routes) => serveAs("3.1.0", ...routes), origin };
}

/** Where a 400 says the faults are. */
export const faultsOf = ({ status, body }) =>
  body.errors ? body.errors.map((fault) => `${fault.in} ${fault.pointer}`) : status;

export function formOf(...entries) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}
