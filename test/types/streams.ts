// Compiled with and without the DOM's types, never run: the bodies of streams and downloads.
import { Blob as NodeBlob } from "node:buffer";
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { ReadableStream as NodeWebStream } from "node:stream/web";
import Fastify from "fastify";
import { Hono } from "hono";
import { type ClientResponse, hc } from "hono/client";
import { expectTypeOf } from "vitest";
import { z } from "zod";
import * as onExpress from "zod-apispec/express";
import * as onFastify from "zod-apispec/fastify";
import * as onHono from "zod-apispec/hono";

const { jsonLines, sse } = onExpress;
const Token = z.object({ text: z.string() });
const Event = z.discriminatedUnion("event", [
  z.object({ event: z.literal("token"), data: Token }),
  z.object({ event: z.literal("done"), data: z.enum(["stop", "length"]) }),
]);
const token = { text: "a" };
declare const tokens: AsyncGenerator<{ text: string }>;
const events = { responses: { 200: sse(Event), 404: Token } };
const lines = { responses: { 200: jsonLines(Token) } };
const writtenOut = { responses: { 200: { content: { "application/x-ndjson": { itemSchema: Token } } } } };
const file = { responses: { 200: z.file() } };
const csv = { responses: { 200: { content: { "text/csv": z.string() } } } };
const image = { responses: { 200: { content: { "image/png": { schema: z.instanceof(Blob) } } } } };
const bytes = [
  Buffer.from("a"),
  new Uint8Array(1),
  new ArrayBuffer(1),
  new Blob([]),
  new NodeBlob([]),
  new File([], "a"),
  createReadStream("a"),
  Readable.from(["a"]),
  new ReadableStream<Uint8Array>(),
  new NodeWebStream<Uint8Array>(),
] as const;
declare const body: (typeof bytes)[number];

{
  const { route } = onExpress;
  route({ responses: { 200: sse(Event) } }, () => ({
    status: 200,
    async *body(signal) {
      expectTypeOf(signal).toEqualTypeOf<AbortSignal>();
      yield { event: "token", data: token };
      yield { event: "done", data: "stop" };
    },
  }));
  route(events, async (req) => {
    if (req.path) return { status: 404, body: token };
    return {
      status: 200,
      async *body() {
        yield { event: "done", data: "stop" };
      },
    };
  });
  route(lines, () => ({ status: 200, body: tokens }));
  route(writtenOut, () => ({ status: 200, body: () => tokens }));
  const list = <S extends z.ZodType>(schema: S, all: AsyncIterable<z.output<S>>) =>
    route({ responses: { 200: jsonLines(schema) } }, () => ({ status: 200, body: all }));
  list(Token, tokens);
  // @ts-expect-error items of another schema
  route(events, () => ({ status: 200, body: tokens }));
  // @ts-expect-error one item is no stream
  route(lines, () => ({ status: 200, body: token }));
  // @ts-expect-error no body
  route(lines, () => ({ status: 200 }));

  route(file, () => ({ status: 200, body }));
  route(csv, () => ({ status: 200, body }));
  route(csv, () => ({ status: 200, body: "a,b" }));
  route(image, () => ({ status: 200, body }));
  route({ responses: { 200: { description: "A file", schema: z.file() } } }, () => ({ status: 200, body }));
  // @ts-expect-error data is no file
  route(file, () => ({ status: 200, body: token }));
  // @ts-expect-error a short string is JSON
  route({ responses: { 200: z.string() } }, () => ({ status: 200, body: bytes[0] }));
  // @ts-expect-error and so is this
  route({ responses: { 200: { content: { "application/hal+json": z.string() } } } }, () => ({ status: 200, body }));
}

{
  const { route } = onFastify;
  Fastify()
    .get("/", route(events), async (_request, reply) =>
      reply.code(200).send(async function* (signal) {
        expectTypeOf(signal).toEqualTypeOf<AbortSignal>();
        yield { event: "done", data: "stop" };
      }),
    )
    .get(
      "/",
      route(events),
      async () =>
        async function* (signal) {
          expectTypeOf(signal).toEqualTypeOf<AbortSignal>();
          yield { event: "token", data: token };
        },
    )
    .get("/", route(lines), (_request, reply) => void reply.code(200).send(tokens))
    .get("/", route(lines), (_request, reply) => void reply.send(tokens))
    .get("/", route(lines), (_request, reply) => void reply.send(() => tokens))
    .get("/", route(lines), async () => tokens)
    .get("/", route(file), async () => body)
    .get("/", route(file), async (_request, reply) => reply.send(body))
    .get("/", route(csv), async (_request, reply) => reply.code(200).send(body));
  // @ts-expect-error items of another schema
  Fastify().get("/", route(events), async () => tokens);
}

{
  const { route } = onHono;
  const app = new Hono()
    .get(
      "/events",
      route(events, () => ({
        status: 200,
        async *body(signal) {
          if (!signal.aborted) yield { event: "token", data: token };
        },
      })),
    )
    .get(
      "/lines",
      route(writtenOut, () => ({ status: 200, body: tokens })),
    )
    .get(
      "/file",
      route(file, () => ({ status: 200, body })),
    )
    .get(
      "/csv",
      route(csv, () => ({ status: 200, body })),
    );
  const client = hc<typeof app>("/");
  type FormatOf<T> = T extends () => Promise<ClientResponse<infer _Data, infer _Status, infer Format>> ? Format : never;
  expectTypeOf<FormatOf<typeof client.lines.$get>>().toEqualTypeOf<"body">();
  expectTypeOf<FormatOf<typeof client.file.$get>>().toEqualTypeOf<"body">();
  expectTypeOf<FormatOf<typeof client.csv.$get>>().toEqualTypeOf<"text">();
  const answer = await client.events.$get();
  if (answer.status === 200) expectTypeOf(await answer.json()).toBeUnknown();
  if (answer.status === 404) expectTypeOf(await answer.json()).toEqualTypeOf<{ text: string }>();
}
