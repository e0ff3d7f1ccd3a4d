// Streams of items, and downloads, on every server.
import { EventEmitter, on, once } from "node:events";
import { createReadStream } from "node:fs";
import { connect } from "node:http2";
import { PassThrough, Readable, Stream } from "node:stream";
import { setTimeout } from "node:timers/promises";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { z } from "zod";
import { jsonLines, sse } from "zod-apispec";
import { abort } from "zod-apispec/adapter";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";
import { validateSpec } from "zod-apispec/validate";
import { validatorFor } from "../support/judges.js";
import { codesOf, expectValid, makeSpec, schemasOf, VERSIONS } from "../support/specs.js";
import { honoListener, listen, SERVERS } from "./servers.js";

const { serve, origin, use } = listen();

const Token = z.object({ text: z.string(), cost: z.int().meta({ writeOnly: true }) }).meta({ id: "Token" });
const Event = z.discriminatedUnion("event", [
  z.object({ event: z.literal("token"), data: Token, id: z.int().optional() }),
  z.object({ event: z.literal("note"), data: z.string(), id: z.string().optional(), retry: z.int().optional() }),
  z.object({ event: z.literal("either"), data: z.string().or(z.int()) }),
  z.object({ event: z.literal("done") }),
]);
const note = { event: "note", data: "a" };

const streaming = (response, body, path) => ({
  path,
  responses: { 200: response },
  answer: () => ({ status: 200, body: body() }),
});

async function* yielding(...items) {
  for (const item of items) {
    if (item instanceof Error) throw item;
    yield item;
  }
}

function gate() {
  const state = {};
  state.opened = new Promise((resolve) => Object.assign(state, { open: resolve }));
  return state;
}

/** Starts a request, and gives a way to read its next text and to leave. */
async function watch(path = "/x") {
  const leaving = new AbortController();
  onTestFinished(() => leaving.abort());
  const response = await fetch(origin() + path, { signal: leaving.signal });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  return { response, read: async () => (await reader.read()).value, leave: () => leaving.abort() };
}

/** Koa and Hono's server print the error of a stream. */
function silenced() {
  const spies = ["error", "info"].map((name) => vi.spyOn(console, name).mockImplementation(() => {}));
  onTestFinished(() => void spies.map((spy) => spy.mockRestore()));
}

describe.each(SERVERS)("%s", (server) => {
  it("validates, strips and writes each event and line", async () => {
    const events = [
      { event: "token", data: { text: "a\nb", cost: 1, hash: "SECRET" }, id: 7 },
      { event: "note", data: " x\r\n\nevent: forged\rz", retry: 5 },
      { event: "either", data: "5" },
      { event: "done" },
    ];
    const written = { content: { "application/json-seq": { itemSchema: z.bigint() } } };
    const call = await serve(
      server,
      streaming(sse(Event), () => yielding(...events)),
      streaming(jsonLines(Token), () => Readable.from([events[0].data, { text: "c" }]), "/lines"),
      streaming(written, () => () => yielding(1n), "/written"),
      streaming(sse(Event), () => new Blob(["data: theirs\n\n"]).stream(), "/bytes"),
    );
    const { type, text, headers } = await call("/x");
    expect([type, headers.get("cache-control")]).toEqual(["text/event-stream", "no-cache, no-transform"]);
    expect(text.split("\n\n")).toEqual([
      'event: token\nid: 7\ndata: {"text":"a\\nb"}',
      "event: note\nretry: 5\ndata:  x\ndata: \ndata: event: forged\ndata: z",
      'event: either\ndata: "5"',
      "event: done\ndata: ",
      "",
    ]);
    const textAt = async (path) => (await fetch(origin() + path)).text();
    expect(await textAt("/lines")).toBe('{"text":"a\\nb"}\n{"text":"c"}\n');
    expect([await textAt("/written"), await textAt("/bytes")]).toEqual(["\x1e1\n", "data: theirs\n\n"]);
  });

  it("sends the headers and each event without delay, and ends an idle source when the client disconnects", async () => {
    const [first, ended] = [gate(), gate()];
    async function* body(signal) {
      try {
        await first.opened;
        yield note;
        await new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
      } finally {
        ended.open(signal.aborted);
      }
    }
    silenced();
    const call = await serve(
      server,
      streaming(sse(Event), () => body),
      { path: "/other" },
    );
    const { response, read, leave } = await watch();
    expect(response.status).toBe(200);
    first.open();
    expect(await read()).toBe("event: note\ndata: a\n\n");
    leave();
    expect(await ended.opened).toBe(true);
    expect(await call("/other")).toMatchObject({ status: 204, error: undefined });
  });

  it("keeps an idle connection alive", async () => {
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => vi.useRealTimers());
    silenced();
    await serve(
      server,
      streaming(sse(Event), () => new PassThrough({ objectMode: true })),
    );
    const { read } = await watch();
    vi.advanceTimersByTime(15_000);
    expect(await read()).toBe(":\n\n");
  });

  it("reads the source only as fast as the client reads, and not at all for HEAD", async () => {
    let pulled = 0;
    async function* endless() {
      while (++pulled < 100_000) yield "x".repeat(10_000);
    }
    silenced();
    const call = await serve(
      server,
      streaming(jsonLines(z.string()), () => endless),
    );
    expect([(await call("/x", { method: "HEAD" })).status, pulled]).toEqual([200, 0]);
    await (await watch()).read();
    for (let before = -1; before < pulled; await setTimeout(100)) before = pulled;
    expect(pulled).toBeLessThan(5000);
  });

  it.each([
    ["the source throws", new Error("down")],
    ["an event is invalid", { event: "note", data: 1 }],
    ["an event's id holds a line break", { ...note, id: "1\nevent: forged" }],
  ])("closes the connection when, after the headers are sent, %s", async (_, last) => {
    silenced();
    await serve(
      server,
      streaming(sse(Event), () => yielding(note, last)),
    );
    const { read } = await watch();
    expect(await read()).toBe("event: note\ndata: a\n\n");
    await expect(read()).rejects.toThrow();
  });

  it.each([
    ["a file does not exist", z.file(), () => createReadStream("no-such-file"), /ENOENT/],
    [
      "the first event is invalid",
      sse(Event),
      () => yielding({ event: "token", data: {} }),
      /body\[0\].data.text is missing/,
    ],
    ["an event stream is a single object", sse(Event), () => note, /must be an async iterable/],
    ["a JSON array is a generator", z.array(Token), () => yielding({ text: "a" }), /must be an array/],
    [
      "a JSON array is a stream of objects",
      z.array(Token),
      () => Readable.from([{ text: "a" }]),
      /must give text or bytes/,
    ],
    ["a z.any() body is a Map", z.any(), () => new Map(), /cannot be sent/],
    ["a z.any() body is a Set", z.any(), () => new Set(), /cannot be sent/],
    ["a z.any() body is a generator", z.any(), () => yielding(), /cannot be sent/],
    ["a z.any() body is a function", z.any(), () => () => 1, /cannot be sent/],
  ])("calls the error handler, before any byte is sent, when %s", async (_, response, body, message) => {
    const call = await serve(server, streaming(response, body));
    expect(await call("/x")).toMatchObject({
      status: 500,
      type: "application/json",
      error: { message: expect.stringMatching(message) },
    });
  });

  it("sends the response of an abort() that comes before the first item", async () => {
    const call = await serve(
      server,
      streaming(sse(Event), () => () => abort(404)),
    );
    expect(await call("/x")).toMatchObject({ status: 404, type: "application/problem+json" });
  });

  function older() {
    const stream = new Stream();
    void setTimeout(5).then(() => ["a", "b"].map((text) => stream.emit("data", text)) && stream.emit("end"));
    return stream;
  }
  const line = () => Readable.from(['{"text":"a"}\n']);

  it.each([
    ["forwards the text of a legacy stream that is not iterable", z.file(), older, "ab"],
    ["forwards JSON lines that are already text", jsonLines(Token), line, '{"text":"a"}\n'],
    [
      "forwards text for a hand-written itemSchema",
      { content: { "application/jsonl": { itemSchema: { type: "object" } } } },
      line,
      '{"text":"a"}\n',
    ],
    ["forwards events that are already text", sse(Event), () => Readable.from(["data: a\n\n"]), "data: a\n\n"],
    ["writes text as JSON when the items are strings", jsonLines(z.string()), () => Readable.from(["a"]), '"a"\n'],
  ])("%s", async (_, response, body, text) => {
    await serve(server, streaming(response, body));
    expect(await (await fetch(`${origin()}/x`)).text()).toBe(text);
  });

  it("loses no event of a stream that is not iterable, however busy the server is", async () => {
    let now = Date.now();
    const clock = vi.spyOn(Date, "now").mockImplementation(() => (now += 20));
    onTestFinished(() => clock.mockRestore());
    function legacy() {
      const stream = new Stream();
      void setTimeout(0).then(() => stream.emit("data", "a"));
      void setTimeout(20).then(() => ["data", "end"].map((event) => stream.emit(event, "b")));
      return stream;
    }
    await serve(server, streaming(z.file(), legacy));
    expect(await (await fetch(`${origin()}/x`)).text()).toBe("ab");
  });

  it("puts no keep-alive inside an event that is forwarded as text", async () => {
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => vi.useRealTimers());
    const source = new PassThrough();
    source.write("data: hel");
    await serve(
      server,
      streaming(sse(Event), () => source),
    );
    const { read } = await watch();
    expect(await read()).toBe("data: hel");
    vi.advanceTimersByTime(15_000);
    source.end("lo\n\n");
    expect(await read()).toBe("lo\n\n");
  });

  it("closes an open iterator for HEAD, and sends the Content-Length of a Blob", async () => {
    const emitter = new EventEmitter();
    const call = await serve(
      server,
      streaming(jsonLines(z.any()), () => on(emitter, "x")),
      streaming(z.file(), () => new Blob(["abc"]), "/blob"),
    );
    expect([(await call("/x", { method: "HEAD" })).status, emitter.listenerCount("x")]).toEqual([200, 0]);
    expect((await call("/blob", { method: "HEAD" })).headers.get("content-length")).toBe("3");
  });

  const Item = z.object({ n: z.int() });
  const both = { content: { "application/json": z.array(Item), ...jsonLines(Item).content } };
  const items = () => Readable.from([{ n: 1 }]);

  it.each([
    ["a Node stream when JSON is declared too", streaming(both, items)],
    [
      "a Node stream when responses are not validated",
      { ...streaming(jsonLines(Item), items), settings: { checkResponses: false } },
    ],
    ["a function that returns a web stream", streaming(jsonLines(Item), () => () => new Blob(['{"n":1}\n']).stream())],
  ])("sends JSON lines from %s", async (_, definition) => {
    const call = await serve(server, definition);
    expect(await call("/x")).toMatchObject({ status: 200, type: "application/jsonl", text: '{"n":1}\n' });
  });

  describe.each([
    ["a file", z.file().mime("text/csv")],
    ["a string", { content: { "text/csv": z.string() } }],
  ])("a download that is declared as %s", (_, response) => {
    it.each([
      ["a Buffer", () => Buffer.from("hé")],
      ["an ArrayBuffer", () => new TextEncoder().encode("hé").buffer],
      ["a Blob", () => new Blob(["hé"])],
      ["a Node stream", () => Readable.from(["h", "é"])],
      ["a web stream", () => new Blob(["hé"]).stream()],
      ["an async generator", () => yielding("h", Buffer.from("é"))],
    ])("is sent from %s", async (_, body) => {
      const call = await serve(server, streaming(response, body));
      expect(await call("/x")).toMatchObject({ status: 200, type: "text/csv", text: "hé" });
    });
  });

  it("cancels a download whose client disconnects, before or after its first byte", async () => {
    silenced();
    const [node, asked, cancelled] = [new PassThrough(), gate(), gate()];
    const web = () => new ReadableStream({ pull: asked.open, cancel: cancelled.open }, { highWaterMark: 0 });
    await serve(
      server,
      streaming(z.file(), () => node),
      streaming(z.file(), web, "/web"),
    );
    node.write("a");
    (await watch()).leave();
    await vi.waitFor(() => expect(node.destroyed).toBe(true), { timeout: 20_000 });
    const leaving = new AbortController();
    const left = fetch(`${origin()}/web`, { signal: leaving.signal }).catch(({ name }) => name);
    await asked.opened;
    leaving.abort();
    await cancelled.opened;
    expect(await left).toBe("AbortError");
  });
});

it("on Express, reports no error if the client has left before the stream begins", async () => {
  const [asked, answered, errors] = [gate(), gate(), []];
  const handler = forExpress.route({ responses: { 200: jsonLines(z.int()) } }, async (_req, res) => {
    asked.open();
    await once(res, "close");
    answered.open();
    return { status: 200, body: [1] };
  });
  await use(express().get("/", handler, (error, _req, _res, _next) => errors.push(error)));
  const leaving = new AbortController();
  const left = fetch(origin(), { signal: leaving.signal }).catch(({ name }) => name);
  await asked.opened;
  leaving.abort();
  await answered.opened;
  // Nothing marks the end of a response that nobody reads, so the test leaves time for an error to arrive.
  await setTimeout(100);
  expect([await left, errors]).toEqual(["AbortError", []]);
});

it("does not block the event loop while a client reads a source that is always ready", async () => {
  let hasRun = false;
  async function* body() {
    setImmediate(() => {
      hasRun = true;
    });
    // Without a turn for others, it stops by itself.
    for (const end = Date.now() + 3000; !hasRun && Date.now() < end; ) yield 0;
    yield Number(hasRun);
  }
  const handler = forHono.route({ responses: { 200: jsonLines(z.int()) } }, () => ({ status: 200, body }));
  expect((await (await new Hono().get("/", handler).request("/")).text()).at(-2)).toBe("1");
});

it("closes a download that Hono middleware discards", async () => {
  const source = new PassThrough();
  source.write("a");
  const app = new Hono()
    .onError((_, c) => c.text("", 500))
    .use((_, next) => next().then(() => Promise.reject(new Error())));
  app.get(
    "/",
    forHono.route({ responses: { 200: z.file() } }, () => ({ status: 200, body: source })),
  );
  expect((await use(honoListener(app))("/")).status).toBe(500);
  await vi.waitFor(() => expect(source.destroyed).toBe(true));
});

it("closes a download whose header cannot be set", async () => {
  const body = Readable.from(["a", "b"]);
  const answer = { status: 200, body, headers: { "content-disposition": "attachment; filename=日本.txt" } };
  const app = new Hono().onError((_, c) => c.body(null, 500));
  const handler = forHono.route({ responses: { 200: z.file() } }, () => answer);
  expect([(await app.get("/", handler).request("/")).status, body.destroyed]).toEqual([500, true]);
});

it("resets a failed HTTP/2 stream on Fastify, and sends an unvalidated Blob over HTTP/2", async () => {
  const app = Fastify({ http2: true });
  const options = forFastify.route({ responses: { 200: sse(Event) } });
  app.get("/", options, (_, reply) => reply.send(yielding(note, new Error("down"))));
  const unchecked = forFastify.routeWith({ checkResponses: false })({ responses: { 200: z.file() } });
  app.get("/blob", unchecked, async () => new Blob(["abc"]));
  const session = connect(await app.listen({ host: "127.0.0.1", port: 0 }));
  onTestFinished(() => {
    session.destroy();
    return app.close();
  });
  await expect(session.request({ ":path": "/" }).toArray()).rejects.toThrow("INTERNAL_ERROR");
  expect(String(await session.request({ ":path": "/blob" }).toArray())).toBe("abc");
});

it.each(VERSIONS)("documents streams in %s", async (version) => {
  const spec = makeSpec(version);
  const written = { description: "Numbers", content: { "application/x-ndjson": { itemSchema: { type: "integer" } } } };
  spec.path("/x", { operations: { get: { responses: { 200: sse(Event), 201: jsonLines(Token), 202: written } } } });
  const document = spec.toDict();
  await expectValid(document);
  await validateSpec(document);
  const [events, lines, numbers] = Object.values(document.paths["/x"].get.responses).map((response) => {
    const media = Object.values(response.content ?? [response])[0];
    expect(version === "3.2.0" ? media.schema : media.schema.type).toBe(version === "3.2.0" ? undefined : "array");
    return media.itemSchema ?? media.schema.items;
  });
  expect([lines.$ref.endsWith("/Token"), numbers]).toEqual([true, { type: "integer" }]);
  expect(codesOf(spec)).toEqual(version === "3.2.0" ? [] : ["version-lacks"]);
  const validate = validatorFor(events, schemasOf(document), version);
  expect([{ event: "token", id: "7", data: '{"text":"a"}' }, note].map((each) => validate(each))).toEqual([true, true]);
  if (version >= "3.1") {
    expect(events.oneOf[0].properties.data).toEqual({
      type: "string",
      contentMediaType: "application/json",
      contentSchema: lines,
    });
  }
});

it("throws if the schema of sse() is not an object of event fields", () => {
  expect(() => sse(Token)).toThrow('an event has no field "text"');
  expect(() => sse(z.string())).toThrow("z.object({ data: … })");
});
