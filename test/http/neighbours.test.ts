// Routes beside what real apps have: Jest's realms, an ORM's values, cookies, and a browser's forms.
import { runInNewContext } from "node:vm";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { setCookie } from "hono/cookie";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { z } from "zod";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";
import { z as z3 } from "zod3";
import { faultsOf, formOf, honoListener, listen, SERVERS } from "./servers.js";

const { use, serve } = listen();

const abroad = (code) => runInNewContext(code);
const asJson = (json) => ({ toJSON: () => json });
const FORM = "application/x-www-form-urlencoded";

it("reads a body whose promise and bytes are of another realm", async () => {
  class OuterRequest extends Request {
    arrayBuffer() {
      return abroad("(read) => Promise.resolve(read).then((bytes) => Uint8Array.from(new Uint8Array(bytes)).buffer)")(
        super.arrayBuffer(),
      );
    }
  }
  const app = new Hono().post(
    "/",
    forHono.route({ body: z.object({ n: z.int().optional() }) }, () => ({ status: 204 })),
  );
  const headers = { "content-type": "application/json" };
  const post = async (body) =>
    (await app.fetch(new OuterRequest("http://localhost/", { method: "POST", headers, body }))).status;
  expect([await post('{"n":1}'), await post('{"n":"x"}'), await post("{")]).toEqual([204, 400, 400]);
});

describe.each(SERVERS)("%s", (server) => {
  const day = "1970-01-01T00:00:00.000Z";

  it.each([
    ["sends a Date of another realm", z.object({ at: z.date() }), abroad("({ at: new Date(0) })"), `{"at":"${day}"}`],
    ["sends bytes of another realm", z.file(), abroad("new Uint8Array([104, 105])"), "hi"],
    [
      "sends the toJSON() result of a field",
      z.object({ id: z.string().length(2) }),
      { id: asJson("a1") },
      '{"id":"a1"}',
    ],
    [
      "passes the toJSON() result to a Zod 3 refinement",
      z3.object({ id: z3.string().refine((id) => id.startsWith("a")) }),
      { id: asJson("a1") },
      '{"id":"a1"}',
    ],
    ["sends a Date for a date-time string", z.array(z.iso.datetime().nullable()), [new Date(0)], `["${day}"]`],
    ["strips the toJSON() result of the body", z.object({ n: z.int() }), asJson({ n: 1, hash: "SECRET" }), '{"n":1}'],
    [
      "fails on a toJSON() result of the wrong type",
      z.object({ id: z.string() }),
      { id: asJson(5) },
      '{"failed":true}',
    ],
    [
      "fails on an invalid Date",
      z.object({ at: z.iso.datetime().nullable() }),
      { at: new Date(Number.NaN) },
      '{"failed":true}',
    ],
    [
      "waits for a refinement's promise of another realm",
      z.int().refine(() => abroad("Promise.resolve(true)")),
      1,
      "1",
    ],
  ])("%s", async (_, schema, body, text) => {
    const answer = () => abroad("(answer) => Promise.resolve(answer)")({ status: 200, body });
    const call = await serve(server, { responses: { 200: schema }, answer });
    expect((await call("/x")).text).toBe(text);
  });

  const cookie = z.string().regex(/^\w=\d$/);

  it.each([
    ["validates each Set-Cookie line by itself", cookie, ["a=1", "b=2"], [204, "a=1", "b=2"]],
    ["accepts one Set-Cookie line for an array schema", z.array(cookie), "a=1", [204, "a=1"]],
    ["lets Set-Cookie and ETag be missing, since middleware may add them later", cookie, undefined, [204]],
    ["responds with 500 when one Set-Cookie line is invalid", cookie, ["a=1", "bad"], [500]],
  ])("%s", async (_, schema, lines, expected) => {
    const call = await serve(server, {
      responses: { 204: { description: "In", headers: z.object({ "Set-Cookie": schema, ETag: z.string() }) } },
      answer: { status: 204, headers: lines && { "Set-Cookie": lines } },
    });
    const { status, headers } = await call("/x");
    expect([status, ...headers.getSetCookie()]).toEqual(expected);
  });

  describe("an empty string in an optional field", () => {
    const shape = {
      age: z.int().optional(),
      size: z.int().default(3),
      mail: z.email().optional(),
      nick: z.string().trim().min(1).optional(),
      on: z.stringbool().optional(),
      ids: z.array(z.int()).optional(),
      phone: z
        .string()
        .refine(async (text) => text.startsWith("+"))
        .optional(),
      count: z.string().transform(Number).pipe(z.int().min(1)).optional(),
      at: z.object({ x: z.string().refine(Boolean).optional() }),
      note: z
        .string()
        .refine((text) => text.length < 9)
        .optional(),
    };
    const fields = z.object(shape);
    const blanks = Object.keys(shape).map((name) => [name === "at" ? "at[x]" : name, ""]);
    const expected = { size: 3, at: {}, note: "" };

    it("is omitted from the query, unless the field's schema accepts it", async () => {
      const call = await serve(server, { query: fields });
      expect((await call(`/x?${new URLSearchParams(blanks)}`)).received.query).toEqual(expected);
      expect((await call("/x?age=&note=")).body.errors).toMatchObject([{ pointer: "/at" }]);
    });

    it.each([
      ["a URL-encoded form", new URLSearchParams(blanks)],
      ["a multipart form", formOf(...blanks)],
    ])("is omitted from %s, unless the field's schema accepts it", async (_, body) => {
      const call = await serve(server, { body: { content: { [FORM]: fields, "multipart/form-data": fields } } });
      expect((await call("/x", { body })).received.body).toEqual(expected);
    });

    it("causes no error beside the one for an empty required field", async () => {
      const call = await serve(server, { query: z.object({ age: z.string().refine(Boolean), phone: shape.phone }) });
      expect(faultsOf(await call("/x?age=&phone="))).toEqual(["query /age"]);
    });
  });

  it("tests an empty string against its own field's schema, without running other refinements twice", async () => {
    const codes = new Set(["once"]);
    const query = z
      .object({
        code: z.string().refine((code) => codes.delete(code)),
        rows: z.array(z.object({ phone: z.string().refine(Boolean).optional() })),
        confirm: z.string().optional(),
      })
      .refine(({ confirm }) => confirm !== "", { path: ["confirm"] });
    const call = await serve(server, { query });
    const rows = Array.from({ length: 150 }, (_, at) => `rows[${at}][phone]=`).join("&");
    expect((await call(`/x?code=once&${rows}`)).received.query).toEqual({ code: "once", rows: Array(150).fill({}) });
    codes.add("once");
    expect(faultsOf(await call("/x?code=once&rows[0][phone]=&confirm="))).toEqual(["query /confirm"]);
  });
});

describe("a declared cookie that the framework sets is sent once", () => {
  const login = { responses: { 204: { description: "In", headers: z.object({ "Set-Cookie": z.string() }) } } };
  const answer = { status: 204, headers: { "Set-Cookie": "c=3" } };
  const APPS = {
    Express: () =>
      express().get(
        "/",
        forExpress.route(login, (_req, res) => res.cookie("a", "1").cookie("b", "2") && answer),
      ),
    Fastify: async () => {
      const app = Fastify().addHook("onSend", async (_request, reply) => void reply.header("set-cookie", "c=3"));
      app.get("/", forFastify.route(login), (_request, reply) =>
        reply.header("set-cookie", ["a=1", "b=2"]).code(204).send(),
      );
      return (await app.ready()).routing;
    },
    Hono: () =>
      honoListener(
        new Hono().get(
          "/",
          forHono.route(login, (c) => setCookie(c, "a", "1") ?? setCookie(c, "b", "2") ?? answer),
        ),
      ),
  };
  it.each(Object.keys(APPS))("on %s", async (name) => {
    const { status, headers } = await use(await APPS[name]())("/");
    expect([status, headers.getSetCookie().map((line) => line.slice(0, 3))]).toEqual([204, ["a=1", "b=2", "c=3"]]);
  });
});

it("ignores an upload that a storage engine has stored elsewhere, unless the route declares it", async () => {
  const file = { fieldname: "f", originalname: "a", mimetype: "image/png", size: 3 };
  const stored = (req, _res, next) => Object.assign(req, { body: { title: "a" }, file }) && next();
  const taking = (shape) =>
    forExpress.route({ body: { content: { "multipart/form-data": z.object(shape) } } }, () => ({ status: 204 }));
  const call = use(
    express()
      .set("env", "test")
      .use(stored)
      .post("/", taking({ title: z.string() }))
      .post("/file", taking({ f: z.file() })),
  );
  expect((await call("/", { body: formOf(["title", "a"]) })).status).toBe(204);
  expect((await call("/file", { body: formOf(["title", "a"]) })).text).toContain("memory or disk storage");
});

it("waits for validation when a library has replaced the global Promise", async () => {
  class Library extends Promise {
    get [Symbol.toStringTag]() {
      return "Object";
    }
  }
  vi.stubGlobal("Promise", Library);
  onTestFinished(() => vi.unstubAllGlobals());
  const query = z.object({ a: z.string().refine((text) => text === "good") });
  const app = new Hono().get(
    "/",
    forHono.route({ query }, () => ({ status: 204 })),
  );
  const statusOf = async (text) => (await app.request(`/?a=${text}`)).status;
  expect([await statusOf("good"), await statusOf("bad")]).toEqual([204, 400]);
});
