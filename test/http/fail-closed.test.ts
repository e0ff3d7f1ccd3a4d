// Whom authentication lets in, how several schemes combine, and what a refused client is told.
import { runInNewContext } from "node:vm";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import { abort, authScheme, route } from "zod-apispec/hono";
import * as forNext from "zod-apispec/next";
import { expectValid, VERSIONS } from "../support/specs.js";
import { expectDocumented } from "./documented.js";
import { listen, SERVERS } from "./servers.js";

const { serve, serveAs, use } = listen();

const BEARER = { type: "http", scheme: "bearer" };
const bearerOf = (verify, name = "api") => authScheme(name, BEARER, verify);
const bearer = bearerOf((token, { scopes }) => token === "good" && (scopes.length > 0 ? abort(403) : "ann"));
const key = authScheme("key", { type: "apiKey", in: "header", name: "Key" }, (given) => given === "good" && "app");
const eitherPart = key
  .optional()
  .and(authScheme("id", { type: "apiKey", in: "query", name: "id" }, Boolean).optional());
const sending = (token, apiKey) => ({
  headers: { ...(token && { authorization: `Bearer ${token}` }), ...(apiKey && { key: apiKey }) },
});
const challengeOf = ({ status, headers }) => [status, headers.get("www-authenticate")];
const failing = () => {
  throw new Error("down");
};

describe.each(SERVERS)("%s", (server) => {
  const ask = async (auth, init = sending("good"), more = {}) => (await serve(server, { auth, ...more }))("/x", init);

  it.each([
    ["the empty string", ""],
    ["NaN", Number.NaN],
    ["a function", Object],
    ["Object.prototype", Object.prototype],
    ["Array.prototype", Array.prototype],
    ["another realm's Object.prototype", runInNewContext("Object.prototype")],
  ])("responds with 401 when verify returns %s", async (_, value) => {
    expect(await ask(bearerOf(async () => value))).toMatchObject({ status: 401, received: undefined });
  });

  it.each([
    ["an Error", new TypeError("no")],
    ["another realm's Error", runInNewContext("new Error('no')")],
    ["an object with an error status", { status: 403 }],
    ["a Response", new Response(null, { status: 401 })],
  ])("throws an error that suggests abort() when verify returns %s", async (_, value) => {
    const { status, received, error } = await ask(bearerOf(() => value));
    expect([status, received, error.message]).toEqual([500, undefined, expect.stringContaining("abort(401)")]);
  });

  it.each([
    ["0", 0],
    ["0n", 0n],
    ["an empty list", []],
    ["an object with no prototype", Object.create(null)],
  ])("accepts %s as a principal", async (_, value) => {
    expect((await ask(bearerOf(() => value))).received.principal).toBe(value);
  });

  const [throws, unauthorized, forbidden] = [failing, () => abort(401), () => abort(403)].map((verify, index) =>
    bearerOf(verify, `scheme${index}`),
  );

  it.each([
    ["a later scheme accepts the client after an earlier one has thrown", [throws, bearer], 204],
    ["an error takes priority over a 403", [forbidden, throws], 500],
    ["an error is not hidden by optional()", [throws, key.optional()], 500],
    ["a 403 takes priority over an earlier 401", [unauthorized, forbidden], 403],
    ["a 403 takes priority over a later 401", [forbidden, unauthorized], 403],
  ])("in a list of alternative schemes, %s", async (_, auth, status) => {
    expect((await ask(auth)).status).toBe(status);
  });

  const REALM = 'Bearer realm="api"';

  it.each([
    ["no credential", bearer, {}, 401, REALM],
    ["the credential of another scheme", bearer, { headers: { authorization: "Basic YTpi" } }, 401, REALM],
    ["a rejected token", bearer, sending("bad"), 401, `${REALM}, error="invalid_token"`],
    ["a malformed token", bearer, sending("a b"), 401, `${REALM}, error="invalid_token"`],
    [
      "a missing scope",
      bearer.scopes("a", "b"),
      sending("good"),
      403,
      `${REALM}, error="insufficient_scope", scope="a b"`,
    ],
    [
      "a scope that cannot be quoted",
      bearer.scopes('a"\n'),
      sending("good"),
      403,
      `${REALM}, error="insufficient_scope"`,
    ],
    ["a missing API key", key, {}, 401, 'ApiKey realm="key"'],
    ["a wrong key beside a good token", key.and(bearer), sending("good", "bad"), 401, REALM],
    [
      "the app's own challenge",
      bearerOf(() => abort(401, undefined, { "WWW-Authenticate": "Own" })),
      sending("x"),
      401,
      "Own",
    ],
  ])("sends the right WWW-Authenticate header for %s", async (_, auth, init, ...expected) => {
    expect(challengeOf(await ask(auth, init))).toEqual(expected);
  });

  it.each([
    ["adds a challenge to a 401 that the handler returns", {}, REALM],
    ["keeps the handler's own challenge", { "WWW-Authenticate": "Own" }, "Own"],
  ])("%s", async (_, headers, expected) => {
    const answer = await ask(bearer, sending("good"), { answer: { status: 401, headers } });
    expect(challengeOf(answer)).toEqual([401, expected]);
  });

  it("adds no challenge to a successful response", async () => {
    expect(challengeOf(await ask(bearer))).toEqual([204, null]);
  });

  it.each([
    ["accepts a client that sends both credentials", key.and(bearer), sending("good", "good"), 204, ["app", "ann"]],
    ["rejects the token alone", key.and(bearer), sending("good"), 401],
    ["rejects the key alone", key.and(bearer), sending(undefined, "good"), 401],
    ["rejects a wrong token", key.and(bearer), sending("bad", "good"), 401],
    ["passes scopes to both", key.and(bearer).scopes("a"), sending("good", "good"), 403],
    ["nests its pairs", key.and(bearer).and(key), sending("good", "good"), 204, [["app", "ann"], "app"]],
    ["works in a list of alternative schemes", [key.and(bearer), key], sending("bad", "good"), 204, "app"],
    ["accepts a client without credentials if it is optional", key.and(bearer).optional(), {}, 204],
    ["rejects the token alone though it is optional", key.and(bearer).optional(), sending("good"), 401],
    ["rejects the key alone though it is optional", key.and(bearer).optional(), sending(undefined, "good"), 401],
    [
      "accepts a client that omits an optional part",
      key.and(bearer.optional()),
      sending(undefined, "good"),
      204,
      ["app", undefined],
    ],
    ["rejects a wrong optional part", key.and(bearer.optional()), sending("bad", "good"), 401],
    ["accepts a client that omits two optional parts", eitherPart, {}, 204, [undefined, undefined]],
    [
      "lets a later scheme admit a client that omits two optional parts",
      [eitherPart, bearer],
      sending("good"),
      204,
      "ann",
    ],
    ["lets a later scheme reject a client that omits two optional parts", [eitherPart, bearer], sending("bad"), 401],
    ["accepts no credentials if it is optional and has optional parts", eitherPart.and(bearer).optional(), {}, 204],
    ["nests two omitted parts", eitherPart.and(bearer), sending("good"), 204, [[undefined, undefined], "ann"]],
    ["needs the part that is not optional", key.and(bearer.optional()), {}, 401],
  ])("a.and(b) %s", async (_, auth, init, status, principal) => {
    const answer = await ask(auth, init);
    expect([answer.status, answer.received?.principal]).toEqual([status, principal]);
  });

  const sessionOf = (verify) =>
    authScheme.fromRequest("session", { type: "apiKey", in: "cookie", name: "sid" }, verify);

  it("calls the verify function of fromRequest with only the context", async () => {
    const verify = vi.fn(async () => "ann");
    expect((await ask(sessionOf(verify).scopes("a"), {})).received.principal).toBe("ann");
    expect(verify.mock.calls).toEqual([[{ scopes: ["a"], request: expect.anything() }]]);
  });

  it.each([
    ["responds with 401 when verify finds no user", sessionOf(() => null), 401],
    ["accepts an anonymous client if it is optional", sessionOf(() => null).optional(), 204],
    ["responds with the 401 of abort() even if it is optional", sessionOf(() => abort(401)).optional(), 401],
    ["responds with 500 to an error even if it is optional", sessionOf(failing).optional(), 500],
  ])("fromRequest %s", async (_, auth, status) => {
    expect((await ask(auth, { headers: { cookie: "sid=stale" } })).status).toBe(status);
  });

  const Own = z.object({ error: z.string() });
  const problem = { schema: Own, body: ({ title }) => ({ error: title }) };

  it("responds with 500 when abort() has a body and the response is declared as z.void()", async () => {
    const auth = bearerOf(() => abort(401, { hash: 1 }));
    expect((await ask(auth, sending("x"), { responses: { 401: z.void() } })).status).toBe(500);
  });

  it.each([
    ["a 400", {}, [400, { why: "taken" }]],
    ["the status of an invalid request", { invalid: { status: 422 } }, [422, { why: "taken" }]],
    ["that status with no body", { invalid: { status: 422 } }, [422]],
  ])("sends an abort with %s as the document shows it", async (_, settings, given) => {
    const call = await serve(server, { query: z.object({}), settings, answer: () => abort(...given) });
    const [answer, { body: document }] = [await call("/x"), await call("/docs/openapi.json")];
    expect(answer).toMatchObject({ status: given[0], body: { ...given[1], errors: [] } });
    expectDocumented(answer, document.paths["/x"].get, document);
  });

  it("sends an abort's own errors as they are", async () => {
    const call = await serve(server, { query: z.object({}), answer: () => abort(400, { errors: { email: "taken" } }) });
    expect((await call("/x")).body).toEqual({ errors: { email: "taken" } });
  });

  const UNAUTHORIZED = { title: "Unauthorized", status: 401 };

  it.each([
    ["a problem", {}, { title: "Expired" }, "application/problem+json", { title: "Expired", status: 401 }],
    ["other members", {}, { why: "old", status: "error" }, "application/problem+json", { ...UNAUTHORIZED, why: "old" }],
    ["text", {}, "Expired", "application/problem+json", { ...UNAUTHORIZED, detail: "Expired" }],
    ["a declared body", { responses: { 401: Own } }, { error: "old", hash: 1 }, "application/json", { error: "old" }],
    ["the app's own form", { settings: { problem } }, { error: "old", hash: 1 }, "application/json", { error: "old" }],
    ["another form than the app's", { settings: { problem } }, { title: "Old" }, "application/json", { error: "Old" }],
    [
      "no body, under problem.mediaType",
      { settings: { problem: { ...problem, mediaType: "application/vnd.api+json" } } },
      undefined,
      "application/vnd.api+json",
      { error: "Unauthorized" },
    ],
  ])("sends abort(401) with %s as the document describes it", async (_, more, given, type, body) => {
    const call = await serve(server, { auth: bearerOf(() => abort(401, given)), ...more });
    const [answer, { body: document }] = [await call("/x", sending("x")), await call("/docs/openapi.json")];
    expect([answer.status, answer.type, answer.body]).toEqual([401, type, body]);
    expectDocumented(answer, document.paths["/x"].get, document);
  });
});

describe("the challenge is added to a 401 that the app sends itself", () => {
  const definition = { auth: bearer };
  const viaFetch = (handler) => new Hono().get("/", ...handler).request("/", sending("good"));
  const viaNode = (listener) => use(listener)("/", sending("good"));
  const throwing = () => {
    throw new HTTPException(401);
  };

  it.each([
    [
      "from Express's res",
      () => viaNode(express().get("/", forExpress.route(definition), (_, res) => res.sendStatus(401))),
    ],
    ["from Hono's c.json", () => viaFetch([route(definition, (c) => c.json({}, 401))])],
    ["from a later handler of Hono", () => viaFetch([route(definition), (c) => c.json({}, 401)])],
    ["from a later HTTPException of Hono", () => viaFetch([route(definition), throwing])],
    [
      "from an error on Fastify",
      async () => viaNode((await Fastify().get("/", forFastify.route(definition), throwing).ready()).routing),
    ],
    [
      "as a Response on Next.js",
      () =>
        forNext.route(
          definition,
          () => new Response(null, { status: 401 }),
        )(new Request("http://127.0.0.1/", sending("good"))),
    ],
  ])("%s", async (_, send) => {
    expect(challengeOf(await send())).toEqual([401, 'Bearer realm="api"']);
  });
});

it("does not accept Express's res as a principal", async () => {
  const handler = vi.fn();
  const auth = forExpress.authScheme("api", BEARER, (_, { request }) => request.res.status(401).end());
  const app = express()
    .get("/", forExpress.route({ auth }, handler))
    .use((_error, _req, _res, _next) => {});
  expect([(await use(app)("/", sending("x"))).status, handler.mock.calls]).toEqual([401, []]);
});

it.each([
  ["a scheme", bearer],
  ["a list of schemes", [bearer, key]],
])("throws if %s is given as auth in Fastify's route options", (_, auth) => {
  expect(() => forFastify.route({}, { auth })).toThrow("Move it into the definition");
  const app = Fastify();
  new forFastify.FastifyPlugin(app);
  expect(() => app.get("/", { ...forFastify.route({}), auth }, () => "")).toThrow("Move it into the definition");
});

it("keeps an auth option that belongs to another Fastify plugin", () => {
  expect(forFastify.route({}, { auth: { role: "admin" } }).auth).toEqual({ role: "admin" });
});

describe.each(VERSIONS)("the document in %s", (version) => {
  const securityOf = async (auth) => {
    const { body } = await (await serveAs(version, "Hono", { auth }))("/docs/openapi.json");
    await expectValid(body);
    return body.paths["/x"].get.security;
  };
  const mutual = authScheme.fromRequest("tls", { type: "mutualTLS" }, Boolean);

  it.each([
    ["one requirement for a.and(b)", key.and(bearer), [{ key: [], api: [] }]],
    ["a.and(b) beside another choice", [key.and(bearer).optional(), key], [{ key: [], api: [] }, { key: [] }, {}]],
    ["both choices of an optional part", key.and(bearer.optional()), [{ key: [], api: [] }, { key: [] }]],
    ["mutual TLS where the version has it", key.and(mutual), [version >= "3.1" ? { key: [], tls: [] } : { key: [] }]],
  ])("has %s", async (_, auth, expected) => {
    expect(await securityOf(auth)).toEqual(expected);
  });
});
