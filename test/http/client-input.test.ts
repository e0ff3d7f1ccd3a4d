// What a client sends but must not reach the handler: `readOnly` fields, and keys that a loose object passes through.
import { request as httpRequest } from "node:http";
import Fastify from "fastify";
import { Hono } from "hono";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";
import * as forNext from "zod-apispec/next";
import { z as z3 } from "zod3";
import { formOf, listen, SERVERS } from "./servers.js";

const { serve, use, origin } = listen();

const readOnly = (schema) => schema.meta({ readOnly: true });
/** Zod 3 has no `.meta()`. zod-to-openapi keeps metadata under this key of a schema's definition. */
const readOnly3 = (schema) => new schema.constructor({ ...schema._def, openapi: { metadata: { readOnly: true } } });
const User = z.object({ name: z.string(), admin: readOnly(z.boolean().default(false)) });
const [sent, seen] = [true, false].map((admin) => ({ name: "a", admin }));

async function received(body, json) {
  const POST = forNext.route({ body }, (valid) => ({ status: 200, body: valid.body }));
  const headers = { "content-type": "application/json" };
  const response = await POST(
    new Request("http://127.0.0.1/", { method: "POST", headers, body: JSON.stringify(json) }),
  );
  return response.json();
}

describe("a client's value for a readOnly field", () => {
  const Tree = z.object({ ...User.shape, children: z.lazy(() => z.array(Tree)).optional() });
  const id = readOnly(z.int());
  const tagged = (kind, fields) => z.object({ kind: z.literal(kind), ...fields });
  const Either = z.discriminatedUnion("kind", [tagged("new", { id: id.optional() }), tagged("old", { id: z.int() })]);
  const lowered = z.preprocess((value) => ({ ...value, kind: value.kind.toLowerCase() }), tagged("a", User.shape));
  const endless = () => z.object({ and: z.lazy(endless) }).optional();
  const anyKind = (kind) => readOnly(z.literal(kind).default(kind));

  it.each([
    ["is replaced by the default", User, sent, seen],
    ["is dropped where the field is optional", z.object({ id: id.optional() }), { id: 1 }, {}],
    ["is dropped though it has the wrong type", User, { name: "a", admin: "yes" }, seen],
    ["is dropped under .partial()", z.object({ id }).partial(), { id: 1 }, {}],
    ["is replaced by the value of .catch()", z.object({ id: id.catch(0) }), { id: 1 }, { id: 0 }],
    ["is dropped from a nullable union", z.object({ id: id.or(z.null()).optional() }), { id: 1 }, {}],
    ["is dropped from a strict object", User.strict(), sent, seen],
    ["is dropped from a loose object", User.loose(), { ...sent, more: 1 }, { ...seen, more: 1 }],
    ["is dropped from a list", z.array(User), [seen, sent], [seen, seen]],
    ["is dropped from a tuple", z.tuple([User], User), [sent, sent], [seen, seen]],
    ["is dropped from a record", z.record(z.string(), User), { a: sent }, { a: seen }],
    ["is dropped from a catchall", z.object({}).catchall(User), { a: sent }, { a: seen }],
    ["is dropped at any depth", Tree, { ...sent, children: [sent] }, { ...seen, children: [seen] }],
    ["is dropped beside a loose member of an intersection", User.and(z.looseObject({})), sent, seen],
    ...[
      ["a loose object", z.looseObject({})],
      ["a record", z.record(z.string(), z.unknown())],
      ["z.custom()", z.custom()],
      ["a transform of any value", z.any().transform((value) => value)],
      ["an object with the same field", z.object({ admin: z.boolean().optional() })],
    ].map(([name, other]) => [
      `is dropped beside ${name}, though another readOnly field has a wrong enum value`,
      User.extend({ role: readOnly(z.enum(["user"]).optional()) }).and(other),
      { ...sent, role: "x" },
      seen,
    ]),
    [
      "is dropped beside a loose object, though a preprocess fills in a required field",
      z.preprocess((value) => ({ name: "a", ...value }), z.object({ ...User.shape, of: User })).and(z.looseObject({})),
      { admin: true, of: sent },
      { ...seen, of: seen },
    ],
    [
      "is dropped beside a loose object, though .catch() replaces the invalid rest",
      User.catch(seen).and(z.looseObject({})),
      { admin: true },
      seen,
    ],
    [
      "stays in an earlier member that may write it, inside an intersection",
      z.union([z.object({ id: z.int() }), z.object({ id: id.optional() })]).and(z.object({ note: z.string() })),
      { id: 1, note: "a" },
      { id: 1, note: "a" },
    ],
    [
      "is dropped beside a schema that grows without end",
      z.object({ of: User, and: endless() }),
      { of: sent },
      { of: seen },
    ],
    [
      "is dropped where the second schema of a pipe has the mark",
      z.object({ id: z.string().trim().pipe(readOnly(z.string())).optional() }),
      { id: "a" },
      {},
    ],
    ["stays in the app's own prefault", z.object({ of: User.prefault(sent) }), {}, { of: sent }],
    [
      "is dropped where the client replaces a prefault",
      z.object({ of: User.prefault(sent) }),
      { of: sent },
      { of: seen },
    ],
    [
      "stays in the app's own default in Zod 3",
      z3.object({ of: z3.object({ id: readOnly3(z3.number().optional()) }).default({ id: 1 }) }),
      {},
      { of: { id: 1 } },
    ],
    ["is dropped from a partial record", z.partialRecord(z.enum(["id"]), id), { id: 1 }, {}],
    ["is dropped from a record of optional values", z.record(z.enum(["id"]), id.optional()), { id: 1 }, {}],
    ["stays in a record that requires it", z.record(z.enum(["id"]), id), { id: 1 }, { id: 1 }],
    ["is dropped before a transform", User.transform(({ admin }) => [admin]), sent, [false]],
    ["is dropped from the member that its tag names", Either, { kind: "new", id: 1 }, { kind: "new" }],
    ["stays in a member that may write it", Either, { kind: "old", id: 1 }, { kind: "old", id: 1 }],
    [
      "stays in an earlier member that may write it",
      Either.options[1].omit({ kind: true }).or(z.object({ id: id.optional() })),
      { id: 1 },
      { id: 1 },
    ],
    ["is dropped after a preprocess has made a list", z.preprocess((one) => [one], z.array(User)), sent, [seen]],
    [
      "is dropped from JSON text",
      z
        .string()
        .transform((text) => JSON.parse(text))
        .pipe(User),
      JSON.stringify(sent),
      seen,
    ],
    ["is dropped after a loose first step", z.looseObject({}).pipe(User), sent, seen],
    [
      "is dropped deep beside a loose member",
      z.object({ a: z.array(User) }).and(z.looseObject({})),
      { a: [sent] },
      { a: [seen] },
    ],
    [
      "is dropped from a body that is large enough to be validated in batches",
      z.array(User),
      Array(300).fill(sent),
      Array(300).fill(seen),
    ],
    ["is dropped before an async refinement sees it", User.refine(async ({ admin }) => !admin), sent, seen],
    ["stays if the app's own transform has set it", User.transform(() => sent).pipe(User), seen, sent],
    [
      "is dropped in Zod 3",
      z3.array(z3.object({ id: readOnly3(z3.number().optional()) })),
      Array(300).fill({ id: 1 }),
      Array(300).fill({}),
    ],
    ["stays where the field is required", z.object({ id }), { id: 1 }, { id: 1 }],
    [
      "is dropped where a preprocess changes the tag",
      z.union([lowered, z.object({})]),
      { kind: "A", ...sent },
      { kind: "a", ...seen },
    ],
    [
      "is dropped from the member that is left once a readOnly tag is gone",
      z.union([User.extend({ kind: anyKind("a") }), z.object({ kind: anyKind("b") })]),
      { kind: "b", ...sent },
      { kind: "a", ...seen },
    ],
    [
      "is dropped in Zod Mini",
      mini.object({ id: mini.optional(mini.int()).register(mini.globalRegistry, { readOnly: true }) }),
      { id: 1 },
      {},
    ],
  ])("%s", async (_, body, json, expected) => {
    expect(await received(body, json)).toEqual(expected);
  });
});

it("parses each object of a recursive union once, though a readOnly value is dropped from it", async () => {
  let parsed = 0;
  const id = readOnly(z.int().optional());
  const counted = z.int().refine(() => ++parsed);
  const member = (end) => z.object({ id, n: counted, next: z.lazy(() => Chain).optional(), end: z.literal(end) });
  const Chain = z.union([member("a"), member("b")]);
  const chainOf = (depth) => ({ id: 1, n: 1, end: "b", next: depth > 0 ? chainOf(depth - 1) : undefined });
  expect(JSON.stringify(await received(Chain, chainOf(12)))).not.toContain("id");
  const plain = parsed;
  Chain.parse(chainOf(12));
  expect(plain).toBeLessThanOrEqual(parsed - plain);
});

it("searches a deep recursive intersection for readOnly values as often as a shallow one", async () => {
  const searchesAt = async (depth) => {
    let searches = 0;
    const kids = () => z.array(z.lazy(() => Tree)).optional();
    const members = z.union([z.object({ text: z.string().optional(), kids: kids() }), z.object({ kids: kids() })]);
    const Tree = z.lazy(() => members.and(z.object({ id: readOnly(z.int().optional()) })));
    const leaf = new Proxy({}, { ownKeys: () => ++searches && [] });
    // The siblings keep the check of a list's size, which stops early, from counting as a search.
    const treeOf = (levels) => ({ kids: levels > 0 ? [treeOf(levels - 1)] : [...Array(600).fill({}), leaf] });
    expect(await received(z.preprocess(treeOf, Tree), depth)).toEqual(JSON.parse(JSON.stringify(treeOf(depth))));
    return searches;
  };
  expect(await searchesAt(40)).toBe(await searchesAt(4));
});

describe.each(SERVERS)("%s", (server) => {
  const asForm = (type) => ({ content: { [type]: z.object({ ...User.shape, friend: User.optional() }).loose() } });
  const fields = Object.entries({ name: "a", admin: "true", "friend[name]": "a", "friend[admin]": "true" });

  it.each([
    ["JSON", "application/json", { json: { ...sent, friend: sent } }],
    ["a URL-encoded form", "application/x-www-form-urlencoded", { body: new URLSearchParams(fields) }],
    ["a multipart form", "multipart/form-data", { body: formOf(...fields) }],
  ])("drops the readOnly fields of %s", async (_, type, init) => {
    const call = await serve(server, { body: asForm(type) });
    expect((await call("/x", init)).received.body).toEqual({ ...seen, friend: seen });
  });

  it("drops the readOnly fields of an object in the query", async () => {
    const call = await serve(server, { query: z.object({ user: User }) });
    expect((await call("/x?user[name]=a&user[admin]=true")).received.query).toEqual({ user: seen });
  });

  const named = z.int().meta({ param: { name: "X-Tenant" } });
  const loose = z.looseObject({});

  it.each([
    ["the group's key", z.object({ tenant: named }), loose],
    ["the route's key", loose, z.object({ tenant: named })],
    ["a key that differs in case", z.object({ Tenant: named }), loose],
    ["a key that a transform makes", z.object({ "x-tenant": z.int() }).transform(() => ({ tenant: 1 })), loose],
  ])("does not let loose headers overwrite %s", async (_, shared, headers) => {
    const call = await serve(server, { groups: [{ headers: shared }], headers });
    const { received } = await call("/x", { headers: { "x-tenant": "1", tenant: "client" } });
    const tenants = Object.entries(received.headers).filter(([key]) => /^tenant$/i.test(key));
    expect(tenants.map(([, value]) => value)).toEqual([1]);
  });

  it("does not let a loose query fill a declared key that is absent or readOnly", async () => {
    const shared = z.object({ tenant: named.optional(), admin: User.shape.admin });
    const call = await serve(server, { groups: [{ query: shared }], query: loose });
    expect((await call("/x?tenant=client&admin=true&more=1")).received.query).toEqual({ admin: false, more: "1" });
  });
});

describe("a GET with a payload, on a route for all methods", () => {
  const send = (method) =>
    new Promise((resolve, reject) => {
      const headers = { "content-type": "application/json", "content-length": 2 };
      const answered = (response) => resolve(response.resume().statusCode);
      httpRequest(origin(), { method, headers }, answered).on("error", reject).end("{}");
    });

  it.each([
    ["is served where the body is optional", User.optional(), 200],
    ["is a 400 where the body is required", User, 400],
  ])("%s on Fastify", async (_, body, status) => {
    use(
      (
        await Fastify()
          .all("/", forFastify.route({ body }), () => "ok")
          .ready()
      ).routing,
    );
    expect([await send("GET"), await send("HEAD")]).toEqual([status, status]);
  });
});

describe("the URL", () => {
  it.each(["1", "a b", "a,b", "a.b", "é"])(
    "is not read for the path parameter %j, so Next.js can prerender",
    async (id) => {
      const GET = forNext.route({ params: z.object({ id: z.string() }) }, ({ params }) => ({
        status: 200,
        body: params,
      }));
      const request = Object.defineProperty(new Request("http://127.0.0.1/"), "url", {
        get: () => expect.unreachable(),
      });
      expect(await (await GET(request, { params: { id } })).json()).toEqual({ id });
    },
  );
});

it("treats Bun's nameless empty Blob as a file input that was left empty", async () => {
  const app = new Hono().use(async (c, next) => {
    c.req.bodyCache.formData = Promise.resolve([["photo", new Blob([])]]);
    await next();
  });
  const body = z.object({ photo: z.file().optional() });
  app.post(
    "/",
    forHono.route({ body }, (c) => ({ status: 200, body: c.req.valid("form") })),
  );
  expect(await (await app.request("/", { method: "POST", body: formOf(["a", ""]) })).json()).toEqual({});
});
