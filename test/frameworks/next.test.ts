// What is peculiar to Next.js. test/http has what all adapters share, and test/package/next.mjs runs the real thing.
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { authScheme, docs, NextPlugin, route, routeWith } from "zod-apispec/next";
import { makeProject } from "../support/project.js";
import { codesOf, diagnosticsOf, listed, specWith } from "./apps.js";

const ok = (definition = {}) => route(definition, () => ({ status: 200, body: "ok" }));
const echo = (definition, make = route) => make(definition, ({ request: _, ...body }) => ({ status: 200, body }));
const specOf = (modules, options) => specWith(new NextPlugin(modules, options));
const requestTo = (path, init) => new Request(`http://127.0.0.1${path}`, init);
const post = (body, headers) =>
  requestTo("/", { method: "POST", body, duplex: "half", headers: { "content-type": "application/json", ...headers } });

describe("route()", () => {
  it.each([
    ["a promise", { params: Promise.resolve({ id: "7" }) }, { id: 7 }],
    ["an object, as in Next.js 14", { params: { id: "7" } }, { id: 7 }],
    ["a promise of nothing", { params: Promise.resolve(undefined) }, {}],
    ["no second argument", undefined, {}],
  ])("takes params as %s", async (_, context, params) => {
    const response = await echo({ params: z.object({ id: z.int().optional() }) })(requestTo("/7"), context);
    expect(await response.json()).toEqual({ params });
  });

  it.each([
    [
      "gives a catch-all's segments to an array unchanged",
      z.array(z.string()),
      ["a,b", "c/d", "%41"],
      ["a,b", "c/d", "%41"],
    ],
    ["does not split a catch-all's single segment at commas", z.array(z.string()), ["a,b"], ["a,b"]],
    ["leaves an absent optional catch-all undefined", z.array(z.string()).optional(), undefined, undefined],
    ["decodes a catch-all's segments for a tuple", z.tuple([z.int(), z.string()]), ["2026", "[1]"], [2026, "[1]"]],
    ["joins a catch-all's segments for a string", z.string(), ["a,b", "c/d", "%41"], "a,b/c/d/%41"],
    [
      "gives several segments to the array member of a union",
      z.union([z.int(), z.array(z.string())]),
      ["1", "2"],
      ["1", "2"],
    ],
  ])("%s", async (_, path, segments, expected) => {
    const request = requestTo(`/${segments?.map(encodeURIComponent).join("/") ?? ""}`);
    const response = await echo({ params: z.object({ path }) })(request, { params: { path: segments } });
    expect(await response.json()).toEqual({ params: { path: expected } });
  });

  it("splits a list in the query whose commas Next.js has escaped", async () => {
    const list = z.array(z.string());
    const query = z.object({ joined: list.meta({ param: { explode: false } }), repeated: list });
    const response = await echo({ query })(requestTo("/?joined=a%2Cb&repeated=c%2Cd"));
    expect(await response.json()).toEqual({ query: { joined: ["a", "b"], repeated: ["c,d"] } });
  });

  it("returns a handler's Response unchanged, and rethrows what redirect() throws", async () => {
    const response = new Response("own");
    expect(await route({ responses: { 200: z.int() } }, () => response)(requestTo("/"))).toBe(response);
    const redirect = Object.assign(new Error("NEXT_REDIRECT"), { digest: "NEXT_REDIRECT;replace;/a;307;" });
    await expect(route({}, () => Promise.reject(redirect))(requestTo("/"))).rejects.toBe(redirect);
  });

  it("leaves the body readable for the handler, and explains the error if verify has consumed it", async () => {
    const body = z.object({ a: z.int() });
    const raw = route({ body }, async ({ request }) => new Response(await request.text()));
    expect(await (await raw(post('{ "a":  1 }'))).text()).toBe('{ "a":  1 }');
    const auth = authScheme("key", { type: "apiKey", in: "header", name: "key" }, (_, { request }) => request.text());
    await expect(ok({ auth, body })(post("{}", { key: "k" }))).rejects.toThrow("request.clone()");
  });

  it("throws without a handler", () => {
    expect(() => route({})).toThrow("route(definition, handler)");
  });
});

describe("bodyLimit", () => {
  const body = z.string();
  const textOf = (size) => JSON.stringify("a".repeat(size - 2));

  it("is 1 MiB by default, and is in the document", async () => {
    const POST = ok({ body });
    expect([(await POST(post(textOf(2 ** 20)))).status, (await POST(post(textOf(2 ** 20 + 1)))).status]).toEqual([
      200, 413,
    ]);
    expect(specOf({ "app/route.ts": { POST } }).toDict().paths["/"].post.responses).toHaveProperty("413");
  });

  it("is checked against Content-Length after authentication, without reading, and uses the app's problem format", async () => {
    const problem = { schema: z.object({ code: z.int() }), body: ({ status }) => ({ code: status }) };
    const auth = authScheme("bearer", { type: "http", scheme: "bearer" }, () => "ada");
    const POST = echo({ auth, body }, routeWith({ bodyLimit: 10, problem }));
    const answerTo = async (headers) =>
      (await POST(post(new ReadableStream(), { "content-length": "11", ...headers }))).json();
    expect([await answerTo({}), await answerTo({ authorization: "Bearer a" })]).toEqual([{ code: 401 }, { code: 413 }]);
  });

  it.each([
    ["a Zod schema", body],
    ["no schema", { content: { "*/*": {} } }],
  ])("stops reading an endless body that has %s", async (_, body) => {
    let sent = 0;
    const endless = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(100).fill(++sent)) });
    const type = body.content ? "image/png" : "application/json";
    const response = await echo({ body }, routeWith({ bodyLimit: 1000 }))(post(endless, { "content-type": type }));
    expect([response.status, response.headers.get("connection")]).toEqual([413, "close"]);
    expect(sent).toBeLessThan(20);
  });

  it.each(["1mb", -1, Number.NaN])("cannot be %s", (bodyLimit) => {
    expect(() => echo({}, routeWith({ bodyLimit }))).toThrow("a number of bytes");
  });
});

describe("NextPlugin", () => {
  it.each([
    ["turns a dynamic segment into a parameter", "./app/api/pets/[id]/route.ts", "/api/pets/{id}"],
    ["reads an app folder below src", "../src/app/api/route.js", "/api"],
    ["reads an absolute path", "/apps/web/app/api/route.ts", "/api"],
    ["reads a Windows path", "app\\api\\route.ts", "/api"],
    ["keeps a segment named app in a key that starts inside the app folder", "./api/app/route.ts", "/api/app"],
    ["reads a key that starts in a parent folder", "../api/route.ts", "/api"],
    ["keeps a segment named app below the app folder", "./app/app/route.ts", "/app"],
    ["reads the root route", "./route.ts", "/"],
    ["skips route groups and slots", "./app/(shop)/@side/pets/(v1)/route.tsx", "/pets"],
    [
      "decodes an escaped underscore, and keeps dots and colons",
      "./app/%5Fhealth/.well-known/a:b/route.ts",
      "/_health/.well-known/a:b",
    ],
    ["turns a catch-all into a parameter", "./app/[pet-id]/[...rest]/route.ts", "/{pet-id}/{rest}"],
    ["gives an optional catch-all two paths", "./app/shop/[[...rest]]/(all)/route.ts", "/shop/{rest}", "/shop"],
    ["gives an optional catch-all at the root two paths", "./app/[[...rest]]/route.ts", "/{rest}", "/"],
    ["skips a private folder", "./app/api/_drafts/a/route.ts"],
    ["skips a test file", "./app/api/route.test.ts"],
    ["skips a page", "./app/api/page.tsx"],
  ])("%s", (_, key, ...paths) => {
    expect(listed(specOf({ [key]: { GET: ok() } }))).toEqual(paths.map((path) => `get ${path}`));
  });

  it("reports a method without route() and a catch-all, and ignores the docs route and other exports", () => {
    const spec = specOf({
      "./app/a/route.ts": { GET: ok(), POST: () => new Response(), generateStaticParams() {}, dynamic: "auto" },
      "./app/b/[...rest]/route.ts": { GET: ok() },
      "./app/docs/[[...file]]/route.ts": { GET: docs(() => spec) },
    });
    expect(listed(spec)).toEqual(["get /a", "get /b/{rest}"]);
    expect(diagnosticsOf(spec)).toMatchObject([
      { code: "wildcard", severity: "info", pointer: "/paths/~1b~1{rest}" },
      { code: "undocumented-route", severity: "info", message: expect.stringContaining("POST /a") },
    ]);
  });

  it("documents a dynamic segment before a catch-all beside it, as Next.js tries them", () => {
    const spec = specOf({ "./app/[...rest]/route.ts": { GET: ok() }, "./app/[id]/route.ts": { GET: ok() } });
    expect(listed(spec)).toEqual(["get /{id}"]);
    expect(codesOf(spec)).toContain("shadowed-route");
  });

  it("documents only the routes that include accepts", () => {
    const modules = { "./app/a/route.ts": { GET: ok(), PUT: ok() }, "./app/b/route.ts": { GET() {} } };
    const spec = specOf(modules, { include: ({ method }) => method === "put" });
    expect([listed(spec), codesOf(spec)]).toEqual([["put /a"], []]);
  });

  it("suggests a fix for a wrong glob", () => {
    expect(() => new NextPlugin({ "./app/a/route.ts": async () => ({}) })).toThrow(/app\/a\/route.ts.*eager: true/);
    expect(() => new NextPlugin("./app")).toThrow("pass the route modules");
    expect(() => new NextPlugin({ "./a/route.ts": {}, "../b/route.ts": {} })).toThrow('"/app/**/route.ts"');
    expect(codesOf(specOf({}))).toEqual(["no-route-files"]);
  });
});

describe("docs()", () => {
  const spec = specOf({ "./app/a/route.ts": { GET: ok() } });
  const get = (GET, file, headers) =>
    GET(requestTo(["/en/docs", ...(file ?? [])].join("/"), { headers }), { params: { lang: "en", file } });

  it.each([
    ["a spec", spec],
    ["a function that returns the spec", () => spec],
  ])("serves the page and its files when it is given %s", async (_, given) => {
    const GET = docs(given);
    expect(await (await get(GET)).text()).toContain('src="./docs/swagger-ui-bundle.js"');
    expect(await (await get(GET, ["openapi.json"])).json()).toEqual(spec.toDict());
    const etag = (await get(GET, ["swagger-ui.css"])).headers.get("etag");
    expect((await get(GET, ["swagger-ui.css"], { "if-none-match": etag })).status).toBe(304);
    expect((await get(GET, ["a", "openapi.json"])).status).toBe(404);
  });

  it("suggests a fix for a spec that a circular import has left undefined", async () => {
    await expect(get(docs(undefined))).rejects.toThrow("docs(() => spec)");
    expect(() => docs({ openapi: "3.1.0" })).toThrow("pass an APISpec");
  });

  it("lets generate load a spec whose glob includes the docs route", () => {
    const project = makeProject({
      "spec.ts": `import { APISpec, ZodPlugin } from "zod-apispec"; import { NextPlugin } from "zod-apispec/next";
        const plugins = [new NextPlugin(import.meta.glob("./app/**/route.ts", { eager: true })), new ZodPlugin()];
        export const spec = new APISpec({ title: "T", version: "1", openapiVersion: "3.1.0", plugins });`,
      "app/docs/[[...file]]/route.ts": `import { docs } from "zod-apispec/next"; import { spec } from "../../../spec";
        export const GET = docs(spec);`,
      "app/a/route.ts": 'import { route } from "zod-apispec/next"; export const GET = route({}, () => new Response());',
    });
    const { stdout, stderr } = project.run("generate", "spec.ts", "--format", "json");
    expect([Object.keys(JSON.parse(stdout).paths), stderr]).toEqual([["/a"], ""]);
  });
});
