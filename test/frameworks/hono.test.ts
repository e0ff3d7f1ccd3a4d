import { Hono } from "hono";
import { expect, it } from "vitest";
import { z } from "zod";
import { HonoPlugin, route } from "zod-apispec/hono";
import { codesOf, listed, specWith } from "./apps.js";

const ok = () => route({}, () => ({ status: 200, body: "ok" }));
const send = (c) => c.text("ok");
const pass = (_c, next) => next();
const specOf = (app) => specWith(new HonoPlugin(app));

it("reads basePath, sub-apps with onError, and lists of methods and paths, past middleware", async () => {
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
  expect([listed(specOf(app)), specOf(app).diagnostics()]).toEqual([expected, []]);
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

it("tells of a mounted application, and refuses what is no app", () => {
  expect(codesOf(specOf(new Hono().mount("/old", () => new Response())))).toEqual(["undocumented-route"]);
  expect(() => new HonoPlugin(Hono)).toThrow("pass an app");
});

it.each(["json", "text", "arrayBuffer"])("shares a body with a middleware that calls c.req.%s()", async (method) => {
  const read = (c, next) => c.req[method]().then(next);
  const checked = route({ body: z.object({ n: z.int() }) });
  const echo = (c) => c.json(c.req.valid("json"));
  const app = new Hono().post("/before", read, checked, echo).post("/after", checked, read, echo);
  for (const path of ["/before", "/after"]) {
    const init = { method: "POST", headers: { "content-type": "application/json" }, body: '{"n":1}' };
    expect(await (await app.request(path, init)).text(), path).toBe('{"n":1}');
  }
});
