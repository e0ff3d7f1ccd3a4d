// Apps whose functions a tracer has wrapped, or a minifier has renamed. test/package/neighbours has the real tools.
import Fastify from "fastify";
import { Hono } from "hono";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";
import { codesOf, diagnosticsOf, EXPRESSES, listed, mountOnHono, specWith } from "./apps.js";

const traced = (fn) =>
  function (...values) {
    return fn.apply(this, values);
  };
const rename = (fn, value) => Object.defineProperty(fn, "name", { value });
const warningsOf = (spec) => diagnosticsOf(spec).filter(({ severity }) => severity === "warning");

const definition = { query: z.object({ n: z.int() }), responses: { 200: z.object({ n: z.int() }) } };

describe.each(["before", "after"])("Fastify, with a tracer %s the plugin", (order) => {
  const pass = async () => {};
  const leak = async ({ query }) => ({ n: query.n, password: "secret" });

  function makeApp() {
    const app = Fastify();
    const trace = () =>
      app.addHook("onRoute", (options) => {
        for (const name of ["preParsing", "preValidation", "preHandler", "handler"]) {
          const given = options[name];
          if (given) options[name] = Array.isArray(given) ? given.map(traced) : traced(given);
        }
      });
    if (order === "before") trace();
    const spec = specWith(new forFastify.FastifyPlugin(app));
    if (order === "after") trace();
    return { app, spec };
  }

  it.each([
    ["no other options", {}],
    ["its own config", { config: { rateLimit: 1 } }],
    ["its own preHandler", { preHandler: pass }],
  ])("documents, validates and strips a route with %s", async (_, own) => {
    const { app, spec } = makeApp();
    app
      .get("/a", { ...forFastify.route(definition), ...own }, leak)
      .register(forFastify.docs(spec), { prefix: "/docs" });
    expect((await app.inject("/a?n=1")).json()).toEqual({ n: 1 });
    expect((await app.inject("/a?n=x")).statusCode).toBe(400);
    expect([listed(spec), diagnosticsOf(spec)]).toEqual([["get /a"], []]);
  });

  it("does not warn of a plain route", async () => {
    const { app, spec } = makeApp();
    await app.get("/plain", pass).ready();
    expect(codesOf(spec)).toEqual(["undocumented-route"]);
  });

  it("throws for a preValidation hook that replaces validation", () => {
    const options = { ...forFastify.route(definition), preValidation: pass };
    expect(() => makeApp().app.get("/a", options, leak)).toThrow(/GET \/a.*preValidation/);
  });

  it("fails the request when arrays of hooks replace validation", async () => {
    const options = { ...forFastify.route(definition), preValidation: [pass], preHandler: [pass] };
    const call = async () => {
      throw (await makeApp().app.get("/a", options, leak).inject("/a?n=x")).json();
    };
    await expect(call()).rejects.toMatchObject({ message: expect.stringContaining('replaces the "preValidation"') });
  });
});

it("finds a route() of Fastify by a hook that was taken out of its options", async () => {
  const app = Fastify();
  const spec = specWith(new forFastify.FastifyPlugin(app));
  await app.get("/a", { preValidation: forFastify.route(definition).preValidation }, async () => ({ n: 1 })).ready();
  expect(listed(spec)).toEqual(["get /a"]);
});

describe("Hono", () => {
  const ok = () => forHono.route(definition, () => ({ status: 200, body: { n: 1 } }));
  const specOf = (app) => specWith(new forHono.HonoPlugin(app));

  it.each([
    ["a tracer's wrapper", traced],
    ["a wrapper that calls the handler with (c, next)", (fn) => (c, next) => fn(c, next)],
  ])("warns once of the routes that are hidden by %s", (_, wrap) => {
    const inner = new Hono().onError((_error, c) => c.text("Failed")).get("/b", wrap(ok()));
    const spec = specOf(new Hono().get("/a", wrap(ok())).route("/", inner));
    expect(warningsOf(spec)).toMatchObject([
      { code: "wrapped-route", message: expect.stringMatching(/GET \/a and 1 more.*tracer/) },
    ]);
  });

  it("distinguishes a wrapper from a handler that calls a controller, in an app with a visible route()", () => {
    const controller = { send: (c) => c.text("ok") };
    const app = new Hono().get("/a", ok()).get("/b", (c) => controller.send(c));
    expect(warningsOf(specOf(app))).toEqual([]);
    expect(warningsOf(specOf(app.get("/c", traced(ok()))))).toMatchObject([
      { message: expect.stringMatching(/^GET \/c is left out/) },
    ]);
  });

  it("distinguishes a mounted application from middleware, whatever their names", async () => {
    const middleware = rename((_c, next) => next(), "handler");
    const app = (await mountOnHono(new Hono(), "/old", () => new Response())).use("/new/*", middleware);
    rename(app.routes[0].handler, "e");
    expect(diagnosticsOf(specOf(app))).toMatchObject([{ message: expect.stringContaining("/old/*") }]);
  });
});

describe.each(Object.keys(EXPRESSES))("%s", (name) => {
  const express = EXPRESSES[name];
  const lastLayer = (app) => (app._router ?? app.router).stack.at(-1);
  const specOf = (app, mounts) => specWith(new forExpress.ExpressPlugin(app, { mounts }));

  it.each([
    ["renamed", (layer) => Object.assign(layer, { name: "e", handle: rename(layer.handle, "e") })],
    ["wrapped", (layer) => Object.assign(layer, { handle: traced(layer.handle) })],
  ])("finds a sub-app whose function is %s", (_how, change) => {
    const subApp = express().get("/a", forExpress.route({}));
    const app = express().use("/sub", subApp);
    change(lastLayer(app));
    expect(codesOf(specOf(app))).toEqual(["unknown-mount"]);
    expect(listed(specOf(app, { "/sub": subApp }))).toEqual(["get /sub/a"]);
  });

  it("warns of a router and of a route() that wrappers hide", () => {
    const app = express().get("/a", traced(forExpress.route({})));
    const layer = lastLayer(app.use("/api", express.Router().get("/b", forExpress.route({}))));
    layer.handle = traced(layer.handle);
    expect(warningsOf(specOf(app)).map(({ code }) => code)).toEqual(["wrapped-route", "wrapped-route"]);
  });
});
