// Streams a million events on 127.0.0.1 to a client that keeps pausing, and prints the heap along the way.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, get } from "node:http";
import { setTimeout } from "node:timers/promises";
import { getRequestListener } from "@hono/node-server";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { z } from "zod";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";

const COUNT = 1e6;
const heaps = [];
async function* body() {
  for (let n = 1; n <= COUNT; n++) {
    yield { data: { n, text: "x".repeat(100) } };
    if (![COUNT / 10, COUNT / 2, COUNT].includes(n)) continue;
    globalThis.gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    heaps.push(((heapUsed + arrayBuffers) / 2 ** 20).toFixed(1));
  }
}
const definition = { responses: { 200: forHono.sse(z.object({ data: z.object({ n: z.int(), text: z.string() }) })) } };
const answer = () => ({ status: 200, body });

const LISTENERS = {
  Express: () => express().get("/", forExpress.route(definition, answer)),
  Fastify: async () =>
    (
      await Fastify()
        .get("/", forFastify.route(definition), async () => body)
        .ready()
    ).routing,
  Hono: () => getRequestListener(new Hono().get("/", forHono.route(definition, answer)).fetch),
};
const server = createServer(await LISTENERS[process.argv[2]]()).listen(0, "127.0.0.1");
await once(server, "listening");

const [response] = await once(get({ host: "127.0.0.1", port: server.address().port }), "response");
let [bytes, pauses] = [0, 0];
for await (const chunk of response) {
  bytes += chunk.length;
  // Long enough for every buffer on the way to fill.
  if (bytes > pauses * 2e7 && ++pauses) await setTimeout(1000);
}
assert.ok(bytes > COUNT * 100);
server.close().closeAllConnections();
console.log(JSON.stringify(heaps));
