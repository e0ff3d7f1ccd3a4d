// Which member of a union a response is sent by.
import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod3";
import { listen, SERVERS } from "./servers.js";

const { serve } = listen();

async function answer(schema, body, server = "Hono") {
  const call = await serve(server, { responses: { 200: schema }, answer: { status: 200, body } });
  return call("/x");
}

const nested = (depth, wrap, leaf) => (depth > 0 ? wrap(nested(depth - 1, wrap, leaf)) : leaf);
const deepValue = (leaf) => nested(9, (a) => ({ a }), leaf);
const full = { id: 1, email: "e" };
const row = { ...full, hash: "SECRET" };
const faulty = { id: null, hash: "SECRET" };

describe.each([
  ["Zod 4", z],
  ["Zod Mini", mini],
  ["Zod 3", z3],
])("%s", (_, zod) => {
  const Short = zod.object({ id: zod.number() });
  const Long = zod.object({ id: zod.number(), email: zod.optional(zod.string()) });
  const deep = (leaf) => nested(9, (a) => zod.object({ a }), leaf);
  const either = (around) => zod.union([Short, Long].map(around));
  const orAnything = (schema) => zod.union([schema, zod.any()]);

  it.each(SERVERS)("keeps a field that first appears in a late item, on %s", async (server) => {
    const first = Array(50).fill({ id: 1 });
    const { body } = await answer(
      either((item) => zod.array(item)),
      [...first, row],
      server,
    );
    expect(body).toEqual([...first, full]);
  });

  it.each([
    ["nine levels down", deep, deepValue],
    ["in a record", (item) => zod.record(zod.string(), item), (item) => ({ k: item })],
    ["in a tuple", (item) => zod.tuple([zod.number(), item]), (item) => [1, item]],
  ])("keeps a field %s", async (_, schemaAround, valueAround) => {
    expect((await answer(either(schemaAround), valueAround(row))).body).toEqual(valueAround(full));
  });

  it("counts a field once when both members of an intersection declare it", async () => {
    expect((await answer(zod.union([zod.intersection(Short, Short), Long]), row)).body).toEqual(full);
  });

  it("does not count the fields of an inner member that does not match", async () => {
    const Unfit = zod.object({ id: zod.string(), email: zod.string(), hash: zod.string() });
    const schema = zod.union([zod.union([Unfit, Short]), Long].map((a) => zod.object({ a })));
    expect((await answer(schema, { a: row })).body).toEqual({ a: full });
  });

  it("keeps the entries of an earlier record, as Zod does", async () => {
    const schema = zod.union([zod.record(zod.string(), zod.number()), Short].map((a) => zod.object({ a })));
    expect((await answer(schema, { a: { id: 1, more: 2 } })).body).toEqual({ a: { id: 1, more: 2 } });
  });

  it.each([
    ["a late item", orAnything(zod.array(zod.nullable(Short))), [null, null, null, null, faulty]],
    ["a deep field", orAnything(deep(Short)), deepValue(faulty)],
    ["a deep z.any()", zod.union([deep(Short), deep(zod.any())]), deepValue(faulty)],
    ["a record of z.any()", zod.union([zod.object({ a: Short }), zod.record(zod.string(), zod.any())]), { a: faulty }],
    ["a tuple's z.any()", zod.union([Short, zod.any()].map((first) => zod.tuple([first, zod.null()]))), [faulty, null]],
    ["a model's toJSON", orAnything(Short), { toJSON: () => faulty }],
  ])("never sends an invalid value through %s", async (_, schema, body) => {
    expect(await answer(schema, body)).toMatchObject({ status: 500, error: { code: "ERR_INVALID_RESPONSE" } });
  });

  it("sends a value through z.any() if it has none of the other member's keys", async () => {
    expect((await answer(orAnything(Short), deepValue([1]))).body).toEqual(deepValue([1]));
  });
});

const Short = z.object({ id: z.int() });
const Long = Short.extend({ email: z.string() });

it("prefers a later loose object only if it sends no key that the earlier member strips", async () => {
  const schema = Short.or(Long.loose());
  expect([(await answer(schema, full)).body, (await answer(schema, row)).body]).toEqual([full, { id: 1 }]);
});

it("keeps all that an earlier loose object holds, as Zod does", async () => {
  const body = { a: { ...full, more: 1 }, b: 1 };
  expect((await answer(z.looseObject({}).or(z.object({ a: Long })), body)).body).toEqual(body);
});

it("keeps the fields of a member whose z.unknown() field is undefined", async () => {
  const schema = z.object({}).or(Short.extend({ details: z.unknown() }));
  expect((await answer(schema, { id: 1, details: undefined })).body).toEqual({ id: 1, details: null });
});

it("adds no null when another member matches too", async () => {
  expect((await answer(Short.extend({ details: z.unknown() }).or(Short), { id: 1 })).body).toEqual({ id: 1 });
});

it("keeps the fields of a strict member, although the other member would match with an added null", async () => {
  const schema = z.object({ error: z.unknown() }).or(Long.strict());
  expect((await answer(schema, row)).body).toEqual(full);
});

describe("a z.unknown() field, beside a member that describes that field and requires one more", () => {
  const schema = z.object({ page: z.int(), data: z.unknown() }).or(z.object({ data: Short, error: z.unknown() }));

  it.each([
    ["matches", { id: 1 }],
    ["does not match", { id: "a" }],
  ])("sends data that %s the other member, if the value lacks that member's key", async (_, data) => {
    expect((await answer(schema, { page: 1, data })).body).toEqual({ page: 1, data });
  });

  it("fails on invalid data if the value has that member's key, even as undefined", async () => {
    expect((await answer(schema, { page: 1, data: faulty, error: undefined })).status).toBe(500);
  });
});

it("does not take a named z.unknown() field for an entry of another member's record", async () => {
  const schema = z.record(z.string(), Long).or(z.object({ status: z.string(), details: z.unknown() }));
  const body = { status: "queued", details: { id: "a" } };
  expect((await answer(schema, body)).body).toEqual(body);
});

it("reads the getters of a class", async () => {
  class Person {
    id = 1;
    get email() {
      return "e";
    }
  }
  expect((await answer(Short.or(Long), new Person())).body).toEqual(full);
});

it("runs no refinement of a member that is not chosen", async () => {
  const Throwing = Short.refine(() => expect.unreachable());
  expect((await answer(Throwing.or(Long), row)).body).toEqual(full);
});

it("strips a circular reference by using the member that does not declare it", async () => {
  const Tree = z.lazy(() => z.object({ id: z.int(), parent: Tree.optional() }));
  const cyclic = { id: 1 };
  cyclic.parent = cyclic;
  expect((await answer(Short.or(Tree), cyclic)).body).toEqual({ id: 1 });
});

describe("the work grows in proportion to the value", () => {
  const Chain = z.lazy(() => z.object({ n: z.int(), next: Chain.optional() }));
  const twins = (more) => {
    const Either = z.lazy(() => z.union(more(z.object({ n: z.int(), next: Either.optional() }))));
    return Either;
  };

  async function readsAt(depth, schema, last) {
    let reads = 0;
    const link = (next) => Object.defineProperty({ n: 1 }, "next", { enumerable: true, get: () => ++reads && next });
    await answer(schema, nested(depth, link, last));
    return reads;
  }

  it.each([
    ["members that are alike", twins((Link) => [Link, Link.extend({ m: z.int().optional() })]), { n: 1 }],
    ["a z.any() member", twins((Link) => [Link, z.any()]), { n: 1 }],
    ["an invalid value beside z.any()", twins((Link) => [Link, Link.extend({ more: z.any() }), z.any()]), { n: "x" }],
    ["an invalid value under a member that holds no union", twins((Link) => [Chain, Link]), { n: "x" }],
  ])("with %s", async (_, schema, last) => {
    expect(await readsAt(80, schema, last)).toBeLessThan(2.2 * (await readsAt(40, schema, last)));
  });
});
