// An app of each framework behind one face, with a spec that reads it.
import { getRequestListener } from "@hono/node-server";
import express5 from "express";
import express4 from "express4";
import express52 from "express52";
import Fastify from "fastify";
import { Hono } from "hono";
import { ZodPlugin } from "zod-apispec";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";
import { makeSpec } from "../support/specs.js";

export const EXPRESSES = { "Express 4": express4, "Express 5": express5, "Express 5.2": express52 };

// `add` makes a route that answers with its path's values, and `plain` gives a handler to one that has no route().
const onExpress = (express) => () => {
  const app = express();
  return {
    app,
    plugin: new forExpress.ExpressPlugin(app),
    add: (method, path, definition = {}) =>
      app[method](path, forExpress.route(definition), (req, res) => res.json(req.params)),
    plain: (method, path, handler = (_req, res) => res.json("plain")) => app[method](path, handler) && handler,
    docs: (path, ...values) => app.use(path, forExpress.docs(...values)),
    ready: async () => app,
  };
};

function onFastify() {
  const app = Fastify().addHttpMethod("PURGE");
  const on = (method, url, options) =>
    method === "all" ? app.all(url, options) : app.route({ method: method.toUpperCase(), url, ...options });
  return {
    app,
    plugin: new forFastify.FastifyPlugin(app),
    add: (method, path, definition = {}) =>
      on(method, path, { ...forFastify.route(definition), handler: async (request) => ({ ...request.params }) }),
    plain: (method, path, handler = async () => "plain") => on(method, path, { handler }) && handler,
    docs: (prefix, ...values) => app.register(forFastify.docs(...values), { prefix }),
    ready: () => app.ready().then(() => app.routing),
  };
}

function onHono() {
  const app = new Hono();
  return {
    app,
    plugin: new forHono.HonoPlugin(app),
    add: (method, path, definition = {}) =>
      app.on(method, path, forHono.route(definition), (c) => c.json(c.req.param())),
    plain: (method, path, handler = (c) => c.json("plain")) => app.on(method, path, handler) && handler,
    docs: (path, ...values) => app.route(path, forHono.docs(...values)),
    ready: async () => getRequestListener(app.fetch, { overrideGlobalObjects: false }),
  };
}

/** Mounts another application. Hono 5 has moved `app.mount` to `hono/mount`, which early releases of Hono 4 lack. */
export async function mountOnHono(app, path, handler) {
  if (app.mount) return app.mount(path, handler);
  const { mount } = await import("hono/mount");
  return app.all(`${path}/*`, mount(handler));
}

const MAKERS = {
  ...Object.fromEntries(Object.entries(EXPRESSES).map(([name, express]) => [name, onExpress(express)])),
  Fastify: onFastify,
  Hono: onHono,
};

export const FRAMEWORKS = Object.keys(MAKERS);

export const specWith = (plugin, version = "3.1.0", options = {}) =>
  makeSpec(version, { plugins: [plugin, new ZodPlugin()], ...options });

export function makeApp(name, version, options) {
  const made = MAKERS[name]();
  return { ...made, spec: specWith(made.plugin, version, options) };
}

/** As in `get /pets/{id}`. */
export const listed = (spec) =>
  Object.entries(spec.toDict().paths).flatMap(([path, { parameters, additionalOperations, ...operations }]) =>
    Object.keys({ ...operations, ...additionalOperations }).map((method) => `${method} ${path}`),
  );

/** Most routes in these tests declare no response, and success.test.ts covers the info that this gives. */
export const diagnosticsOf = (spec) => spec.diagnostics().filter(({ code }) => code !== "no-success-response");

export const codesOf = (spec) => diagnosticsOf(spec).map(({ code }) => code);
