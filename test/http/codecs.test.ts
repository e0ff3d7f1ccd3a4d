// What a codec's `encode` is given for a response, and what becomes of a required field that is `undefined`.
import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod3";
import { validatorFor } from "../support/judges.js";
import { schemasOf } from "../support/specs.js";
import { listen, SERVERS } from "./servers.js";

const { serve } = listen();

const serving = (schema, body, server = "Hono") =>
  serve(server, { responses: { 200: schema }, answer: { status: 200, body } });

describe.each([
  ["Zod 4", z],
  ["Zod Mini", mini],
])("a codec of %s", (_, zod) => {
  const Tags = zod.codec(zod.array(zod.string()), zod.set(zod.string()), {
    decode: (list) => new Set(list),
    encode: (set) => [...set],
  });

  it.each(SERVERS)("sends a Set, as a field and as the whole body, on %s", async (server) => {
    const tags = new Set(["a", "b"]);
    expect((await (await serving(zod.object({ tags: Tags }), { tags }, server))("/x")).body).toEqual({
      tags: ["a", "b"],
    });
    expect((await (await serving(Tags, tags, server))("/x")).body).toEqual(["a", "b"]);
  });

  async function encoding(decoded, value) {
    const given = [];
    const schema = zod.codec(zod.string(), decoded, {
      decode: () => value,
      encode: (each) => given.push(each) && "ok",
    });
    const { status, error } = await (await serving(zod.object({ a: schema }), { a: value }))("/x");
    return { status, given, pointer: error?.pointer };
  }

  const Ints = zod.set(zod.int());
  it.each([
    ["a Map", zod.map(zod.string(), zod.date()), new Map([["k", new Date(0)]])],
    ["a Set in an object in a list", zod.array(zod.object({ s: Ints })), [{ s: new Set([1]) }]],
    ["a Map of Sets", zod.map(zod.int(), Ints), new Map([[1, new Set([2])]])],
    ["a Set in a union", zod.union([zod.string(), Ints]), new Set([1])],
    [
      "a Set with an async refinement on its items",
      zod.set(zod.int().check(zod.refine(async () => true))),
      new Set([1]),
    ],
    ["a list with a gap", zod.array(zod.optional(zod.int())), [1, undefined]],
    ["an unknown field that is undefined", zod.object({ u: zod.unknown() }), { u: undefined }],
    ["an instance of a class", zod.instanceof(URL), new URL("https://example.com")],
  ])("receives %s unchanged in encode()", async (_, decoded, value) => {
    expect(await encoding(decoded, value)).toEqual({ status: 200, given: [value] });
  });

  it("receives the items of a Set without their undeclared and writeOnly fields", async () => {
    const secret = zod.string().register(zod.globalRegistry, { writeOnly: true });
    const users = new Set([{ name: "a", password: "SECRET", hash: "SECRET" }]);
    const { given } = await encoding(zod.set(zod.object({ name: zod.string(), password: secret })), users);
    expect(given).toEqual([new Set([{ name: "a" }])]);
  });

  it("receives the items of a Set already encoded by their own codec, as in Zod", async () => {
    expect((await encoding(zod.set(Tags), new Set([new Set(["a"])]))).given).toEqual([new Set([["a"]])]);
  });

  it.each([
    ["a Set", Ints],
    ["a Set that has a default", zod._default(Ints, new Set())],
  ])("is not called for %s with an invalid item", async (_, decoded) => {
    expect(await encoding(decoded, new Set(["x"]))).toEqual({ status: 500, given: [], pointer: "/a" });
  });
});

describe.each([
  ["Zod 4", z],
  ["Zod Mini", mini],
  ["Zod 3", z3],
])("an undefined field of %s", (_, zod) => {
  it.each(SERVERS)("is sent as the document says, on %s", async (server) => {
    const schema = zod.object({ a: zod.unknown(), b: zod.any(), c: zod.optional(zod.unknown()) });
    const call = await serving(schema, { a: undefined, c: undefined }, server);
    const document = (await call("/docs/openapi.json")).body;
    const documented = document.paths["/x"].get.responses[200].content["application/json"].schema;
    const { status, body } = await call("/x");
    expect([status, Object.keys(body)]).toEqual([200, documented.required ?? []]);
    expect(validatorFor(documented, schemasOf(document), "3.1.0")(body)).toBe(true);
  });
});

it("sends null for a required field whose transform returns undefined", async () => {
  const call = await serving(z.object({ a: z.string().transform(() => undefined) }), { a: undefined });
  expect((await call("/x")).body).toEqual({ a: null });
});

it("passes undefined to a refinement, and not the null that is sent in its place", async () => {
  const schema = z.object({ a: z.unknown() }).refine(({ a }) => a !== null);
  expect(await (await serving(schema, { a: undefined }))("/x")).toMatchObject({ status: 200 });
});
