// The requests that Next.js gives a route while it prerenders, or behind a proxy file.
// test/package/next-features.mjs checks the same in real builds.
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { jsonLines, route, routeWith } from "zod-apispec/next";

/** A request on which reading any of these members throws. */
function without(names, path = "/") {
  const request = new Request(`http://127.0.0.1${path}`);
  for (const name of names) Object.defineProperty(request, name, { get: () => expect.fail(`read request.${name}`) });
  return request;
}

describe("a route that is prerendered", () => {
  const DYNAMIC = ["url", "headers", "body"];
  const echo = (id) => route({ params: z.object({ id }) }, ({ params }) => ({ status: 200, body: [params.id] }));

  it("reads its params without the URL or the headers", async () => {
    expect(await (await echo(z.int())(without(DYNAMIC, "/7"), { params: { id: "7" } })).json()).toEqual([7]);
  });

  it("distinguishes an escaped comma from a separator by using nextUrl", async () => {
    const request = Object.assign(without(DYNAMIC), { nextUrl: { pathname: "/a%2Cb" } });
    expect(await (await echo(z.array(z.string()))(request, { params: { id: "a,b" } })).json()).toEqual([["a,b"]]);
  });

  it.each([
    ["a file", z.file().mime("text/csv"), new Blob(["a"]), "a"],
    ["a stream", jsonLines(z.int()), [1, 2], "1\n2\n"],
    ["no body", z.void(), undefined, ""],
  ])("sends %s under force-static, where the method and the signal throw", async (_, schema, body, text) => {
    const GET = route({ responses: { 200: schema } }, () => ({ status: 200, body }));
    const response = await GET(without(["method", "signal"]));
    expect([response.status, await response.text()]).toEqual([200, text]);
  });

  it.each([
    ["a HEAD", { method: "HEAD" }],
    ["a client that has left", { signal: AbortSignal.abort() }],
  ])("gives Next.js the whole file to cache, even for %s", async (_, init) => {
    const GET = route({ responses: { 200: z.file() } }, () => ({ status: 200, body: new Blob(["a"]) }));
    expect(await (await GET(new Request("http://127.0.0.1/", init))).text()).toBe("a");
  });
});

describe("a body's Content-Length", () => {
  const Named = z.object({ name: z.string() });
  const FORM = '--b\r\nContent-Disposition: form-data; name="name"\r\n\r\nRex\r\n--b--\r\n';
  const post = (definition, body, headers, make = route) =>
    make({ body: definition }, () => ({ status: 204 }))(
      new Request("http://127.0.0.1/", { method: "POST", body, headers }),
    );

  describe.each([
    ["JSON", "application/json", z.int(), "12"],
    ["a URL-encoded form", "application/x-www-form-urlencoded", Named, "name=Rex"],
    ["a multipart form", "multipart/form-data; boundary=b", Named, FORM],
    ["text", "text/plain", z.string(), "Rëx"],
    ["a file", "image/png", z.file(), "png"],
    ["a body with no schema", "image/png", undefined, "png"],
  ])("of %s", (_, type, schema, body) => {
    const definition = { content: { [type.split(";")[0]]: schema ? { schema } : {} } };
    const postWith = (length) => post(definition, body, { "content-type": type, "content-length": String(length) });

    it("accepts a complete body", async () => {
      expect((await postWith(Buffer.byteLength(body))).status).toBe(204);
    });

    it("rejects a body that is one byte too short", async () => {
      const response = await postWith(Buffer.byteLength(body) + 1);
      expect(response.status).toBe(400);
      expect(await response.text()).toContain("Shorter than its Content-Length");
    });
  });

  it.each([
    ["is missing", {}, 204],
    ["is not in digits", { "content-length": "1e3" }, 204],
    ["is that of the compressed body", { "content-length": "22", "content-encoding": "gzip" }, 204],
    ["is too large, and the encoding is identity", { "content-length": "22", "content-encoding": "Identity" }, 400],
  ])("is enforced only if it gives the body's real length: it %s", async (_, headers, status) => {
    expect((await post(z.int(), "12", { "content-type": "application/json", ...headers })).status).toBe(status);
  });

  it("rejects an announced optional body that never arrives, with the app's status for invalid requests", async () => {
    const headers = { "content-type": "application/json", "content-length": "2" };
    expect((await post(z.int().optional(), null, headers, routeWith({ invalid: { status: 422 } }))).status).toBe(422);
  });
});
