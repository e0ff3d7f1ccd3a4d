// Sends one shape's requests to each framework on 127.0.0.1, and prints the processor time of the slowest.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, request } from "node:http";
import formbody from "@fastify/formbody";
import { getRequestListener } from "@hono/node-server";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";
import { SHAPES } from "./hostile.mjs";

const [shape, zod] = process.argv.slice(2);
const [define, valid, faulty] = SHAPES[shape];
const definition = define((await import(zod)).z);
const done = () => ({ status: 204 });

const fastify = Fastify({ bodyLimit: 2e6 }).register(formbody);
fastify.post("/", forFastify.route(definition), (_request, reply) => reply.code(204).send());
const listeners = [
  // As bytes, since Express's own parser of forms refuses most of these.
  express().post("/", express.raw({ type: "*/*", limit: 2e6 }), forExpress.route(definition, done)),
  (await fastify.ready()).routing,
  getRequestListener(new Hono().post("/", forHono.route(definition, done)).fetch),
];

async function millisecondsFor(port, { query = "", body, type }, status) {
  const start = process.cpuUsage();
  const headers = type ? { "content-type": type } : {};
  const sent = request({ host: "127.0.0.1", port, method: "POST", path: `/?${query}`, headers }).end(body);
  const [response] = await once(sent, "response");
  await once(response.resume(), "end");
  assert.equal(response.statusCode, status);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

const times = {};
for (const listener of listeners) {
  const server = createServer({ maxHeaderSize: 2e6 }, listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  for (const [name, make, status] of [
    ["valid", valid, 204],
    ["faulty", faulty, 400],
  ]) {
    await millisecondsFor(server.address().port, make(1e5), status);
    for (const size of [1e5, 1e6]) {
      const time = await millisecondsFor(server.address().port, make(size), status);
      times[`${name} ${size}`] = Math.max(time, times[`${name} ${size}`] ?? 0);
    }
  }
  server.close().closeAllConnections();
}
console.log(JSON.stringify(times));
