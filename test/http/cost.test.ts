// A request or a response costs in proportion to its size. Visits are counted, and nothing is timed.
import { Hono } from "hono";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { ZodPlugin } from "zod-apispec";
import { HonoPlugin, route } from "zod-apispec/hono";
import { z as z3 } from "zod3";
import { codesOf, makeSpec } from "../support/specs.js";

const nested = (depth, wrap, leaf) => (depth ? wrap(nested(depth - 1, wrap, leaf)) : leaf);

async function ask(definition, url, body, type = "application/json") {
  let received = null;
  const app = new Hono().all("/", route(definition), (c) => {
    received = c.req.valid(body ? "json" : "query");
    return c.body(null, 204);
  });
  const response = await app.request(url, body && { method: "POST", headers: { "content-type": type }, body });
  return { status: response.status, received, errors: response.status === 400 && (await response.json()).errors };
}
const post = (body, json) => ask({ body }, "/", JSON.stringify(json));

/** A string whose pattern counts how often it is tried, by us or by Zod. */
function countedString(zod) {
  const counter = { visits: 0 };
  const pattern = /^ok$/;
  pattern.test = (text) => ++counter.visits > 0 && text === "ok";
  return [zod.string().regex(pattern), counter];
}

describe("recursive unions", () => {
  const OPS = ["add", "sub", "mul"];

  describe.each([
    ["discriminated", (members) => z.discriminatedUnion("op", members)],
    ["plain", (members) => z.union(members)],
  ])("a %s union that is nested deeply in the query", (_, unionOf) => {
    const tags = Array.from({ length: 19 }, (_, depth) => `f${"[l]".repeat(depth)}[op]=mul`).join("&");

    it.each([
      ["accepted with its tags", `${tags}&`, 204],
      ["rejected without its tags", "", 400],
    ])("is %s, and its innermost value is validated only a few times", async (_, text, status) => {
      const [leaf, counter] = countedString(z);
      const E = z.lazy(() =>
        unionOf(OPS.map((op) => z.object({ l: E.optional(), v: leaf.optional(), op: z.literal(op) }))),
      );
      const query = { query: z.object({ f: E }) };
      expect((await ask(query, `/?${text}f${"[l]".repeat(18)}[v]=ok`)).status).toBe(status);
      expect(counter.visits).toBeLessThan(20);
    });
  });

  it("validates the innermost value as often at depth 18 as at depth 6, when the members have no tag", async () => {
    const [leaf, counter] = countedString(z);
    const E = z.lazy(() => z.union(OPS.map((op) => z.object({ l: E.optional(), v: leaf.optional(), [op]: z.int() }))));
    const visits = [];
    for (const depth of [6, 18]) {
      counter.visits = 0;
      expect((await ask({ query: z.object({ f: E }) }, `/?f${"[l]".repeat(depth)}[v]=ok`)).status).toBe(400);
      visits.push(counter.visits);
    }
    expect(visits).toEqual([visits[0], visits[0]]);
    expect(visits[0]).toBeLessThan(50);
  });

  it.each([
    ["a tag", (F) => z.union(["and", "or"].map((op) => z.object({ args: z.array(F), op: z.literal(op) }))), "or"],
    ["no tag", (F) => z.union([z.int(), z.string()].map((op) => z.object({ args: z.array(F), op }))), "or"],
    ["an invalid value", (F) => z.union([z.int(), z.string()].map((op) => z.object({ args: z.array(F), op }))), null],
    [
      "an intersection",
      (F) => z.object({ args: z.array(F) }).and(z.object({ args: z.array(F), op: z.string() })),
      "or",
    ],
  ])("reads the innermost object of a response with %s only a few times", async (_, make, op) => {
    const F = z.lazy(() => make(F));
    let reads = 0;
    const leaf = Object.defineProperty({ op }, "args", { get: () => (reads++ < 0 ? null : []), enumerable: true });
    const body = nested(30, (inner) => ({ op: "or", args: [inner] }), leaf);
    const app = new Hono().onError((_, c) => c.body(null, 500));
    app.get(
      "/",
      route({ responses: { 200: F } }, () => ({ status: 200, body })),
    );
    expect((await app.request("/")).status).toBe(op ? 200 : 500);
    expect(reads).toBeLessThan(30);
  });

  it("reads a response's tags only a few times when the union also has an untagged member and a z.any() field", async () => {
    const E = z.lazy(() => U);
    const tagged = Array.from({ length: 10 }, (_, at) => z.object({ op: z.literal(`op${at}`), l: E }));
    const U = z.union([z.object({ op: z.literal("v"), v: z.any() }), ...tagged, z.object({ op: z.string(), l: E })]);
    let reads = 0;
    const counted = (l) => Object.defineProperty({ l }, "op", { get: () => ++reads && "op0", enumerable: true });
    const body = nested(8, counted, { op: "v", v: 1 });
    const app = new Hono().get(
      "/",
      route({ responses: { 200: E } }, () => ({ status: 200, body })),
    );
    expect((await app.request("/")).status).toBe(200);
    expect(reads / 8).toBeLessThan(150);
  });

  it("rejects a word, and accepts numbers, for a recursive array in the query", async () => {
    const Nested = z.lazy(() => z.union([z.int(), z.array(Nested)]));
    expect((await ask({ query: z.object({ a: Nested }) }, "/?a=x")).errors).toMatchObject([{ pointer: "/a" }]);
    expect((await ask({ query: z.object({ a: Nested }) }, "/?a=1&a=2")).received).toEqual({ a: [1, 2] });
  });

  it("collects few errors for a small invalid body of a recursive intersection", async () => {
    let messages = 0;
    const next = z.lazy(() => Chain).optional();
    const Chain = z
      .object({ next, n: z.int({ error: () => `Error ${++messages}` }).optional() })
      .and(z.object({ next }));
    expect(
      (
        await post(
          Chain,
          nested(16, (inner) => ({ next: inner }), { n: "x" }),
        )
      ).status,
    ).toBe(400);
    expect(messages).toBeLessThan(1000);
  });

  it("lists every error of a small body with an intersection, though a union hides many", async () => {
    const country = z.union(Array.from({ length: 25 }, (_, code) => z.literal(code)));
    const Body = z.object({ country, email: z.string() }).and(z.object({ id: z.string().refine(Boolean) }));
    const { errors } = await post(Body, { country: "x", email: 1, id: "a" });
    expect(errors.map(({ pointer }) => pointer)).toEqual(["/country", "/email"]);
  });

  it.each([
    ["small", 0],
    ["large", 150],
  ])("leaves no promise unhandled when the sides of an async intersection disagree in a %s body", async (_, more) => {
    const email = z.string().refine(async () => true);
    const Item = z.object({ name: z.string().trim(), email: email.optional() }).and(z.object({ name: z.string() }));
    const unhandled = vi.fn();
    process.on("unhandledRejection", unhandled);
    onTestFinished(() => process.off("unhandledRejection", unhandled));
    const { status } = await post(z.array(Item), [
      { name: " a", email: "e" },
      { name: " b" },
      ...Array(more).fill({ name: "c" }),
    ]);
    await new Promise((resolve) => setImmediate(resolve));
    expect([status, unhandled.mock.calls]).toEqual([400, []]);
  });

  it("warns of a schema that Zod cannot parse in linear time", () => {
    const codesFor = (body) => {
      const app = new Hono().post(
        "/",
        route({ body }, () => ({ status: 204 })),
      );
      return codesOf(makeSpec("3.1.0", { plugins: [new HonoPlugin(app), new ZodPlugin()] })).includes("slow-schema");
    };
    const tree = (zod, unionOf = zod.union) => {
      const E = zod.lazy(() => unionOf(OPS.map((op) => zod.object({ op: zod.literal(op), l: zod.optional(E) }))));
      return E;
    };
    const Json = z3.lazy(() => z3.union([z3.string(), z3.array(Json), z3.record(Json)]));
    const open = z.looseObject({});
    expect([tree(z3), tree(mini), open.and(z.record(z.string(), z.int()))].map(codesFor)).toEqual([true, true, true]);
    expect(codesFor(z.strictObject({}).and(z.record(z.string().regex(/^x-/), z.int())))).toBe(true);
    const tagged = tree(z3, (members) => z3.discriminatedUnion("op", members));
    expect([tree(z), tagged, Json, open.and(z.object({}))].map(codesFor)).toEqual([false, false, false, false]);
  });
});

describe.each([
  ["Zod 4", z],
  ["Zod 3", z3],
])("a large request with a %s schema", (_, zod) => {
  const COUNT = 5000;
  const list = (item) => Array(COUNT).fill(item);
  const keyed = (item) => Object.fromEntries(list(item).map((each, at) => [`k${at}`, each]));
  const CONTAINERS = {
    list: [(item) => zod.array(item), list],
    record: [(item) => zod.record(zod.string(), item), keyed],
    catchall: [(item) => zod.object({}).catchall(item), keyed],
    tuple: [(item) => zod.tuple([]).rest(item), list],
    union: [(item) => zod.union([zod.number(), zod.array(zod.object({ a: item }))]), (a) => list({ a })],
    lists: [(item) => zod.array(zod.array(item)).refine(() => true), (item) => list([item, item])],
  };

  it.each(Object.keys(CONTAINERS))(
    "stops validating a %s after the first errors, and passes a valid one in full",
    async (name) => {
      const [holding, filled] = CONTAINERS[name];
      const [item, counter] = countedString(zod);
      expect((await post(holding(item), filled("no"))).status).toBe(400);
      expect(counter.visits).toBeLessThan(100);
      expect((await post(holding(item), filled("ok"))).received).toEqual(filled("ok"));
    },
  );

  it.each([
    ["sync", (verdict) => verdict],
    ["async", async (verdict) => verdict],
  ])("stops running a failing %s refinement after the first errors", async (_, give) => {
    let runs = 0;
    const body = zod.array(zod.string().refine((text) => give(++runs > 0 && text === "ok"))).min(2);
    const { errors } = await post(body, ["ok", ...list("no")]);
    expect(errors.map(({ pointer }) => pointer).sort()).toEqual(
      Array.from({ length: 20 }, (_, at) => `/${at + 1}`).sort(),
    );
    expect(runs).toBeLessThanOrEqual(500);
    runs = 0;
    expect([(await post(body, list("ok"))).received, runs]).toEqual([list("ok"), COUNT]);
    expect((await post(body, [...list("ok"), "no"])).errors).toMatchObject([{ pointer: `/${COUNT}` }]);
  });

  const split = (text) => text.split(",");

  it.each([
    ["a transform", (list) => zod.string().transform(split).pipe(list)],
    ["a preprocess", (list) => zod.preprocess(split, list)],
  ])("stops after the first errors of an array that %s splits from one string", async (_, splitInto) => {
    const [item, counter] = countedString(zod);
    const body = splitInto(zod.array(item));
    expect((await post(body, list("no").join())).status).toBe(400);
    expect(counter.visits).toBeLessThan(1000);
    expect((await post(body, list("ok").join())).received).toEqual(list("ok"));
  });

  it("waits for a refinement that is async only for a late item", async () => {
    const body = zod.array(zod.string().refine((text) => text === "ok" || Promise.resolve(text === "late")));
    expect((await post(body, [...list("ok"), "late"])).status).toBe(204);
    expect((await post(body, [...list("ok"), "no"])).errors).toMatchObject([{ pointer: `/${COUNT}` }]);
  });

  it("does not stop at errors that a union or a catch() recovers from", async () => {
    const [Numbers, Texts] = [zod.array(zod.number()), zod.array(zod.string())];
    expect((await post(zod.union([Numbers, Texts]), list("a"))).received).toEqual(list("a"));
    expect((await post(zod.array(zod.union([zod.number(), zod.string()])), list("a"))).status).toBe(204);
    expect((await post(zod.array(zod.number().catch(0)), list("a"))).received).toEqual(list(0));
    expect((await post(zod.object({ a: Numbers.catch([]) }), { a: list("a") })).received).toEqual({ a: [] });
  });

  it("validates every item when an intersection ignores unknown keys", async () => {
    const body = zod.object({ l: zod.array(zod.object({ a: zod.number() }).strict()) }).and(zod.object({}));
    expect((await post(body, { l: [...list({ a: 1, b: 1 }), { a: "no" }] })).status).toBe(400);
  });

  it("limits the number of concurrent async checks, in nested arrays too", async () => {
    const count = { now: 0, most: 0 };
    const check = async () => {
      count.most = Math.max(count.most, ++count.now);
      await new Promise(setImmediate);
      return count.now--;
    };
    const rows = Array(20).fill(Array(400).fill(1));
    expect((await post(zod.array(zod.array(zod.number().refine(check))), rows)).received).toEqual(rows);
    expect(count.most).toBeLessThan(1000);
  });

  it("never passes an unvalidated item to a refinement", async () => {
    const body = zod.array(zod.string().min(1)).refine((all) => all.every((text) => text.length >= 0));
    expect((await post(body, [...list(""), null])).status).toBe(400);
  });

  it("responds with 400 when Zod throws on a value", async () => {
    const both = zod.object({ a: zod.string().trim() }).and(zod.object({ a: zod.string() }));
    expect((await post(both, { a: " x" })).status).toBe(400);
    expect((await post(zod.coerce.string(), { toString: 1 })).status).toBe(400);
  });
});

it("groups a form's bracketed names into arrays in linear time", async () => {
  const type = "application/x-www-form-urlencoded";
  const names = Array.from({ length: 1000 }, (_, at) => `k${at}`);
  const body = { content: { [type]: z.record(z.string(), z.array(z.int())) } };
  const { startsWith } = String.prototype;
  let comparisons = 0;
  String.prototype.startsWith = function (...values) {
    comparisons++;
    return startsWith.apply(this, values);
  };
  const asked = ask({ body }, "/", names.map((name) => `${name}[]=1`).join("&"), type);
  const { received } = await asked.finally(() => Object.assign(String.prototype, { startsWith }));
  expect(received).toEqual(Object.fromEntries(names.map((name) => [name, [1]])));
  expect(comparisons).toBeLessThan(10 * names.length);
});
