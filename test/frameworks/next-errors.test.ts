// What becomes of an error on Next.js, which has no error handler of its own.
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { abort, authScheme, route, routeWith } from "zod-apispec/next";

const request = () => new Request("http://127.0.0.1/pets/1");
const throwing = (error) => () => {
  throw error;
};
const down = new Error("down");
const done = () => ({ status: 204 });

describe("onError", () => {
  const onError = async (error, { url }) => Response.json({ url, error: error.code ?? error.message }, { status: 503 });
  const caught = routeWith({ onError });
  const auth = authScheme.fromRequest("session", { type: "http", scheme: "bearer" }, throwing(down));

  it.each([
    ["a handler", caught({}, throwing(down)), "down"],
    ["verify", caught({ auth }, done), "down"],
    ["a step", caught.use(throwing(down))({}, done), "down"],
    ["an invalid response", caught({ responses: { 200: z.int() } }, () => ({ status: 200 })), "ERR_INVALID_RESPONSE"],
  ])("makes the response for an error from %s", async (_, GET, error) => {
    const response = await GET(request());
    expect([response.status, await response.json()]).toEqual([503, { url: request().url, error }]);
  });

  it("is not called for abort()", async () => {
    expect((await caught({}, () => abort(404))(request())).status).toBe(404);
  });

  it.each([
    ["redirect()", { digest: "NEXT_REDIRECT;replace;/login;307;" }],
    ["notFound()", { digest: "NEXT_HTTP_ERROR_FALLBACK;404" }],
    ["notFound() in Next.js 14", { digest: "NEXT_NOT_FOUND" }],
    ["dynamic usage in a static route", { digest: "DYNAMIC_SERVER_USAGE" }],
    ["an interrupted prerender", { digest: "NEXT_PRERENDER_INTERRUPTED" }],
    ["a promise that is still pending after a prerender", { digest: "HANGING_PROMISE_REJECTION" }],
    ["a bailout from static generation", { code: "NEXT_STATIC_GEN_BAILOUT" }],
  ])("is not called for the error that Next.js throws for %s", async (_, fields) => {
    const [signal, spy] = [Object.assign(new Error("signal"), fields), vi.fn()];
    await expect(routeWith({ onError: spy })({}, throwing(signal))(request())).rejects.toBe(signal);
    expect(spy).not.toHaveBeenCalled();
  });

  it("keeps the error as the cause if it returns no Response", async () => {
    const GET = routeWith({ onError() {} })({}, throwing(down));
    await expect(GET(request())).rejects.toMatchObject({ message: expect.stringContaining("a Response"), cause: down });
  });

  it("must be a function", () => {
    expect(() => routeWith({ onError: true })({}, done)).toThrow('"onError" must be a function');
  });
});

describe("a wrapper that drops the context", () => {
  const GET = route({ params: z.object({ id: z.int() }) }, done);

  it.each([
    ["altogether", undefined],
    ["for one of its own", { user: "ann" }],
  ])("%s causes a server error", async (_, context) => {
    await expect(GET(request(), context)).rejects.toThrow("A wrapper must pass on both arguments");
  });

  it("is not reported when the client sent an invalid parameter", async () => {
    expect((await GET(request(), { params: { id: "x" } })).status).toBe(400);
  });

  it("does no harm to a route whose parameters are optional", async () => {
    expect((await route({ params: z.object({ id: z.int().optional() }) }, done)(request())).status).toBe(204);
  });
});
