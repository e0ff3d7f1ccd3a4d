import { Hono } from "hono";
import { LinearRouter } from "hono/router/linear-router";
import { PatternRouter } from "hono/router/pattern-router";
import { RegExpRouter } from "hono/router/reg-exp-router";
import { TrieRouter } from "hono/router/trie-router";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { docs, HonoPlugin, route } from "zod-apispec/hono";
import { codesOf, diagnosticsOf, listed, mountOnHono, specWith } from "./apps.js";

const ok = () => route({}, () => ({ status: 200, body: "ok" }));
const send = (c) => c.text("ok");
const pass = (_c, next) => next();
const specOf = (app) => specWith(new HonoPlugin(app));

it("reads basePath, sub-apps with onError, and arrays of methods and paths, and skips middleware", async () => {
  const pets = new Hono()
    .onError(send)
    .use(pass)
    .get("/", pass, ok())
    .on(["PUT", "POST"], ["/a", "/b"], route({}), send);
  const users = new Hono().onError(send).route("/:user/pets", pets);
  const app = new Hono().basePath("/api").use("*", pass).route("/", users);
  const expected = ["get ", "put /a", "post /a", "put /b", "post /b"].map((each) =>
    each.replace(" ", " /api/{user}/pets"),
  );
  expect([listed(specOf(app)), diagnosticsOf(specOf(app))]).toEqual([expected, []]);
  for (const [method, url] of expected.map((each) => each.split(" "))) {
    expect((await app.request(url, { method })).status, url).toBe(200);
  }
});

it("applies a route() in use() to the handlers of its path, and warns if there is none", () => {
  const app = new Hono().use("/a", route({})).get("/a", send).use("/b/*", route({})).get("/b/c", ok());
  expect([listed(specOf(app)), codesOf(specOf(app))]).toEqual([["get /a", "get /b/c"], ["unplaced-route"]]);
});

it("warns of two route()s on one route, and of HEAD, which Hono never runs", async () => {
  const app = new Hono().get("/a", route({ summary: "First" }), ok()).on("HEAD", "/b", ok());
  expect(specOf(app).toDict().paths["/a"].get.summary).toBe("First");
  expect((await app.request("/b", { method: "HEAD" })).status).toBe(404);
  expect([listed(specOf(app)), codesOf(specOf(app))]).toEqual([["get /a"], ["shadowed-route", "shadowed-route"]]);
});

it("reports a mounted application, and throws for an argument that is not an app", async () => {
  const app = await mountOnHono(new Hono(), "/old", () => new Response());
  expect(codesOf(specOf(app))).toEqual(["undocumented-route"]);
  expect(() => new HonoPlugin(Hono)).toThrow("pass an app");
});

describe.each(["json", "text", "arrayBuffer"])("with middleware that calls c.req.%s()", (method) => {
  const read = (c, next) => c.req[method]().then(next);
  const checked = route({ body: z.object({ n: z.int() }) });
  const echo = (c) => c.json(c.req.valid("json"));

  it.each([
    ["before", [read, checked]],
    ["after", [checked, read]],
  ])("the body is validated when the middleware runs %s route()", async (_, handlers) => {
    const app = new Hono().post("/", ...handlers, echo);
    const init = { method: "POST", headers: { "content-type": "application/json" }, body: '{"n":1}' };
    expect(await (await app.request("/", init)).text()).toBe('{"n":1}');
  });
});

// These need the path that a route was registered with, which Hono 4 and Hono 5 tell in different ways.
describe.each([RegExpRouter, TrieRouter, LinearRouter, PatternRouter])("with the $name", (Router) => {
  const lists = z.object({ a: z.array(z.string()), b: z.array(z.string()) });
  const echo = route({ params: lists }, (c) => ({ status: 200, body: c.req.valid("param") }));

  it.each([
    ["in the query", "/x/1/y/2?q=a%20b", { a: ["1"], b: ["2"] }],
    ["in a parameter", "/x/a%40b/y/2", { a: ["a@b"], b: ["2"] }],
    ["in the first of two parameters that decode alike", "/x/1%2C2/y/1,2", { a: ["1,2"], b: ["1", "2"] }],
    ["in the second of two parameters that decode alike", "/x/1,2/y/1%2C2", { a: ["1", "2"], b: ["1,2"] }],
  ])("reads a sub-app's parameters with an escape %s", async (_, url, params) => {
    const app = new Hono({ router: new Router() }).use(pass).route("/x/:a", new Hono().get("/y/:b", echo));
    expect(await (await app.request(url)).json()).toEqual(params);
  });

  it.each([
    ["/v1/docs/", 200],
    ["/v1/docs/other/", 404],
  ])("responds to %s below the docs page with %i", async (url, status) => {
    const app = new Hono({ router: new Router() }).use(pass).route("/v1/docs", docs(specOf(new Hono())));
    expect((await app.request(url)).status).toBe(status);
  });
});
