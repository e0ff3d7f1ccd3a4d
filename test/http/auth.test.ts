// Groups, authentication, `abort` and the form of errors, on every server.
import express5 from "express";
import express4 from "express4";
import Fastify from "fastify";
import { Hono } from "hono";
import multer from "multer";
import { beforeAll, describe, expect, it } from "vitest";
import { z } from "zod";
import { ZodPlugin } from "zod-apispec";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import { abort, authScheme, HonoPlugin, route, routeWith } from "zod-apispec/hono";
import { validateSpec } from "zod-apispec/validate";
import { codesOf, expectValid, makeSpec, VERSIONS } from "../support/specs.js";
import { expectDocumented } from "./documented.js";
import { faultsOf, formOf, listen, SERVERS } from "./servers.js";

const { serve, serveAs, use } = listen();

const BEARER = { type: "http", scheme: "bearer" };
const bearer = authScheme("bearer", BEARER, async (token, { scopes }) => {
  if (token === "boom") throw new Error("down");
  if (token === "route") throw "route";
  if (token === "reader" && scopes.length > 0) abort(403);
  return { good: { user: "ann" }, reader: { user: "bob" }, zero: 0, nil: null, no: false }[token];
});
const basic = authScheme("basic", { type: "http", scheme: "basic" }, (given) => given.password === "b:é" && given);
const keyIn = (location) =>
  authScheme(location, { type: "apiKey", in: location, name: "Key" }, (key) => key === "k%" && location);
const flows = { password: { tokenUrl: "https://example.com/token", scopes: { write: "Change pets" } } };
const oauth = authScheme(
  "oauth",
  { type: "oauth2", flows },
  (token) => token === "good" || (token === "reader" && abort(403)),
);
const as = (authorization, init) => ({ ...init, headers: { authorization, ...init?.headers } });

const Pet = z.object({ id: z.int() });
const Missing = z.object({ title: z.string() });
const problem = {
  schema: z.object({ error: z.string(), codes: z.array(z.string()).optional() }),
  body: ({ title, errors }, request) => ({
    error: request && title,
    codes: errors?.map(({ code }) => code),
    hash: "SECRET",
  }),
};

describe.each(SERVERS)("%s", (server) => {
  const guarded = { auth: bearer, query: z.object({ n: z.int().optional() }) };

  it("passes the principal of a verified client to the handler, even if it is 0", async () => {
    const call = await serve(server, guarded);
    expect((await call("/x", as("bearer  good"))).received.principal).toEqual({ user: "ann" });
    expect((await call("/x", as("Bearer zero"))).received.principal).toBe(0);
  });

  it.each([
    ["no Authorization header", undefined],
    ["a scheme without a token", "Bearer"],
    ["a token for which verify returns undefined", "Bearer SECRET"],
    ["a token for which verify returns null", "Bearer nil"],
    ["a token for which verify returns false", "Bearer no"],
    ["a token that is followed by more text", "Bearer good x"],
    ["a token of another scheme", "Basic good"],
    ["a token without a scheme", "good"],
  ])("responds with 401, before it validates the query, to %s", async (_, header) => {
    const call = await serve(server, guarded);
    const answer = await call("/x?n=no", header && as(header));
    expect(answer).toMatchObject({
      status: 401,
      text: '{"title":"Unauthorized","status":401}',
      received: undefined,
    });
    expect(answer.headers.get("www-authenticate")).toMatch(/^Bearer realm="bearer"/);
  });

  it("authenticates a HEAD request too", async () => {
    const call = await serve(server, guarded);
    expect((await call("/x", { method: "HEAD" })).status).toBe(401);
  });

  it("responds with 500, and does not run the handler, when verify throws", async () => {
    const call = await serve(server, guarded);
    expect(await call("/x", as("Bearer boom"))).toMatchObject({
      status: 500,
      error: { message: "down" },
      received: undefined,
    });
    expect(await call("/x", as("Bearer route"))).toMatchObject({ status: 500, received: undefined });
  });

  const anyCredential = {
    auth: [basic, ...["header", "query", "cookie"].map(keyIn)],
    query: z.strictObject({}),
  };
  const encoded = (text) => as(`Basic ${Buffer.from(text).toString("base64")}`);

  it("accepts any one of a list of schemes: Basic, or an API key in a header, the query or a cookie", async () => {
    const call = await serve(server, anyCredential);
    const principal = async (...request) => (await call(...request)).received?.principal;
    expect(await principal("/x", encoded("a:b:é"))).toEqual({ username: "a", password: "b:é" });
    expect(await principal("/x", { headers: { key: "k%" } })).toBe("header");
    expect(await principal("/x?Key=k%25", encoded("a:wrong"))).toBe("query");
    expect(await principal("/x", { headers: { cookie: "a=1; Key=k%25" } })).toBe("cookie");
  });

  it.each([
    ["Basic credentials without a colon", ["/x", encoded("a")]],
    ["Basic credentials that are not base64", ["/x", as("Basic ***")]],
    ["Basic credentials that are not UTF-8", ["/x", as("Basic /w==")]],
    ["an API key with a malformed escape", ["/x?Key=%zz"]],
    ["an API key that is sent twice", ["/x?Key=k%25&Key=k%25"]],
  ])("responds with 401 and a challenge to %s", async (_, request) => {
    const call = await serve(server, anyCredential);
    const { status, headers } = await call(...request);
    expect([status, headers.get("www-authenticate")]).toEqual([401, 'Basic realm="basic", charset="UTF-8"']);
  });

  it.each([
    ["accepts a request without a credential", {}, 204],
    ["accepts a valid token", as("Bearer good"), 204],
    ["rejects an invalid token", as("Bearer bad"), 401],
    ["rejects a credential of another scheme", as("Basic x"), 401],
  ])("with optional authentication, %s", async (_, init, status) => {
    const call = await serve(server, { auth: bearer.optional() });
    expect((await call("/x", init)).status).toBe(status);
  });

  it("adds the scheme's WWW-Authenticate challenge to a 401 from the handler", async () => {
    const call = await serve(server, { auth: bearer, answer: () => abort(401) });
    const { status, headers } = await call("/x", as("Bearer good"));
    expect([status, headers.get("www-authenticate")]).toEqual([401, 'Bearer realm="bearer"']);
  });

  it("applies the auth, parameters and responses of its groups to a route", async () => {
    const groups = [
      { tags: ["a"], auth: bearer, params: z.object({ shop: z.int() }), responses: { 404: Missing, 200: Missing } },
      { tags: ["b"], summary: "Group", query: z.strictObject({ page: z.int().min(1) }) },
    ];
    const own = { tags: ["c", "a"], params: Pet, query: z.strictObject({ on: z.boolean() }), responses: { 200: Pet } };
    const answer = ({ query }) =>
      query.on ? { status: 200, body: { id: 1, hash: 1 } } : abort(404, { title: "No", hash: 1 }, { "X-Why": 1 });
    const call = await serve(
      server,
      { path: "/:shop/:id", groups, ...own, answer },
      { path: "/:shop", groups, auth: false },
    );
    expect(await call("/1/2?page=3&on=true", as("Bearer good"))).toMatchObject({
      text: '{"id":1}',
      received: { params: { shop: 1, id: 2 }, query: { page: 3, on: true }, principal: { user: "ann" } },
    });
    const missing = await call("/1/2?page=3&on=false", as("Bearer good"));
    expect([missing.status, missing.text, missing.headers.get("x-why")]).toEqual([404, '{"title":"No"}', "1"]);
    expect(faultsOf(await call("/a/b?page=0", as("Bearer good")))).toEqual([
      "path /shop",
      "path /id",
      "query /page",
      "query /on",
    ]);
    expect([(await call("/1/2")).status, (await call("/1?page=1")).status]).toEqual([401, 204]);
  });

  it("validates and sends the response of abort(), whether a handler or a refinement calls it", async () => {
    const thrown = [[404], [409], [404, { title: 1 }], [303, undefined, { location: "/y" }]];
    const routes = thrown.map((values, at) => ({
      path: `/${at}`,
      responses: { 404: Missing, 303: z.void() },
      answer: async () => abort(...values),
    }));
    const call = await serve(server, ...routes, { query: z.object({ a: z.string().refine(() => abort(410)) }) });
    expect(await call("/0")).toMatchObject({
      status: 404,
      type: "application/json",
      body: { title: "Not Found", status: 404 },
    });
    expect(await call("/1")).toMatchObject({ status: 409, type: "application/problem+json", error: undefined });
    expect((await call("/2")).error.message).toContain("body.title must be a string");
    expect(await call("/3", { redirect: "manual" })).toMatchObject({ status: 303, text: "" });
    expect((await call("/x?a=1")).status).toBe(410);
  });

  it("validates and strips the headers of an abort() without a body", async () => {
    const headers = z.object({ "Retry-After": z.int(), "X-Secret": z.string().meta({ writeOnly: true }) });
    const aborting = (path, given) => ({
      path,
      responses: { 429: { schema: Missing, headers } },
      answer: () => abort(429, undefined, given),
    });
    const call = await serve(server, aborting("/a", { "Retry-After": 1, "X-Secret": "s" }), aborting("/b", {}));
    const sent = (await call("/a")).headers;
    expect([sent.get("retry-after"), sent.get("x-secret")]).toEqual(["1", null]);
    expect((await call("/b")).error.message).toContain("retry-after");
  });

  describe.each([
    ["the default settings", {}],
    ["a custom problem format", { problem }],
    ["422 for invalid requests", { invalid: { status: 422 } }],
  ])("with %s", (_, settings) => {
    describe.each(VERSIONS)("in %s", (version) => {
      let [call, document] = [null, null];
      beforeAll(async () => {
        const responses = { 200: Pet, 404: settings.problem?.schema ?? Missing };
        const answer = ({ body }) => abort(body.id);
        const auth = [oauth.scopes("write"), bearer.scopes("write"), basic, keyIn("cookie")];
        call = await serveAs(version, server, { auth, body: Pet, responses, settings, answer });
        document = (await call("/docs/openapi.json")).body;
      });

      it("serves a valid document", async () => {
        await expectValid(document);
        await validateSpec(document);
      });

      it.each([
        ["a missing credential", { json: {} }, 401],
        ["a missing scope", as("Bearer reader", { json: {} }), 403],
        ["an invalid body", as("Bearer good", { json: {} }), settings.invalid?.status ?? 400],
        ["an unsupported media type", as("Bearer good", { body: "text" }), 415],
        ["an abort() with a declared status", as("Bearer good", { json: { id: 404 } }), 404],
        ["an abort() with a status that route() documents itself", as("Bearer good", { json: { id: 415 } }), 415],
      ])("responds as documented to %s", async (_, init, status) => {
        const response = await call("/x", init);
        expect(response.status).toBe(status);
        expectDocumented(response, document.paths["/x"].post, document);
      });

      it("shows an error's code only if a custom problem format includes it", async () => {
        const { body } = await call("/x", as("Bearer good", { json: {} }));
        if (!settings.problem) expect(body.errors[0]).not.toHaveProperty("code");
        else expect(body).toEqual({ error: "Bad Request", codes: ["invalid_type"] });
      });
    });
  });

  it("uses the app's problem format for a body that is malformed or too large", async () => {
    const call = await serve(server, { body: z.string(), settings: { problem } });
    const headers = { "content-type": "application/json" };
    expect((await call("/x", { body: "{", headers })).body).toEqual({ error: "Bad Request", codes: ["unreadable"] });
    // Hono has no limit of its own.
    if (server !== "Hono")
      expect((await call("/x", { json: "x".repeat(1_100_000) })).body).toEqual({ error: "Payload Too Large" });
  });
});

describe.each([
  [4, express4],
  [5, express5],
])("route.errorHandler on Express %i", (_, express) => {
  function start() {
    const done = () => ({ status: 204 });
    const app = express()
      .set("env", "test")
      .use(express.json({ limit: 20 }));
    app.post("/pets/:id", forExpress.route({ body: z.object({}) }, done));
    app.post(
      "/photos",
      multer({ limits: { fileSize: 3 } }).any(),
      forExpress.route({ body: z.object({ a: z.file() }) }, done),
    );
    app.get("/own", () => JSON.parse("{"));
    return use(app.use(forExpress.route.errorHandler));
  }
  const typed = (type, body) => ({ body, headers: { "content-type": type } });
  const truncated = '--b\r\nContent-Disposition: form-data; name="a"; filename="a"\r\n\r\npi';

  it.each([
    ["malformed JSON", "/pets/1", typed("application/json", "{SECRET"), 400],
    ["an unknown charset", "/pets/1", typed("application/json; charset=nope", "{}"), 415],
    ["JSON over the size limit", "/pets/1", { json: { long: "x".repeat(20) } }, 413],
    ["a malformed escape in the path", "/pets/%zz", { json: {} }, 400],
    ["a truncated multipart body", "/photos", typed("multipart/form-data; boundary=b", truncated), 400],
    ["a file over the size limit", "/photos", { body: formOf(["a", new File(["large"], "a")]) }, 413],
  ])("sends a problem response for %s", async (_, path, init, status) => {
    expect(await start()(path, init)).toMatchObject({
      status,
      type: "application/problem+json",
      text: expect.not.stringContaining("SECRET"),
    });
  });

  it("leaves a SyntaxError from the app's own code as a 500", async () => {
    expect((await start()("/own")).status).toBe(500);
  });
});

it.each([
  ["before the body is parsed", {}, { body: "{", headers: { "content-type": "application/json" } }],
  ["even if the preParsing hook is replaced", { preParsing: [] }, { json: { id: 1 } }],
])("authenticates once on Fastify, %s", async (_, replaced, anonymous) => {
  let runs = 0;
  const auth = forFastify.authScheme(
    "bearer",
    BEARER,
    (token, { request }) => ++runs && token === "good" && request.method,
  );
  const options = { ...forFastify.route({ auth, body: Pet }), ...replaced };
  const app = Fastify().post("/", options, (request) => request.principal);
  const call = use((await app.ready()).routing);
  expect((await call("/", anonymous)).status).toBe(401);
  expect((await call("/", as("Bearer good", { json: { id: 1 } }))).text).toBe("POST");
  expect(runs).toBe(1);
});

it("uses the app's problem format for malformed JSON on a Fastify route that declares no body", async () => {
  const app = Fastify().post("/", forFastify.routeWith({ problem })({}), () => "");
  const response = await app.inject({
    method: "POST",
    url: "/",
    body: "{",
    headers: { "content-type": "application/json" },
  });
  expect([response.statusCode, response.json()]).toEqual([400, { error: "Bad Request" }]);
});

describe("an abort() outside the route's own handler", () => {
  const definition = { responses: { 404: Missing } };
  const refuse = async () => abort(404, { title: "No", hash: "SECRET" });

  it("is stripped and sent from a later handler on Hono", async () => {
    const hono = new Hono().get("/", route(definition), refuse);
    expect(await (await hono.request("/")).json()).toEqual({ title: "No" });
  });

  it.each(["onRequest", "preHandler"])("is stripped and sent from Fastify's %s hook", async (hook) => {
    const app = Fastify().get("/", forFastify.route(definition, { [hook]: refuse }), () => "never");
    expect((await app.inject("/")).json()).toEqual({ title: "No" });
  });
});

it("lets Hono's default error handler send the status of an abort() outside route()", async () => {
  const outside = await new Hono().get("/", () => abort(404, { hash: "SECRET" })).request("/");
  expect([outside.status, await outside.text()]).toEqual([404, "Not Found"]);
});

it("drops the content headers that the handler set before it called abort(), and keeps its cookies", async () => {
  const handler = route({}, (c) => {
    const set = { "content-type": "text/csv", "content-encoding": "gzip", "set-cookie": "a=1" };
    for (const [name, value] of Object.entries(set)) c.header(name, value);
    return abort(404, { title: "No" });
  });
  const { headers } = await new Hono().get("/", handler).request("/");
  expect(Object.fromEntries(headers)).toEqual({ "content-type": "application/json", "set-cookie": "a=1" });
});

it("throws an ordinary error that does not expose the body when abort() is called outside route()", () => {
  const error = (() => {
    try {
      return abort(404, { hash: "SECRET" });
    } catch (thrown) {
      return thrown;
    }
  })();
  expect(error).toBeInstanceOf(Error);
  expect({ ...error }).toEqual({ status: 404, statusCode: 404 });
});

describe("the document", () => {
  const done = () => ({ status: 204 });
  const specOf = (app, options, version = "3.1.0") =>
    makeSpec(version, { plugins: [new HonoPlugin(app, options), new ZodPlugin()] });
  const operationIn = (definition, version, made = route) => {
    const spec = specOf(new Hono().get("/", made(definition, done)), {}, version);
    return { ...spec.toDict().paths["/"].get, document: spec.toDict(), codes: codesOf(spec) };
  };

  it("lists the security requirements that the route enforces", () => {
    const { security, responses, document } = operationIn({ auth: [bearer.scopes("a").optional(), basic] });
    expect([security, Object.keys(responses)]).toEqual([
      [{ bearer: ["a"] }, { basic: [] }, {}],
      ["401", "403", "default"],
    ]);
    expect(document.components.securitySchemes.bearer).toEqual(BEARER);
    const guarded = route.group({ auth: bearer, tags: ["a"] });
    expect(operationIn({ auth: false, tags: ["b"] }, "3.1.0", guarded)).toMatchObject({
      security: [],
      tags: ["a", "b"],
    });
    expect(operationIn({ security: [] }, "3.1.0", guarded).security).toEqual([{ bearer: [] }]);
    const old = operationIn({ auth: bearer, responses: { 204: z.void() } }, "2.0");
    expect([old.document.securityDefinitions, old.codes]).toEqual([
      { bearer: { type: "apiKey", in: "header", name: "Authorization" } },
      ["version-lacks"],
    ]);
  });

  it("keeps the default response of a route that has only its group's errors", () => {
    const statusesOf = (shared, own) =>
      Object.keys(operationIn({ responses: own }, "3.1.0", route.group({ responses: shared })).responses).join();
    expect(statusesOf({ 404: Missing })).toBe("404,default");
    expect(statusesOf({ 200: Pet })).toBe("200");
    expect(statusesOf({ 404: Missing }, { 410: Missing })).toBe("404,410");
  });

  it("lists once a parameter that a route and its group both have", () => {
    const paged = route.group({
      responses: { 204: z.void() },
      query: z.object({ page: z.int(), size: z.int().optional() }),
    });
    const { parameters, codes } = operationIn({ query: z.object({ page: z.int().max(5).optional() }) }, "3.1.0", paged);
    expect(parameters).toMatchObject([{ name: "page", required: true, schema: { maximum: 5 } }, { name: "size" }]);
    expect(codes).toEqual(["parameter-group"]);
  });

  it("reports two different schemes with one name", () => {
    const other = authScheme("bearer", { type: "apiKey", in: "header", name: "Key" }, Boolean);
    const guarded = (auth) => route({ auth, responses: { 204: z.void() } }, done);
    const app = new Hono().get("/a", guarded(bearer)).get("/b", guarded(bearer.optional()));
    const agreeing = specOf(app);
    agreeing.components.securityScheme("bearer", { scheme: "bearer", type: "http" });
    expect(codesOf(agreeing)).toEqual([]);
    const spec = specOf(app.get("/c", guarded(other)));
    expect([codesOf(spec), spec.toDict().paths["/c"].get.security]).toEqual([["name-collision"], [{ bearer2: [] }]]);
  });

  it("makes a public and an internal document of one app", () => {
    const staff = route.group({
      tags: ["internal"],
      auth: authScheme("internalKey", { type: "apiKey", in: "header", name: "K" }, Boolean),
    });
    const Report = z.object({ total: z.int().refine(Boolean) }).meta({ id: "InternalReport" });
    const app = new Hono().get("/pets", route({ responses: { 200: Pet } }, done));
    app.get("/internal/:id", staff({ responses: { 200: Report } }, done)).get("/internal/plain/x", (c) => c.text(""));
    const seen = [];
    const open = specOf(app, { include: (each) => seen.push(each) && !each.path.startsWith("/internal") });
    expect([JSON.stringify(open.toDict()).match(/internal/i), open.diagnostics()]).toEqual([null, []]);
    expect(seen[1]).toMatchObject({ method: "get", path: "/internal/{id}", definition: { tags: ["internal"] } });
    const internal = specOf(app, { include: ({ definition }) => definition.tags?.includes("internal") }).toDict();
    expect([Object.keys(internal.paths), "InternalReport" in internal.components.schemas]).toEqual([
      ["/internal/{id}"],
      true,
    ]);
  });
});

it.each([
  ["both auth and security", () => route({ auth: bearer, security: [] }), 'both "auth" and "security"'],
  ["an empty auth list", () => route({ auth: [] }), "what authScheme() gives"],
  ["a plain security scheme as auth", () => route({ auth: BEARER }), "what authScheme() gives"],
  ["a body in a group", () => route.group({ body: Pet }), 'cannot have "body"'],
  ["a misspelled field of a group", () => route.group({ tag: [] }), 'Did you mean "tags"'],
  ["an unsupported type of scheme", () => authScheme("a", { type: "mutualTLS" }, Boolean), "second argument"],
  ["a quote in a scheme's name", () => authScheme('a"', BEARER, Boolean), "the name takes"],
  ["a problem setting without a body function", () => routeWith({ problem: { schema: Pet } }), '"problem" needs'],
  ["a misspelled plugin option", () => new HonoPlugin(new Hono(), { includes: Boolean }), 'Did you mean "include"'],
  ["an abort() with an invalid status", () => abort(42), "no HTTP status"],
])("throws a helpful error for %s", (_, make, message) => {
  expect(make).toThrow(message);
});
