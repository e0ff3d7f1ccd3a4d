import { get } from "node:http";
import { describe, expect, it, vi } from "vitest";
import { APISpec } from "zod-apispec";
import { docs } from "zod-apispec/hono";
import { listen } from "../http/servers.js";
import { makeSpec } from "../support/specs.js";
import { diagnosticsOf, FRAMEWORKS, makeApp } from "./apps.js";

const server = listen();
const linksIn = (html) => [...html.matchAll(/(?:src|href)="(?!data:)([^"]*)"/g)].map(([, url]) => url);

/** `fetch` would tidy the path first. */
const raw = (path) =>
  new Promise((resolve) => {
    get(server.origin(), { path }, async (response) => {
      resolve({ status: response.statusCode, text: (await response.toArray()).join("") });
    });
  });

describe.each(FRAMEWORKS)("%s", (name) => {
  async function serve(mount, options, specOptions) {
    const { add, docs, plain, ready, spec } = makeApp(name, "3.1.0", specOptions);
    docs(mount, spec, options);
    add("get", "/pets");
    add("get", "/docs/more", { hidden: true });
    return { spec, plain, call: server.use(await ready()) };
  }

  it.each([
    ["/docs", "/docs"],
    ["/docs", "/docs/"],
    ["/docs", "/docs?a=/b/"],
    ["/", "/"],
    ["/:tenant/docs", "/a/docs/"],
  ])("at %s, the page at %s finds its files by relative URLs", async (mount, url) => {
    const { call } = await serve(mount);
    const page = await call(url, { redirect: "manual" });
    expect([page.status, page.type, linksIn(page.text).length]).toEqual([200, "text/html", 3]);
    for (const link of linksIn(page.text)) {
      const [, path] = new URL(link, `http://proxy/prefix${url}`).href.split("http://proxy/prefix");
      expect((await call(path, { method: "HEAD" })).type, link).toMatch(/^text\/(?:css|javascript)$/);
    }
  });

  it("serves both documents from one render, without its own routes", async () => {
    const { call, spec } = await serve("/docs");
    const expected = [spec.toDict(), spec.toYaml()];
    expect([Object.keys(expected[0].paths), diagnosticsOf(spec)]).toEqual([["/pets"], []]);
    const toDict = vi.spyOn(spec, "toDict");
    await call("/docs");
    expect([(await call("/docs/openapi.json")).body, (await call("/docs/openapi.yaml")).body]).toEqual(expected);
    expect(toDict).toHaveBeenCalledTimes(1);
  });

  it.each([
    ["a page that does not exist", "index.html"],
    ["another file of Swagger UI's package", "package.json"],
    ["a path in the parent folder", "../package.json"],
    ["an escaped path in the parent folder", "%2e%2e%2fpackage.json"],
    ["the name of an inherited property", "constructor"],
    ["a subfolder", "a/"],
    ["one of its files in a subfolder", "a/page.js"],
  ])("responds with 404 to %s", async (_, file) => {
    await serve("/docs");
    expect((await raw(`/docs/${file}`)).status).toBe(404);
  });

  it("leaves other methods, and the app's own routes below the page, to the app", async () => {
    const { call } = await serve("/docs");
    expect((await call("/docs/openapi.json", { method: "POST" })).status).toBe(404);
    expect((await call("/docs/more")).status).toBe(200);
  });

  it("responds with 304 for an asset that the browser has cached", async () => {
    const { call } = await serve("/docs");
    const etag = (await call("/docs/swagger-ui.css")).headers.get("etag");
    expect((await call("/docs/swagger-ui.css", { headers: { "if-none-match": etag } })).status).toBe(304);
  });

  it("escapes HTML in the title and in the request's path", async () => {
    await serve("/:tenant", undefined, { title: "</title><i>" });
    const { status, text } = await raw(`/"'><i>`);
    expect([status, text.includes("<i>"), text.includes("<title>&#60;/title")]).toEqual([200, false, true]);
  });

  it("loads Swagger UI from assetsUrl", async () => {
    const { call } = await serve("/docs", { assetsUrl: "https://cdn.example/ui@5" });
    const { text, headers } = await call("/docs/");
    const base = "https://cdn.example/ui@5/swagger-ui";
    expect(linksIn(text)).toEqual([`${base}.css`, `${base}-bundle.js`, "page.js"]);
    expect(headers.get("content-security-policy")).toContain("script-src 'self' https://cdn.example;");
    expect((await call("/docs/swagger-ui.css")).status).toBe(404);
  });

  it("passes a render error to the framework, and renders again on the next request", async () => {
    const { call, spec } = await serve("/docs");
    const quiet = vi.spyOn(console, "error").mockImplementation(() => {});
    vi.spyOn(spec, "toDict").mockImplementationOnce(() => JSON.parse("{"));
    expect([(await call("/docs/openapi.json")).status, (await call("/docs/openapi.json")).status]).toEqual([500, 200]);
    quiet.mockRestore();
  });
});

it("allows only the document's servers in the page's connect-src, whatever their URLs contain", async () => {
  const variables = { region: { default: "eu", enum: ["eu", "us"] }, user: { default: "demo" } };
  const spec = APISpec.fromDict({
    openapi: "3.1.0",
    info: { title: "T", version: "1" },
    servers: [
      "https://{region}.a.example/v1",
      "https://{user}.b.example",
      "/v1",
      "http://c; script-src *",
      "//d.example:81",
    ].map((url) => ({ url, variables })),
    paths: { "/a": { get: { servers: [{ url: "http://e.example" }] } } },
    externalDocs: { url: "https://other.example" },
    components: {
      securitySchemes: { a: { type: "oauth2", flows: { password: { tokenUrl: "https://f.example/t", scopes: {} } } } },
    },
  });
  const policy = (await docs(spec).request("/")).headers.get("content-security-policy");
  expect(/connect-src ([^;]*)/.exec(policy)[1].split(" ")).toEqual([
    ...["'self'", "https://eu.a.example", "https://us.a.example", "https://demo.b.example", "https://*.b.example"],
    ...["d.example:81", "http://e.example", "https://f.example"],
  ]);
});

it("throws for an argument that is not an APISpec, and for invalid options", () => {
  expect(() => docs(makeSpec().toDict())).toThrow("APISpec.fromDict");
  expect(() => docs(makeSpec(), { assetUrl: "/a" })).toThrow('"assetUrl" is not an option');
  expect(() => docs(makeSpec(), { assetsUrl: "javascript:1" })).toThrow("must be a string that starts with");
});
