import Fastify from "fastify";
import { expect, it } from "vitest";
import { FastifyPlugin, route } from "zod-apispec/fastify";
import { codesOf, listed, makeApp, specWith } from "./apps.js";

const ok = async () => "ok";

it("reads prefixes and lists of methods, and no generated HEAD", async () => {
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
  expect([listed(spec), spec.diagnostics()]).toEqual([expected, []]);
  for (const [method, url] of expected.map((each) => each.replace(/\{.+?\}/g, "1").split(" "))) {
    expect((await app.inject({ method, url })).statusCode, url).toBe(200);
  }
});

it("follows a later hook that moves a route", async () => {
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

it("warns of routes that came before the plugin, or are yet to come", async () => {
  const app = Fastify().get("/early", route({}), ok);
  const spec = specWith(new FastifyPlugin(app));
  app.register(async (child) => child.get("/late", route({}), ok));
  const early = { code: "unread-routes", severity: "warning", message: expect.stringContaining("/early") };
  expect(spec.diagnostics()).toMatchObject([early, { message: expect.stringContaining("await app.ready()") }]);
  await app.ready();
  expect([listed(spec), spec.diagnostics()]).toMatchObject([["get /late"], [early]]);
  expect(() => new FastifyPlugin(app)).toThrow("before any route");
  expect(() => new FastifyPlugin(Fastify)).toThrow("pass an app");
});

it("finds a route() whose config was replaced", async () => {
  const { app, spec } = makeApp("Fastify");
  await app.get("/a", { ...route({}), config: { rateLimit: 1 } }, ok).ready();
  expect(listed(spec)).toEqual(["get /a"]);
});

it("refuses options that would drop the checks", () => {
  const { app } = makeApp("Fastify");
  expect(() => app.get("/a", { ...route({}), preValidation: ok }, ok)).toThrow(/GET \/a.*preValidation/);
});
