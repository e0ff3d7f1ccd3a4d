// A route with no success response gives an info.
import { Hono } from "hono";
import { expect, it } from "vitest";
import { z } from "zod";
import { HonoPlugin, route } from "zod-apispec/hono";
import { specWith } from "./apps.js";

const Problem = z.object({ title: z.string() });

function diagnosticsFor(definition, shared = {}, options = {}) {
  const app = new Hono().get("/pets", route.group(shared)(definition), (c) => c.text(""));
  return specWith(new HonoPlugin(app, options)).diagnostics();
}

it.each([
  ["no responses", {}],
  ["only the 400 that route() adds", { query: z.object({ q: z.string() }) }],
  ["only errors", { responses: { 404: Problem, "5XX": Problem } }],
  ["only its group's errors", {}, { responses: { 404: Problem } }],
  ["only its group's default", {}, { responses: { default: Problem } }],
])("gives an info for a route with %s", (_, definition, shared) => {
  expect(diagnosticsFor(definition, shared)).toMatchObject([
    { severity: "info", code: "no-success-response", pointer: "/paths/~1pets/get" },
  ]);
});

it.each([
  ["a 200", { responses: { 200: z.int(), 404: Problem } }],
  ["a 204", { responses: { 204: z.void() } }],
  ["a 2XX", { responses: { "2XX": z.int() } }],
  ["a redirect", { responses: { 302: z.void() } }],
  ["a protocol switch", { responses: { 101: z.void() } }],
  ["a default of its own", { responses: { default: z.int() } }],
  ["its group's 204", {}, { responses: { 204: z.void() } }],
  ["hidden: true", { hidden: true }],
])("reports nothing for a route with %s", (_, definition, shared) => {
  expect(diagnosticsFor(definition, shared)).toEqual([]);
});

it("reports nothing for a route that include rejects", () => {
  expect(diagnosticsFor({}, {}, { include: () => false })).toEqual([]);
});

it("gives the info for each method of a path", () => {
  const app = new Hono().on(["GET", "PUT"], "/pets", route({}), (c) => c.text(""));
  const pointers = specWith(new HonoPlugin(app))
    .diagnostics()
    .map(({ pointer }) => pointer);
  expect(pointers).toEqual(["/paths/~1pets/get", "/paths/~1pets/put"]);
});
