import { describe, expect, it } from "vitest";
import { z } from "zod";
import { z as z3 } from "zod3";
import { faultsOf, formOf, listen, SERVERS } from "./servers.js";

const { serve } = listen();

const Open = z.object({ a: z.record(z.string(), z.unknown()).optional(), list: z.array(z.string()).optional() });
const asJson = (body) => ({ body, headers: { "content-type": "application/json" } });
const asForm = (body) => ({ body, headers: { "content-type": "application/x-www-form-urlencoded" } });
const many = Array.from({ length: 1500 }, (_, index) => `p${index}`).join("&");

describe.each(SERVERS)("%s", (server) => {
  it.each([
    ["__proto__", "__proto__[polluted]=1"],
    ["a nested __proto__", "a[__proto__][polluted]=1"],
    ["an escaped __proto__", "a%5B__proto__%5D=1"],
    ["constructor", "a[constructor][prototype][polluted]=1"],
    ["__proto__ in JSON", 'a={"__proto__":{"polluted":1}}'],
    ["a broken escape", "list=%E0%A4%A"],
    ["thousands of parameters", many],
    ["deep brackets", `a${"[b]".repeat(3000)}=1`],
    ["a huge index", "list[4294967294]=1"],
    ["a value that is an object too", "a[b]=1&a[b][c]=2"],
  ])("rejects a query with %s", async (_, text) => {
    const call = await serve(server, { query: Open });
    expect(await call(`/x?${text}`)).toMatchObject({
      status: 400,
      type: "application/problem+json",
      received: undefined,
    });
    expect({}.polluted).toBeUndefined();
  });

  it("rejects a malformed escape in the path", async () => {
    const call = await serve(server, { path: "/:a", params: z.object({ a: z.string() }) });
    expect(await call("/%E0%A4%A")).toMatchObject({ status: 400, received: undefined });
  });

  it.each([
    ["a syntax error", "{"],
    ["a __proto__ key", '{"a":{"__proto__":{"polluted":1}}}'],
    ["a constructor.prototype key", '{"a":{"constructor":{"prototype":{}}}}'],
  ])("rejects JSON with %s", async (_, text) => {
    const call = await serve(server, { body: Open });
    expect(await call("/x", asJson(text))).toMatchObject({ status: 400, received: undefined });
  });

  it("accepts JSON with an ordinary field named constructor", async () => {
    const call = await serve(server, { body: Open });
    expect((await call("/x", { json: { a: { constructor: "Ferrari" } } })).status).toBe(204);
  });

  it.each([
    ["a trailing semicolon", "application/json;"],
    ["a parameter without a name", "application/json; ="],
    ["an unclosed quote", 'application/json; a="'],
    ["a space in a parameter", "application/json; a=b c"],
  ])("does not report a missing parser for a Content-Type with %s", async (_, type) => {
    const call = await serve(server, { body: Open });
    expect([204, 400]).toContain((await call("/x", { json: {}, headers: { "content-type": type } })).status);
  });

  it.each([
    ["a URL-encoded form with too many fields", asForm(many)],
    ["a URL-encoded form with deep brackets", asForm(`a${"[b]".repeat(3000)}=1`)],
    ["a URL-encoded form with a huge index", asForm("list[4294967294]=1")],
    ["a multipart form with a huge index", { body: formOf(["list[99999999]", "1"]) }],
    ["a multipart form with a __proto__ key", { body: formOf(["a[__proto__][polluted]", "1"]) }],
  ])("rejects %s", async (_, init) => {
    const call = await serve(server, {
      body: { content: { "application/x-www-form-urlencoded": Open, "multipart/form-data": Open } },
    });
    expect([400, 413]).toContain((await call("/x", init)).status);
    expect({}.polluted).toBeUndefined();
  });

  it.each([
    ["Zod 4", z],
    ["Zod 3", z3],
  ])("rejects a body that is nested too deeply for a recursive schema of %s", async (_, zod) => {
    const Tree = zod.lazy(() => zod.array(Tree));
    const call = await serve(server, { body: Tree });
    const nested = (depth) => asJson("[".repeat(depth) + "]".repeat(depth));
    expect((await call("/x", nested(500))).status).toBe(204);
    expect(faultsOf(await call("/x", nested(40_000)))).toEqual(["body "]);
  });

  it("limits the number of errors, and echoes none of the client's values", async () => {
    const body = z.strictObject({
      list: z.array(z.string()).optional(),
      map: z.record(z.string(), z.int()).optional(),
    });
    const call = await serve(server, { body, query: z3.object({ kind: z3.enum(["a"]) }) });
    const answer = await call("/x?kind=SECRET", { json: { list: Array(500).fill({ SECRET: 1 }) } });
    expect([answer.body.errors.length, answer.text.includes("SECRET")]).toEqual([21, false]);
    const long = "k".repeat(5000);
    expect((await call("/x?kind=a", { json: { map: { [long]: "SECRET" }, [long]: 1 } })).text).not.toMatch(
      /SECRET|kkk/,
    );
  });
});

it("rejects an array with more errors than Zod can collect", async () => {
  const call = await serve("Hono", { body: z.object({ list: z.array(z.string()) }) });
  expect((await call("/x", { json: { list: Array(150_000).fill(1) } })).status).toBe(400);
});
