import cors from "@fastify/cors";
import Fastify from "fastify";
import { describe, expect, it } from "vitest";
import { FastifyPlugin, route } from "zod-apispec/fastify";
import { codesOf, diagnosticsOf, listed, makeApp, specWith } from "./apps.js";

const ok = async () => "ok";

it("reads prefixes and arrays of methods, and omits the generated HEAD routes", async () => {
  const { app, spec } = makeApp("Fastify");
  const pets = async (child) => {
    child.get("/", route({}), ok);
    child.head("/own", route({}), ok);
    child.route({ method: ["GET", "PUT"], url: "/:id", ...route({}), handler: ok });
  };
  app.register(async (child) => child.register(pets, { prefix: "/pets" }), { prefix: "/:user" });
  app.register(async (child) => child.get("/", route({}), ok), { prefix: "/slash/" });
  await app.ready();
  const expected = [
    "get /{user}/pets",
    "head /{user}/pets/own",
    "get /{user}/pets/{id}",
    "put /{user}/pets/{id}",
    "get /slash/",
  ];
  expect([listed(spec), diagnosticsOf(spec)]).toEqual([expected, []]);
  for (const [method, url] of expected.map((each) => each.replace(/\{.+?\}/g, "1").split(" "))) {
    expect((await app.inject({ method, url })).statusCode, url).toBe(200);
  }
});

it("documents the path that a later onRoute hook gives a route", async () => {
  const { app, add, spec } = makeApp("Fastify");
  app.addHook("onRoute", (options) => Object.assign(options, { url: `/v1${options.url}` }));
  add("put", "/a");
  expect((await app.inject({ method: "PUT", url: "/v1/a" })).statusCode).toBe(200);
  expect(listed(spec)).toEqual(["put /v1/a"]);
});

it("warns of routes that differ only by a constraint", async () => {
  const { app, add, plain, spec } = makeApp("Fastify");
  for (const version of ["1.0.0", "2.0.0"]) app.get("/a", route({}, { constraints: { version } }), ok);
  add("get", "/b/:id(^\\d+)");
  add("get", "/b/:name");
  plain("get", "/c/:id");
  add("get", "/c/mine");
  await app.ready();
  expect(listed(spec)).toEqual(["get /a", "get /b/{id}", "get /c/mine"]);
  expect(codesOf(spec)).toEqual(["shadowed-route", "shadowed-route", "undocumented-route"]);
});

it("warns of routes that were added before the plugin, or that are not registered yet", async () => {
  const app = Fastify().get("/early", route({}), ok);
  const spec = specWith(new FastifyPlugin(app));
  app.register(async (child) => child.get("/late", route({}), ok));
  const early = { code: "unread-routes", severity: "warning", message: expect.stringContaining("/early") };
  expect(diagnosticsOf(spec)).toMatchObject([early, { message: expect.stringContaining("await app.ready()") }]);
  await app.ready();
  expect([listed(spec), diagnosticsOf(spec)]).toMatchObject([["get /late"], [early]]);
  expect(() => new FastifyPlugin(app)).toThrow("before any route");
  expect(() => new FastifyPlugin(Fastify)).toThrow("pass an app");
});

describe("with @fastify/cors registered before the plugin", () => {
  const warningsOf = (spec) => spec.diagnostics().filter(({ severity }) => severity === "warning");

  it.each([
    ["awaited", (app) => app.register(cors)],
    ["not awaited", (app) => void app.register(cors)],
    ["below a prefix", (app) => app.register(async (child) => child.register(cors), { prefix: "/api" })],
  ])("gives no warning for its preflight route, %s", async (_, register) => {
    const app = Fastify();
    await register(app);
    const spec = specWith(new FastifyPlugin(app));
    await app.get("/pets", route({}), ok).ready();
    expect(app.printRoutes()).toContain("* (OPTIONS)");
    expect([listed(spec), warningsOf(spec)]).toEqual([["get /pets"], []]);
  });

  it.each([
    ["GET", "/early", "/early (GET, HEAD)"],
    ["OPTIONS", "/early", "/early (OPTIONS)"],
    ["POST", "*", "* (OPTIONS, POST)"],
    ["POST", "/files/*", "* (POST)"],
  ])("still warns of an earlier %s %s", async (method, url, named) => {
    const app = Fastify();
    await app.register(cors);
    app.route({ method, url, ...route({}), handler: ok });
    const spec = specWith(new FastifyPlugin(app));
    await app.ready();
    expect(warningsOf(spec)).toMatchObject([{ code: "unread-routes", message: expect.stringContaining(named) }]);
  });
});

it("finds a route() whose config was replaced", async () => {
  const { app, spec } = makeApp("Fastify");
  await app.get("/a", { ...route({}), config: { rateLimit: 1 } }, ok).ready();
  expect(listed(spec)).toEqual(["get /a"]);
});

it("throws for route options that would replace the validation hook", () => {
  const { app } = makeApp("Fastify");
  expect(() => app.get("/a", { ...route({}), preValidation: ok }, ok)).toThrow(/GET \/a.*preValidation/);
});
