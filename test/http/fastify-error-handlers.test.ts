// On Fastify, what an error handler sends is stripped by the route's response of that status.
import Fastify from "fastify";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { abort, route, routeWith } from "zod-apispec/fastify";
import { z as z3 } from "zod3";

const Failure = z.object({ message: z.string() });
const failure = { message: "Failed", sql: "SECRET" };
const STRIPPED = '{"message":"Failed"}';

const fail = () => {
  throw new Error("down");
};
const sendFailure = (_error, _request, reply) => reply.code(500).send(failure);

function ask({
  responses = { 200: z.int(), 500: Failure },
  errorHandler = sendFailure,
  handler = fail,
  options,
  make = route,
}) {
  return Fastify().setErrorHandler(errorHandler).get("/", make({ responses }, options), handler).inject("/");
}

describe.each([
  ["sends", sendFailure],
  ["returns", async (_error, _request, reply) => reply.code(500) && failure],
])("an error handler that %s its response", (_, errorHandler) => {
  it.each([
    ["a handler that throws", {}],
    ["a handler that rejects with a plain object", { handler: () => Promise.reject({ message: "x" }) }],
    ["a handler that sends an error", { handler: (_request, reply) => reply.send(new Error("down")) }],
    ["an invalid response", { handler: async () => "x" }],
    ["a hook that throws", { options: { onRequest: async () => fail() } }],
    ["an invalid abort() in a hook", { options: { onRequest: async () => abort(500, {}) } }],
  ])("has its response stripped after %s", async (_, setup) => {
    expect(await ask({ ...setup, errorHandler })).toMatchObject({ statusCode: 500, body: STRIPPED });
  });
});

it.each([
  ["Zod Mini", { 500: mini.object({ message: mini.string() }) }],
  ["Zod 3", { 500: z3.object({ message: z3.string() }) }],
  ["a range of statuses", { "5XX": Failure }],
  ["the default response", { default: Failure }],
  ["a response whose header is missing", { 500: { schema: Failure, headers: z.object({ "x-id": z.int() }) } }],
  ["a schema with a writeOnly field", { 500: Failure.extend({ sql: z.string().meta({ writeOnly: true }) }) }],
])("strips an error handler's response that is declared with %s", async (_, responses) => {
  expect((await ask({ responses })).body).toBe(STRIPPED);
});

it.each([
  ["does not fit", z.object({ code: z.int() })],
  ["has only a description", { description: "Down" }],
])("strips an error handler's response by a group's schema if the route's own %s", async (_, own) => {
  const make = route.group({ responses: { 500: Failure } }).use(fail);
  expect((await ask({ make, responses: { 500: own } })).body).toBe(STRIPPED);
});

it("passes the stripped response to a serializer that the error handler has set", async () => {
  const asXml = (body) => `<failure>${Object.values(body)}</failure>`;
  const errorHandler = (_error, _request, reply) =>
    reply.code(500).type("application/xml").serializer(asXml).send(failure);
  expect((await ask({ errorHandler })).body).toBe("<failure>Failed</failure>");
});

it("waits for an async refinement, although the error handler has ended", async () => {
  const responses = { 500: Failure.refine(() => new Promise((resolve) => setImmediate(resolve, true))) };
  const errorHandler = async (...values) => void sendFailure(...values);
  expect((await ask({ responses, errorHandler })).body).toBe(STRIPPED);
});

it("strips the response of the route's own error handler", async () => {
  expect((await ask({ errorHandler: fail, options: { errorHandler: sendFailure } })).body).toBe(STRIPPED);
});

it("passes what one error handler throws to the next unchanged", async () => {
  const options = { errorHandler: () => Promise.reject(failure) };
  const errorHandler = (error, _request, reply) => reply.code(500).send({ message: error.sql, more: 1 });
  expect((await ask({ options, errorHandler })).body).toBe('{"message":"SECRET"}');
});

it("encodes a codec once", async () => {
  const Next = z.codec(z.int(), z.int(), { decode: (n) => n - 1, encode: (n) => n + 1 });
  const errorHandler = (_error, _request, reply) => reply.code(500).send({ n: 1 });
  expect((await ask({ responses: { 500: z.object({ n: Next }) }, errorHandler })).body).toBe('{"n":2}');
});

it("keeps the media type that the error handler has set", async () => {
  const errorHandler = (_error, _request, reply) => reply.code(500).type("application/problem+json").send(failure);
  const { body, headers } = await ask({ errorHandler });
  expect([body, headers["content-type"]]).toEqual([STRIPPED, "application/problem+json; charset=utf-8"]);
});

it.each([
  ["it is invalid", { responses: { 500: z.object({ title: z.string() }) } }],
  ["its status is not declared", { responses: { 404: Failure } }],
  ["responses are not checked", { make: routeWith({ checkResponses: false }) }],
])("sends an error handler's response unchanged if %s", async (_, setup) => {
  expect((await ask(setup)).json()).toEqual(failure);
});
