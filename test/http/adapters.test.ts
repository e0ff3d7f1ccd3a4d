// What is each framework's own: its parsers, its middleware, and its ways to answer.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import multipart from "@fastify/multipart";
import express5 from "express";
import express4 from "express4";
import Fastify from "fastify";
import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { hc } from "hono/client";
import multer from "multer";
import { describe, expect, it, onTestFinished } from "vitest";
import { z } from "zod";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";
import { faultsOf, formOf, honoListener, listen } from "./servers.js";

const { use, origin } = listen();

const Pet = z.object({ id: z.int() });
const row = { id: 1, secret: "s" };
const upload = { body: z.object({ photo: z.file(), n: z.int() }) };
const photo = () => ({ body: formOf(["n", "1"], ["photo", new File(["pixels"], "a.png", { type: "image/png" })]) });
const summary = async ({ photo, n }) => ({ n, name: photo.name, text: await photo.text() });
const uploaded = { n: 1, name: "a.png", text: "pixels" };
const anyType = { body: { content: { "*/*": z.any(), "image/png": z.file() } } };
const typed = (type, body = "a=1") => ({ body, headers: { "content-type": type } });

describe.each([
  ["Express 4", express4],
  ["Express 5", express5],
])("%s", (_, express) => {
  const { route } = forExpress;
  const start = (app) => use(app.use((error, _req, res, _next) => res.status(error.status ?? 500).send(error.message)));

  it("works as middleware without a query parser, and replaces req.body with the validated body", async () => {
    const router = express.Router({ mergeParams: true });
    const definition = { params: z.object({ id: z.array(z.string()) }), query: z.object({ a: Pet }), body: Pet };
    router.post("/", route({ headers: z.object({ n: z.int() }) }), route(definition), (req, res) =>
      res.json([req.valid, req.body, row]),
    );
    const call = start(express().set("query parser", false).use(express.json()).use("/:id", router));
    const valid = { headers: { n: 1 }, params: { id: ["a,b", "c"] }, query: { a: { id: 2 } }, body: { id: 1 } };
    expect((await call("/a%2Cb,c?a[id]=2", { json: row, headers: { n: "1" } })).body).toEqual([valid, { id: 1 }, row]);
  });

  const checked = (handler) => route({ responses: { 200: Pet } }, handler);
  const sendRow = (_req, res) => res.json(row);

  it.each([
    ["respond with res", [checked(sendRow)]],
    ["respond with res after it has returned", [checked((_req, res) => void setImmediate(() => res.json(row)))]],
    ["call next()", [checked((_req, _res, next) => next()), sendRow]],
  ])("lets a handler %s", async (_, handlers) => {
    const call = start(express().get("/", ...handlers));
    expect((await call("/")).body).toEqual(row);
  });

  it("explains what to return when a handler returns bare data", async () => {
    const call = start(
      express().get(
        "/",
        checked(async () => row),
      ),
    );
    expect((await call("/")).text).toContain("Return { status: 200, body }");
  });

  it("responds with 500, and skips the next handler, when a handler rejects with undefined", async () => {
    const call = start(
      express().get(
        "/",
        checked(() => Promise.reject()),
        sendRow,
      ),
    );
    expect((await call("/")).status).toBe(500);
  });

  it.each([
    ["application/x-www-form-urlencoded", "express.urlencoded("],
    ["application/hal+json", 'express.json({ type: "application/hal+json" })'],
    ["multipart/form-data; boundary=b", "multer().any()"],
    ["text/csv", 'express.text({ type: "text/csv" })'],
    ["image/png", 'express.raw({ type: "image/png" })'],
  ])("names the missing body parser for %s", async (type, cure) => {
    const call = start(
      express()
        .use(express.json())
        .post(
          "/",
          route(anyType, () => ({ status: 204 })),
        ),
    );
    expect(await call("/", typed(type))).toMatchObject({ status: 500, text: expect.stringContaining(cure) });
  });

  it("asks for express.json() when there is no parser, and keeps a parser's own 413", async () => {
    const handler = route({ body: Pet.partial() }, () => ({ status: 204 }));
    const call = start(
      express()
        .post("/", handler)
        .post("/small", express.json({ limit: 5 }), handler),
    );
    expect((await call("/", { json: {} })).text).toContain("Add express.json() before the route");
    expect([(await call("/small", { json: {} })).status, (await call("/small", { json: row })).status]).toEqual([
      204, 413,
    ]);
  });

  it("parses JSON from express.raw(), but does not turn parsed JSON into a file", async () => {
    const app = express().post(
      "/",
      express.raw({ type: "*/*" }),
      route({ body: Pet }, (req) => ({ status: 200, body: req.body })),
    );
    const call = start(app.post("/file", express.json(), route({ body: z.file().mime("application/json") })));
    expect((await call("/", { json: row })).body).toEqual({ id: 1 });
    expect((await call("/file", { json: row })).text).toContain("Read it as bytes");
  });

  it.each([
    ["single()", () => multer().single("photo")],
    ["fields()", () => multer().fields([{ name: "photo" }])],
    ["any() with disk storage", (dest) => multer({ dest }).any()],
  ])("accepts an upload from multer's %s", async (_, parserFor) => {
    const dest = mkdtempSync(join(tmpdir(), "uploads-"));
    onTestFinished(() => rmSync(dest, { recursive: true }));
    const handler = route(upload, async (req) => ({ status: 200, body: await summary(req.valid.body) }));
    expect((await start(express().post("/", parserFor(dest), handler))("/", photo())).body).toEqual(uploaded);
  });
});

describe("Fastify", () => {
  const { route } = forFastify;
  const start = async (app) => use((await app.ready()).routing);
  const strict = { query: z.object({ id: z.int() }), responses: { 200: Pet, default: Pet } };
  const deny = async (request, reply) => request.headers.deny && reply.code(401).send({ denied: true });

  it.each([
    ["in the options of route()", "/option"],
    ["that runs before validation", "/early"],
    ["beside the spread options", "/spread"],
    ["of the enclosing scope", "/scope"],
  ])("validates the handler's response, but not the response of a hook %s", async (_, path) => {
    const app = Fastify();
    new forFastify.FastifyPlugin(app);
    app.get("/option", route(strict, { preHandler: deny }), () => row);
    app.get("/early", route(strict, { onRequest: [deny], preValidation: deny }), () => row);
    app.get("/spread", { ...route(strict), preHandler: deny }, () => row);
    app.register(async (scope) =>
      scope.addHook("preHandler", deny).route({ method: "GET", url: "/scope", ...route(strict), handler: () => row }),
    );
    const call = await start(app);
    expect((await call(`${path}?id=1`)).body).toEqual({ id: 1 });
    expect((await call(`${path}?id=1`, { headers: { deny: "1" } })).body).toEqual({ denied: true });
    expect(faultsOf(await call(path))).toEqual(["query /id"]);
  });

  describe.each([
    ["with", true],
    ["without", false],
  ])("%s FastifyPlugin", (_, hasPlugin) => {
    const pass = async (_request, _reply, payload) => payload;
    const hooks = { preHandler: deny, preParsing: pass, preSerialization: pass, onSend: pass, onError: async () => {} };
    function startWith(name) {
      const app = Fastify();
      if (hasPlugin) new forFastify.FastifyPlugin(app);
      const options = { ...route({ responses: { 200: Pet, 404: Pet } }), [name]: hooks[name] };
      return start(app.get("/:status", options, ({ params }, reply) => reply.code(+params.status).send(row)));
    }

    describe.each(Object.keys(hooks))("when the app replaces the %s hook", (name) => {
      it.each([200, 404])("strips undeclared fields from a %i response", async (status) => {
        const call = await startWith(name);
        expect(await call(`/${status}`)).toMatchObject({ status, text: '{"id":1}' });
      });
    });

    it("sends the response of a replaced preHandler hook unchanged", async () => {
      const call = await startWith("preHandler");
      expect(await call("/200", { headers: { deny: "1" } })).toMatchObject({
        status: 401,
        body: { denied: true },
      });
    });
  });

  it("does not validate a hook's response, a hook's wrapper, a thrown object or the 404 handler's response", async () => {
    const checked = (options) => route({ responses: { 200: Pet, 404: Pet } }, options);
    const app = Fastify().setNotFoundHandler((_request, reply) => reply.code(404).send({ none: true }));
    app.get("/cached", checked({ preHandler: async (_request, reply) => reply.send({ cached: true }) }), () => row);
    app.get("/thrown", checked(), () => Promise.reject({ statusCode: 409, own: true }));
    app.get("/none", checked(), (_request, reply) => reply.callNotFound());
    app.register(async (scope) =>
      scope
        .addHook("preSerialization", async (_request, _reply, data) => ({ data }))
        .get("/wrapped", checked(), () => row),
    );
    const call = await start(app);
    expect(await call("/cached")).toMatchObject({ status: 200, body: { cached: true } });
    expect(await call("/thrown")).toMatchObject({ status: 409, body: { own: true } });
    expect(await call("/none")).toMatchObject({ status: 404, body: { none: true } });
    expect((await call("/wrapped")).text).toBe('{"data":{"id":1}}');
  });

  it("waits for async validation of a response that an async handler sends but does not return", async () => {
    const Slow = Pet.refine(() => new Promise((resolve) => setImmediate(resolve, true)));
    const handler = async (_request, reply) => void reply.send(row);
    const call = await start(Fastify().get("/", route({ responses: { 200: Slow } }), handler));
    expect((await call("/")).text).toBe('{"id":1}');
  });

  it.each([
    ["alone", {}],
    ["together with preHandler", { preHandler: deny }],
    ["together with preParsing", { preParsing: [] }],
  ])("responds with 500 when the preValidation hook is replaced %s", async (_, others) => {
    const call = await start(Fastify().get("/", { ...route(strict), preValidation: deny, ...others }, () => row));
    expect(await call("/")).toMatchObject({
      status: 500,
      text: expect.stringContaining("route(definition, { preValidation })"),
    });
  });

  it("throws if the second argument of route() is a handler", () => {
    expect(() => route(strict, () => row)).toThrow("Fastify's route options");
  });

  it("keeps the user's route options, and the undeclared params and headers", async () => {
    const options = {
      config: { own: 1 },
      bodyLimit: 30,
      errorHandler: (error, _request, reply) => reply.code(418).send(error.code),
    };
    const definition = { params: Pet, headers: z.object({ n: z.int() }), body: Pet };
    const call = await start(
      Fastify().post("/:shop/:id", route(definition, options), ({ params, headers, routeOptions }) => [
        params,
        headers.n,
        headers.other,
        routeOptions.config.own,
      ]),
    );
    expect((await call("/a/1", { json: row, headers: { n: "2", other: "b" } })).body).toEqual([
      { shop: "a", id: 1 },
      2,
      "b",
      1,
    ]);
    expect((await call("/a/1", { json: [row, row] })).text).toBe("FST_ERR_CTP_BODY_TOO_LARGE");
    expect(faultsOf(await call("/a/x", typed("application/json", "{")))).toEqual(["path /id", "header /n", "body "]);
  });

  it("leaks nothing of an invalid response through the default error handler", async () => {
    const call = await start(
      Fastify().get("/", route({ responses: { 201: Pet } }), (_request, reply) =>
        reply.code(201).send({ id: "SECRET" }),
      ),
    );
    expect(await call("/")).toMatchObject({ status: 500, text: expect.not.stringContaining("SECRET") });
  });

  it.each([
    ["application/x-www-form-urlencoded", "Register @fastify/formbody"],
    ["multipart/form-data; boundary=b", "Register @fastify/multipart"],
    ["image/png", 'addContentTypeParser("image/png", { parseAs: "buffer" }'],
  ])("names the missing body parser for %s", async (type, cure) => {
    const call = await start(Fastify().post("/", route(anyType), () => row));
    expect(await call("/", typed(type))).toMatchObject({
      status: 500,
      body: { message: expect.stringContaining(cure) },
    });
  });

  it.each([false, true, "keyValues"])("accepts uploads when attachFieldsToBody is %s", async (attachFieldsToBody) => {
    const app = Fastify().register(multipart, { attachFieldsToBody });
    const call = await start(app.post("/", route(upload), ({ body }) => summary(body)));
    expect((await call("/", photo())).body).toEqual({
      ...uploaded,
      name: attachFieldsToBody === "keyValues" ? "photo" : "a.png",
    });
  });

  it("enforces the limits of @fastify/multipart, and rejects a malformed upload", async () => {
    const app = Fastify().register(multipart, { limits: { fileSize: 3, fieldSize: 3 } });
    const call = await start(app.post("/", route(upload), () => row));
    expect((await call("/", photo())).status).toBe(413);
    expect(faultsOf(await call("/", { body: formOf(["n", "12345"]) }))).toEqual(["body "]);
    expect(faultsOf(await call("/", typed("multipart/form-data; boundary=b")))).toEqual(["body "]);
  });
});

describe("Hono", () => {
  const { route } = forHono;

  it("works as a middleware, with the RPC client, and leaves the body readable", async () => {
    const definition = { params: Pet, query: z.object({ on: z.boolean(), ids: z.array(z.int()) }), body: Pet };
    const app = new Hono().put("/:id", route(definition), async (c) =>
      c.json([...["param", "query", "json"].map((part) => c.req.valid(part)), await c.req.json()]),
    );
    use(honoListener(app));
    const answer = await hc(origin())[":id"].$put({ param: { id: "2" }, query: { on: false, ids: [1] }, json: row });
    expect(await answer.json()).toEqual([{ id: 2 }, { on: false, ids: [1] }, { id: 1 }, row]);
  });

  it("sends a returned Response unchanged, and accepts a required header that middleware has set", async () => {
    const responses = { 200: { schema: Pet, headers: { "X-Left": z.int() } } };
    const app = new Hono()
      .use((c, next) => c.header("X-Left", "5") ?? next())
      .get(
        "/own",
        route({ responses }, (c) => c.json(row)),
      )
      .get(
        "/",
        route({ responses }, () => ({ status: 200, body: row })),
      );
    expect(await (await app.request("/own")).json()).toEqual(row);
    const answer = await app.request("/");
    expect([answer.headers.get("x-left"), await answer.json()]).toEqual(["5", { id: 1 }]);
  });

  it("works behind bodyLimit, and behind a middleware that has read the form", async () => {
    const handler = route(upload, async (c) => ({ status: 200, body: await summary(c.req.valid("form")) }));
    const app = new Hono()
      .post("/small", bodyLimit({ maxSize: 10 }), handler)
      .post("/", (c, next) => c.req.parseBody().then(next), handler)
      .post("/plain", handler);
    const post = (path, init) => app.request(path, { method: "POST", ...init });
    expect((await post("/small", photo())).status).toBe(413);
    expect(await (await post("/", photo())).json()).toEqual(uploaded);
    expect((await post("/plain", typed("multipart/form-data; boundary=b"))).status).toBe(400);
  });
});
