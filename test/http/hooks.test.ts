// What the app's own hooks and middleware have set wins over what the client sent, and their protection stays on.
import cookie from "@fastify/cookie";
import multipart from "@fastify/multipart";
import express5 from "express";
import express4 from "express4";
import Fastify from "fastify";
import { Hono } from "hono";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";
import { formOf, honoListener, listen, SERVERS } from "./servers.js";

const { use, serve } = listen();

const User = z.object({ name: z.string(), password: z.string().meta({ writeOnly: true }) });
const user = { name: "a", password: "SECRET" };
const query = z.object({
  by: z.record(z.string(), z.string()).optional(),
  owner: z.string().optional(),
  ids: z.array(z.int()).default([9]),
  on: z.array(z.string()).optional(),
});

/** Each row has a title, a hook's change to the query, the client's query, and what the handler reads. */
const QUERIES = [
  [
    "sets a value that holds a percent sign",
    (q) => Object.assign(q, { owner: "100%" }),
    "owner=client",
    { owner: "100%", ids: [9] },
  ],
  ["replaces an array with an empty one", (q) => Object.assign(q, { ids: [] }), "ids=1&ids[]=2", { ids: [] }],
  [
    "replaces an array that the client sent with brackets",
    (q) => Object.assign(q, { ids: [3] }),
    "ids[]=2&owner=a%25",
    { ids: [3], owner: "a%" },
  ],
  [
    "sets a value to which the client appends with brackets",
    (q) => Object.assign(q, { on: "server" }),
    "on=server&on[]=client",
    { ids: [9], on: ["server"] },
  ],
  [
    "sets a string that the client sent as an array",
    (q) => Object.assign(q, { owner: "me" }),
    "owner[]=me",
    { owner: "me", ids: [9] },
  ],
  [
    "replaces an object that the client sent with brackets",
    (q) => Object.assign(q, { by: { owner: "me" } }),
    "by[name]=me",
    { ids: [9], by: { owner: "me" } },
  ],
  [
    "empties an array that the client sent with brackets",
    (q) => Object.assign(q, { on: [] }),
    "on[]=secret",
    { ids: [9], on: [] },
  ],
  ["deletes a value", (q) => delete q.owner, "owner=client", { ids: [9] }],
  ["changes nothing", () => {}, "ids[]=1&ids[]=2&other=1", { ids: [1, 2] }],
];

describe.each([
  ["Express 4", express4],
  ["Express 5", express5],
])("%s", (_, express) => {
  const { route } = forExpress;
  const echo = (req) => ({ status: 200, body: req.valid });

  it.each(QUERIES)("validates the resulting query when middleware %s", async (_, change, text, expected) => {
    const middleware = (req, _res, next) => {
      change(Object.defineProperty(req, "query", { value: req.query }).query);
      next();
    };
    const call = use(express().get("/", middleware, route({ query }, echo)));
    expect((await call(`/?${text}`)).body.query).toEqual(expected);
  });

  it("validates the headers, params, cookies and URL that middleware wrote", async () => {
    const n = z.object({ n: z.int() });
    const middleware = (req, _res, next) => {
      Object.assign(req, { url: "/1?n=2", cookies: { n: "2" } });
      req.headers.n = 2;
      req.params.n = "2";
      next();
    };
    const call = use(express().get("/:n", middleware, route({ params: n, query: n, headers: n, cookies: n }, echo)));
    const { body } = await call("/1?n=1", { headers: { n: "1", cookie: "n=1" } });
    expect(Object.values(body)).toEqual(Array(4).fill({ n: 2 }));
  });

  it("responds with 415 to a binary body without a Content-Type", async () => {
    const app = express().post("/", express.raw(), route({ body: z.file() }, echo));
    expect((await use(app)("/", { body: new Uint8Array([1]) })).status).toBe(415);
  });
});

describe("Fastify", () => {
  const { route } = forFastify;
  const start = async (app) => use((await app.ready()).routing);
  const who = async (request) => ({ user: request.headers["x-user"] });
  const spoofed = { headers: { "x-user": "client", userid: "client" } };

  it.each(QUERIES)("validates the resulting query when a hook %s", async (_, change, text, expected) => {
    const app = Fastify().addHook("onRequest", async (request) => void change(request.query));
    const call = await start(app.get("/", route({ query }), async (request) => request.query));
    expect((await call(`/?${text}`)).body).toEqual(expected);
  });

  describe.each(["onRequest", "preValidation", "preHandler"])("a header that the %s hook writes", (name) => {
    it.each([
      ["request.headers", (request) => Object.assign(request.headers, { "x-user": "server" })],
      ["request.raw.headers", (request) => Object.assign(request.raw.headers, { "x-user": "server" })],
      ["a new headers object", (request) => Object.assign(request, { headers: { "x-user": "server" } })],
    ])("overrides the client's when it is written to %s", async (_, write) => {
      const definition = { headers: z.object({ "x-user": z.string() }), body: z.int().optional() };
      const options = route(definition, { [name]: async (request) => void write(request) });
      const call = await start(Fastify().post("/", options, who));
      const headers = { ...spoofed.headers, "content-type": "application/json" };
      expect((await call("/", { method: "POST", headers })).body).toEqual({ user: "server" });
    });
  });

  it("leaves no unvalidated client value under a declared header key", async () => {
    const headers = z.object({
      "x-user": z.int().optional().meta({ readOnly: true }),
      "x-id": z.int().optional().meta({ readOnly: true }),
      userId: z
        .int()
        .optional()
        .meta({ param: { name: "x-user-id" } }),
    });
    const call = await start(Fastify().get("/", route({ headers }), async (request) => request.headers));
    const { text, body } = await call("/", { headers: { ...spoofed.headers, "x-id": "1" } });
    expect([text.includes("client"), body["x-id"]]).toEqual([false, undefined]);
  });

  it("treats the values that a hook wrote as the app's own, and not as invalid client input", async () => {
    const definition = {
      query: z.strictObject({}),
      headers: z.object({ "x-user": z.int().optional().meta({ readOnly: true }) }),
      cookies: z.object({ a: z.string(), n: z.int() }),
    };
    const onRequest = async (request) => {
      request.query.tenant = "t";
      request.cookies = { a: "client", n: 7 };
      Object.assign(request.headers, { "x-user": "7", cookie: "a=server; n=1" });
    };
    const read = async ({ headers, cookies }) => [headers["x-user"], cookies];
    const call = await start(Fastify().get("/", route(definition, { onRequest }), read));
    expect((await call("/", { headers: { "x-user": "1", cookie: "a=client; n=1" } })).body).toEqual([
      7,
      { a: "server", n: 7 },
    ]);
  });

  it.each([
    ["no responses", undefined],
    ["a response without a schema", { 200: { description: "A user" } }],
    ["a z.any() response", { 200: z.any() }],
    ["a loose object", { 200: z.looseObject({}).or(z.null()) }],
    ["only another status", { 404: User }],
  ])("still applies Fastify's own response schema when the route declares %s", async (_, responses) => {
    const schema = { response: { 200: { type: "object", properties: { name: { type: "string" } } } } };
    const call = await start(Fastify().get("/", route({ responses }, { schema }), async () => user));
    expect((await call("/")).text).toBe('{"name":"a"}');
  });

  it("still applies the app's reply serializer when the route declares no responses", async () => {
    const app = Fastify();
    app.register(async (scope) => scope.setReplySerializer(() => '"own"').get("/own", route({}), async () => user));
    const call = await start(app);
    expect((await call("/own")).text).toBe('"own"');
  });

  it.each([
    ["an invalid response", (reply) => reply.code(404).send(), 500],
    ["an error", (reply) => reply.code(500).send(new Error("No")), 500],
    ["a response that a hook delays", (reply) => reply.send(user), 200],
  ])("does not send a second response unvalidated after %s", async (_, first, status) => {
    const pause = () => new Promise(setImmediate);
    let answers = 0;
    const app = Fastify().setErrorHandler(() => pause().then(() => ({ title: "failed" })));
    const onSend = async () => void (answers++ === 0 && (await pause()));
    const responses = { 200: User, 404: z.object({ title: z.string() }) };
    app.get("/", route({ responses }, { onSend }), async (_request, reply) => first(reply) && user);
    expect(await (await start(app))("/")).toMatchObject({
      status,
      body: status === 200 ? { name: "a" } : { title: "failed" },
    });
  });

  it("removes the cookies that the handler set with @fastify/cookie when its response is invalid", async () => {
    const app = await Fastify().register(cookie);
    const onRequest = async (_request, reply) => void reply.setCookie("lang", "en");
    const options = route({ responses: { 200: z.int() } }, { onRequest });
    const call = await start(app.get("/", options, (_request, reply) => reply.setCookie("session", "SECRET").send({})));
    const { status, headers } = await call("/");
    expect([status, headers.getSetCookie().map((line) => line.split(";")[0])]).toEqual([500, ["lang=en"]]);
  });

  it("does not buffer an upload that the route does not declare", async () => {
    const body = z.object({ photo: z.file() });
    const app = Fastify().register(multipart);
    app.post("/", route({ body }), async (request) => request.body.photo.text());
    const call = await start(app.post("/strict", route({ body: body.strict() }), async () => ""));
    const init = { body: formOf(["junk", new File(["x".repeat(9999)], "a")], ["photo", new File(["pixels"], "b")]) };
    const concat = vi.spyOn(Buffer, "concat");
    const { text } = await call("/", init);
    const sizes = concat.mock.results.map(({ value }) => value.length);
    concat.mockRestore();
    expect([text, sizes.includes(6), sizes.includes(9999)]).toEqual(["pixels", true, false]);
    expect((await call("/strict", init)).body.errors).toMatchObject([{ pointer: "/junk" }]);
  });
});

it("reads a readOnly header on Hono's Node server only if a middleware wrote it", async () => {
  const readOnly = z.string().optional().meta({ readOnly: true });
  const app = new Hono().use((c, next) => c.req.raw.headers.set("x-own", "server") ?? next());
  const definition = { headers: z.object({ "x-own": readOnly, "x-sent": readOnly }) };
  app.get("/", forHono.route(definition), (c) => c.json(c.req.valid("header")));
  const headers = { "x-own": "client", "x-sent": "client" };
  expect((await use(honoListener(app))("/", { headers })).body).toEqual({ "x-own": "server" });
});

it("lets Hono's c.header pick the media type", async () => {
  const responses = { 200: { content: { "text/html": z.string(), "text/plain": z.string() } } };
  const handler = (c) => c.header("Content-Type", "text/plain") ?? { status: 200, body: "<b>" };
  const response = await new Hono().get("/", forHono.route({ responses }, handler)).request("/");
  expect(response.headers.get("content-type")).toMatch(/^text\/plain/);
});

describe("a 500 has the headers that middleware set, and none from the invalid response", () => {
  const definition = { responses: { 200: User } };
  const write = (append) =>
    ["Set-Cookie", "Location"].map((name) => append(name, "handler=1")) && { status: 200, body: {} };
  const APPS = {
    Express: () =>
      express5()
        .set("env", "test")
        .use((_req, res, next) => res.append("Set-Cookie", ["app=1"]) && next())
        .get(
          "/",
          forExpress.route(definition, (_req, res) => write(res.append.bind(res))),
        ),
    Fastify: async () => {
      const app = Fastify().addHook("onRequest", async (_request, reply) => void reply.header("Set-Cookie", ["app=1"]));
      app.get("/", forFastify.route(definition), async (_request, reply) => write(reply.header.bind(reply)).body);
      return (await app.ready()).routing;
    },
    Hono: () => {
      const app = new Hono()
        .use((c, next) => c.header("Set-Cookie", "app=1") ?? next())
        .onError((_, c) => c.body(null, 500));
      const handler = (c) => write((name, value) => c.header(name, value, { append: true }));
      return honoListener(app.get("/", forHono.route(definition, handler)));
    },
  };
  it.each(Object.keys(APPS))("on %s", async (name) => {
    const { status, headers } = await use(await APPS[name]())("/");
    expect([status, headers.getSetCookie(), headers.get("location")]).toEqual([500, ["app=1"], null]);
  });
});

describe.each(SERVERS)("%s", (server) => {
  it("splits each array in the path by the unescaped commas of its own segment", async () => {
    const texts = z.array(z.string());
    const call = await serve(server, { path: "/:a/:b", params: z.object({ a: texts, b: texts }) });
    expect((await call("/a,b/a%2Cb")).received.params).toEqual({ a: ["a", "b"], b: ["a,b"] });
  });

  it("ignores the empty items of an array header", async () => {
    const call = await serve(server, { headers: z.object({ "x-ids": z.array(z.int()) }) });
    expect((await call("/x", { headers: { "x-ids": "1,,2," } })).received.headers["x-ids"]).toEqual([1, 2]);
  });

  it.each([
    ["a relative POSIX path", "../../a.txt"],
    ["an absolute Windows path", "C:\\b\\a.txt"],
  ])("removes the folders from an uploaded file's name that is %s", async (_, name) => {
    const call = await serve(server, { body: z.object({ f: z.file() }) });
    expect((await call("/x", { body: formOf(["f", new File(["x"], name)]) })).received.body.f.name).toBe("a.txt");
  });
});
