// What the app learns of a response that cannot be sent.
import { PassThrough, Readable, Stream } from "node:stream";
import { setTimeout } from "node:timers/promises";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { z } from "zod";
import { jsonLines, sse } from "zod-apispec";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";
import { honoListener, listen, SERVERS } from "./servers.js";

const { serve, use } = listen();

const Pet = z.object({ name: z.string() });
const code = "ERR_INVALID_RESPONSE";

describe.each(SERVERS)("%s", (server) => {
  it.each([
    ["a field", z.object({ "a/b": z.array(Pet) }), { body: { "a/b": [{ name: "a" }, {}] } }, "body", "/a~1b/1/name"],
    ["the whole body", Pet, { body: 1 }, "body", ""],
    ["a body where none is declared", z.void(), { body: {} }, "body", ""],
    ["a header", { schema: Pet, headers: z.object({ "X-Id": z.int() }) }, { body: { name: "a" } }, "header", "/x-id"],
    ["a stream's item", jsonLines(Pet), { body: [{}] }, "body", "/0/name"],
    ["an event's line", sse(z.object({ id: z.string() })), { body: [{ id: "\n" }] }, "body", "/0/id"],
    ["a function that gives no iterable", jsonLines(Pet), { body: () => 1 }, "body", ""],
  ])("adds a code and a pointer to the error for %s", async (_, response, answer, part, pointer) => {
    const call = await serve(server, { responses: { 200: response }, answer: { status: 200, ...answer } });
    expect((await call("/x")).error).toMatchObject({ name: "APISpecError", code, in: part, pointer });
  });
});

it("adds a code to the error for a status that does not exist", async () => {
  const call = await serve("Hono", { answer: { status: 99 } });
  expect((await call("/x")).error).toMatchObject({ code, in: "status", pointer: "" });
});

it.each([
  ["at once", z.int()],
  ["by an async refinement", z.any().refine(async () => false)],
])("puts a record's key into the pointer, and not into the message, when it fails %s", async (_, value) => {
  const answer = { status: 200, body: { ann: "x" } };
  const { error } = await (await serve("Hono", { responses: { 200: z.record(z.string(), value) }, answer }))("/x");
  expect([error.pointer, error.message]).toEqual(["/ann", expect.stringContaining('body["*"]')]);
});

describe("the source of a stream is closed exactly once", () => {
  function counted(next) {
    const source = {
      closed: 0,
      [Symbol.asyncIterator]: () => source,
      next,
      return: async () => ++source.closed && { done: true },
    };
    return source;
  }
  const request = (body, init) => {
    const handler = forHono.route({ responses: { 200: jsonLines(z.int()) } }, () => ({ status: 200, body }));
    return new Hono()
      .onError((_, c) => c.body(null, 500))
      .get("/", handler)
      .request("/", init);
  };
  const closings = (source) => setTimeout(30).then(() => source.closed);

  it("when the client disconnects while a read is pending", async () => {
    const source = counted(async () => ({ value: 1 }));
    const reader = (await request(source)).body.getReader();
    await reader.read();
    await setTimeout(30);
    void reader.read();
    await Promise.resolve();
    await reader.cancel();
    expect(await closings(source)).toBe(1);
  });

  it("when the client disconnects before the body function has returned the source", async () => {
    const source = counted(async () => ({ value: 1 }));
    const leaving = new AbortController();
    await request(async () => leaving.abort() ?? source, { signal: leaving.signal });
    expect(await closings(source)).toBe(1);
  });

  it("when an item is invalid", async () => {
    const source = counted(async () => ({ value: "x" }));
    expect([(await request(source)).status, await closings(source)]).toEqual([500, 1]);
  });
});

const SOURCES = {
  "a Node stream that is destroyed"() {
    const source = new PassThrough();
    source.write("a");
    void setTimeout(80).then(() => source.destroy());
    return source;
  },
  "an older stream that closes with no end"() {
    const source = new Stream();
    void setTimeout(20).then(() => source.emit("data", "a"));
    void setTimeout(80).then(() => source.emit("close"));
    return source;
  },
  "a source that is aborted by a signal of its own": () =>
    Readable.from(
      (async function* () {
        yield "a";
        await setTimeout(1000, undefined, { signal: AbortSignal.timeout(80) });
      })(),
    ),
};

const definition = { responses: { 200: z.file() } };

/** Each server reports an error that comes after the headers in its own way. */
const REPORTERS = {
  Express: (source, report) =>
    express()
      .get(
        "/",
        forExpress.route(definition, () => ({ status: 200, body: source() })),
      )
      .use((error, _req, _res, _next) => report(error.message)),
  async Fastify(source, report) {
    const app = Fastify({ logger: { level: "warn", stream: { write: report } } });
    return (await app.get("/", forFastify.route(definition), async () => source()).ready()).routing;
  },
  Hono(source, report) {
    const spy = vi.spyOn(console, "error").mockImplementation((error) => report(error.message));
    onTestFinished(() => spy.mockRestore());
    return honoListener(
      new Hono().get(
        "/",
        forHono.route(definition, () => ({ status: 200, body: source() })),
      ),
    );
  },
};

describe.each(Object.keys(REPORTERS))("%s", (server) => {
  it.each(Object.keys(SOURCES))("breaks the connection and reports %s", async (name) => {
    const reports = [];
    const call = use(await REPORTERS[server](SOURCES[name], (message) => reports.push(message)));
    await expect(call("/")).rejects.toThrow();
    await vi.waitFor(() => expect(reports).toEqual([expect.stringContaining("closed before its end")]));
  });
});

it("sends a keep-alive well within the 10 seconds after which Bun ends an idle connection", async () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => vi.useRealTimers());
  const answer = { status: 200, body: new PassThrough({ objectMode: true }) };
  const handler = forHono.route({ responses: { 200: sse(z.object({ data: z.string() })) } }, () => answer);
  const reader = (await new Hono().get("/", handler).request("/")).body.getReader();
  await reader.read();
  async function afterFiveSeconds() {
    const next = reader.read();
    await setTimeout(1);
    vi.advanceTimersByTime(5000);
    return new TextDecoder().decode((await next).value);
  }
  expect([await afterFiveSeconds(), await afterFiveSeconds()]).toEqual([":\n\n", ":\n\n"]);
  await reader.cancel();
});
