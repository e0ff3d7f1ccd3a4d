import { beforeAll, describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod3";
import { listen, SERVERS } from "./servers.js";

const { serve } = listen();

const secret = z.string().meta({ writeOnly: true });
const User = z.object({ id: z.int(), password: secret });
const user = { id: 1, password: "SECRET", hash: "SECRET" };
const Seconds = z.codec(z.int(), z.date(), { decode: (n) => new Date(n * 1000), encode: (date) => date / 1000 });
const SlowText = z.codec(z.string(), z.int(), { decode: Number, encode: async (n) => String(n) });
const Doubled = z.int().transform((n) => n * 2);
const Tree = z.object({
  user: User,
  get kids() {
    return z.array(Tree);
  },
});
const [A, AB] = [z.strictObject({ a: z.int() }), z.strictObject({ a: z.int(), b: z.int() })];
const Id = z.object({ id: z.int() });
const IdN = Id.extend({ n: z.int() });
class Row {
  hash = "SECRET";
  get id() {
    return 1;
  }
}
const MISFIT = Symbol("misfit");

const BODIES = [
  ["strips undeclared and writeOnly fields", User, user, { id: 1 }],
  ["reads the getters of a class instance", User, new Row(), { id: 1 }],
  ["does not mistake an object with a pipe method for a stream", User, { ...user, pipe() {} }, { id: 1 }],
  ["strips the extra fields of a strict object", User.strict(), user, { id: 1 }],
  [
    "keeps the extra fields of a loose object, but not its writeOnly field",
    User.loose(),
    { id: 1, password: "SECRET", more: 2 },
    { id: 1, more: 2 },
  ],
  ["strips the values of a catchall", z.object({}).catchall(User), { a: user }, { a: { id: 1 } }],
  [
    "strips the values of a record",
    z.record(z.string(), User.nullable()),
    { a: user, b: null },
    { a: { id: 1 }, b: null },
  ],
  ["strips the keys that a record's enum does not list", z.record(z.enum(["a"]), z.int()), { a: 1, b: 2 }, { a: 1 }],
  ["fails when a key of a record's enum is missing", z.record(z.enum(["a", "b"]), z.int()), { a: 1 }, MISFIT],
  ["fails on an invalid record key", z.record(z.string().min(9), z.int()), { SECRET: 1 }, MISFIT],
  ["sends a record with numeric keys", z.record(z.number(), z.int()), { 5: 1 }, { 5: 1 }],
  ["strips and encodes the items of a tuple", z.tuple([User], Seconds), [user, new Date(2000)], [{ id: 1 }, 2]],
  ["fails on a tuple with too many items", z.tuple([z.int()]), [1, 2], MISFIT],
  [
    "strips every level of a recursive object",
    Tree,
    { user, kids: [{ user, kids: [] }] },
    { user: { id: 1 }, kids: [{ user: { id: 1 }, kids: [] }] },
  ],
  [
    "encodes a codec and z.stringbool()",
    z.object({ at: Seconds.optional(), on: z.stringbool() }),
    { at: new Date(5000), on: true },
    { at: 5, on: "true" },
  ],
  ["waits for an async encode()", z.object({ n: SlowText }), { n: 5 }, { n: "5" }],
  [
    "does not run a transform on the response",
    z.object({ n: Doubled, user: User }),
    { n: 4, user },
    { n: 4, user: { id: 1 } },
  ],
  ["validates against the output of a pipe", z.object({ n: Doubled.pipe(z.int().max(3)) }), { n: 4 }, MISFIT],
  ["does not run overwrite() on the response", z.object({ n: z.int().overwrite((n) => n * 2) }), { n: 4 }, { n: 4 }],
  ["does not run preprocess() on the response", z.preprocess(() => ({}), User), user, { id: 1 }],
  [
    "sends a Date as a date-time string",
    z.object({ at: z.date() }),
    { at: new Date(0) },
    { at: "1970-01-01T00:00:00.000Z" },
  ],
  ["fails on a string for a coerced number", z.object({ n: z.coerce.number() }), { n: "5" }, MISFIT],
  ["fails on an invalid value in spite of catch()", z.object({ n: z.int().catch(1) }), { n: "SECRET" }, MISFIT],
  ["fails on a missing field in spite of its default", z.object({ n: z.int().default(1) }), {}, MISFIT],
  ["fails on NaN", z.object({ n: z.number() }), { n: Number.NaN }, MISFIT],
  ["fails on an invalid email address", z.object({ mail: z.email() }), { mail: "SECRET" }, MISFIT],
  ["does not take the inherited constructor for a field", z.object({ constructor: z.string().optional() }), {}, {}],
  ["fails on an array that is too short", z.array(z.int()).min(2), [1], MISFIT],
  ["fails on undefined in an array that does not allow null", z.array(z.int().optional()), [1, undefined], MISFIT],
  ["sends undefined as null in an array that allows null", z.array(z.int().nullish()), [1, undefined], [1, null]],
  [
    "drops an undefined optional item at the end of a tuple",
    z.tuple([z.int(), z.int().optional()]),
    [1, undefined],
    [1],
  ],
  [
    "fails on an undefined item before a required item of a tuple",
    z.tuple([z.int().optional(), z.int()]),
    [undefined, 1],
    MISFIT,
  ],
  ["uses the union member that keeps more fields", z.union([Id, IdN]), { ...user, n: 2 }, { id: 1, n: 2 }],
  [
    "uses the smaller union member when the larger one does not match",
    z.union([Id, IdN]),
    { ...user, n: "SECRET" },
    { id: 1 },
  ],
  [
    "uses the union member that keeps more fields of nested items",
    z.union([Id, IdN].map((item) => z.object({ all: z.array(item) }))),
    { all: [{ ...user, n: 2 }] },
    { all: [{ id: 1, n: 2 }] },
  ],
  [
    "does not use a loose union member that would send stripped fields",
    z.union([User, IdN.extend({ m: z.int() }).loose()]),
    { ...user, n: 2, m: 3 },
    { id: 1 },
  ],
  ["sends the body unvalidated when the response has no schema", { description: "Unchecked" }, { a: 1 }, { a: 1 }],
  ["fails on a body when the schema field is z.void()", { description: "Done", schema: z.void() }, user, MISFIT],
  ["fails on a string for z.void()", z.void(), "SECRET", MISFIT],
  [
    "sends the body unvalidated when its media type has no schema",
    { description: "Any", content: { "application/json": {} } },
    { a: 1 },
    { a: 1 },
  ],
  [
    "sends the body unvalidated when the response is a $ref",
    { $ref: "#/components/responses/Any" },
    { a: 1 },
    { a: 1 },
  ],
  ["uses the strict union member that declares all the fields", z.union([A, AB]), { a: 1, b: 2 }, { a: 1, b: 2 }],
  ["strips the extra fields of a strict union member", z.union([A, AB]), { a: 1, hash: "SECRET" }, { a: 1 }],
  ["strips an object beside a union member with a transform", z.union([Doubled, User]), user, { id: 1 }],
  ["fails when no union member matches", z.union([A, User]), { SECRET: 1 }, MISFIT],
  [
    "strips by the member that the discriminator selects",
    z.discriminatedUnion("is", [A.extend({ is: z.literal("a") }), User.extend({ is: z.literal("u") })]),
    { is: "u", ...user },
    { is: "u", id: 1 },
  ],
  [
    "strips and encodes an intersection",
    User.and(z.object({ at: Seconds })),
    { ...user, at: new Date(1000) },
    { id: 1, at: 1 },
  ],
  [
    "strips an intersection that has a loose member",
    z.looseObject({}).and(z.object({ password: secret, user: User })),
    { password: "SECRET", user, n: 1 },
    { user: { id: 1 }, n: 1 },
  ],
  [
    "fails on a refinement without leaking its custom message",
    User.refine(({ id }) => id > 1, { error: ({ input }) => input.hash }),
    user,
    MISFIT,
  ],
  ["fails on an async refinement that rejects the body", User.refine(async ({ id }) => id > 1), user, MISFIT],
  ["sends a body that an async refinement accepts", User.refine(async ({ id }) => id > 0), user, { id: 1 }],
  ["sends a z.unknown() field unchanged", z.object({ any: z.unknown() }), { any: { x: [1] } }, { any: { x: [1] } }],
  ["sends a string as JSON", z.string(), 'say "hi"', 'say "hi"'],
  ["fails on a string that is too short", z.string().min(9), "SECRET", MISFIT],
  ["sends null as JSON", z.null(), null, null],
  ["sends false as JSON", z.boolean(), false, false],
  ["fails on a string in place of an object", User, "SECRET", MISFIT],
  ["fails on a missing body", User, undefined, MISFIT],
  ["fails on an object for z.void()", z.void(), user, MISFIT],
  ["strips an object of Zod Mini", mini.object({ id: mini.int().check(mini.gte(1)) }), user, { id: 1 }],
  ["fails on a check of Zod Mini", mini.object({ id: mini.int().check(mini.gte(2)) }), user, MISFIT],
  [
    "does not run a Zod 3 transform on the response",
    z3.object({ id: z3.number().transform((n) => n * 2) }),
    user,
    { id: 1 },
  ],
  ["fails on a check of Zod 3", z3.object({ id: z3.number().min(2) }), user, MISFIT],
  [
    "strips the strict objects in a Zod 3 array",
    z3.array(z3.object({ id: z3.number() }).strict()).length(1),
    [user],
    [{ id: 1 }],
  ],
  ["fails on a Zod 3 array that is too long", z3.array(z3.number()).max(1), [1, 2], MISFIT],
  ["fails on a Zod 3 refinement", z3.object({ id: z3.number() }).refine(({ id }) => id > 1), user, MISFIT],
];

describe.each(SERVERS)("%s", (server) => {
  describe("validating a response body", () => {
    // The cases share one app, because building an app for each would take longer than its request.
    const routes = BODIES.map(([, schema, body], at) => ({
      path: `/${at}`,
      responses: { 201: schema },
      answer: { status: 201, body },
    }));
    let call = null;
    beforeAll(async () => {
      call = await serve(server, ...routes);
    });

    it.each(BODIES.map(([title, , , sent], at) => [title, `/${at}`, sent]))("%s", async (_, path, sent) => {
      const { status, type, body, error } = await call(path);
      expect([status, type, body]).toEqual([
        sent === MISFIT ? 500 : 201,
        "application/json",
        sent === MISFIT ? { failed: true } : sent,
      ]);
      if (error) expect(error.message).toMatch(/^The 201 response does not fit its schema: body(?!.*SECRET)/);
      expect(user).toEqual({ id: 1, password: "SECRET", hash: "SECRET" });
    });
  });

  it.each([
    [200, null],
    [204, user],
    [302, user],
    [304, user],
  ])("sends no body with a %i that is declared as z.void()", async (status, body) => {
    const call = await serve(server, {
      responses: { [status]: z.void() },
      answer: { status, body, headers: { location: "/" } },
    });
    expect(await call("/x", { redirect: "manual" })).toMatchObject({ status, text: "" });
  });

  it("names the invalid field in the error message", async () => {
    const call = await serve(server, {
      responses: { 200: z.array(User) },
      answer: { status: 200, body: [user, { id: 1.5 }] },
    });
    expect((await call("/x")).error.message).toBe(
      "The 200 response does not fit its schema: body[1].id fails its safeint check.",
    );
  });

  it("writes a bigint with all its digits", async () => {
    const call = await serve(server, {
      responses: { 200: z.array(z.bigint()) },
      answer: { status: 200, body: [-9007199254740993n] },
    });
    expect((await call("/x")).text).toBe("[-9007199254740993]");
  });

  const byStatus = { responses: { 200: A, "2XX": { schema: AB }, 404: "NotFound", default: User } };

  it.each([
    ["prefers the schema of the exact status", byStatus, 200, "a"],
    ["prefers the schema of a status range to the default", byStatus, 202, "a,b"],
    ["falls back to the default response", byStatus, 409, "id"],
    ["does not validate a response that is a component name", byStatus, 404, "a,b,id"],
    ["does not validate an undeclared status", { responses: { 200: A } }, 418, "a,b,id"],
    [
      "does not validate with checkResponses: false",
      { responses: { 200: z.string() }, settings: { checkResponses: false } },
      200,
      "a,b,id",
    ],
  ])("%s", async (_, definition, status, keys) => {
    const call = await serve(server, { ...definition, answer: { status, body: { a: 1, b: 2, id: 3 } } });
    expect(Object.keys((await call("/x")).body).join()).toBe(keys);
  });

  const content = { "application/json": User, "text/csv": z.string(), "text/html": z.string() };
  const png = new File(["pixels"], "a.png", { type: "image/png" });

  it.each([
    ["an object as JSON", { content }, { body: user }, "application/json", '{"id":1}'],
    ["a string in the first text type", { content }, { body: "é" }, "text/csv", "é"],
    [
      "a string in the type that the handler sets",
      { content },
      { body: "<p>", headers: { "Content-Type": "text/html" } },
      "text/html",
      "<p>",
    ],
    [
      "an object in a +json type",
      { content: { "application/hal+json": User } },
      { body: user },
      "application/hal+json",
      '{"id":1}',
    ],
    ["a number as plain text", { content: { "text/plain": z.int() } }, { body: 5 }, "text/plain", "5"],
    [
      "a file in its own type, among several",
      z.file().mime(["image/gif", "image/png"]),
      { body: png },
      "image/png",
      "pixels",
    ],
    [
      "a file in its own type, under a wildcard",
      { content: { "image/*": z.file() } },
      { body: png },
      "image/png",
      "pixels",
    ],
    ["a file as octet-stream when no type is declared", z.file(), { body: png }, "application/octet-stream", "pixels"],
    [
      "bytes in the declared type",
      z.file().mime("image/png"),
      { body: new TextEncoder().encode("raw") },
      "image/png",
      "raw",
    ],
    ["a web stream as octet-stream", z.file(), { body: png.stream() }, "application/octet-stream", "pixels"],
    ["an empty body for z.void()", z.void(), {}, undefined, ""],
  ])("sends %s", async (_, response, given, type, text) => {
    const call = await serve(server, { responses: { 200: response }, answer: { status: 200, ...given } });
    const answer = await call("/x");
    expect([answer.status, text && answer.type, answer.text]).toEqual([200, text && type, text]);
  });

  describe("choosing a media type", () => {
    const model = (id) => ({ ...user, id, __proto__: { toJSON: () => ({ ...user, id }) } });
    const json = { "application/json": User };

    it.each([
      [
        "prefers JSON to an earlier text type for a model",
        { "text/csv": {}, ...json },
        model(1),
        "application/json",
        '{"id":1}',
      ],
      [
        "prefers JSON to an earlier wildcard for an object",
        { "*/*": {}, ...json },
        user,
        "application/json",
        '{"id":1}',
      ],
      [
        "skips JSON for bytes",
        { ...json, "application/pdf": z.file() },
        Buffer.from("%PDF"),
        "application/pdf",
        "%PDF",
      ],
      ["picks the text type for a string", { ...json, "text/csv": z.string() }, "a,b", "text/csv", "a,b"],
      [
        "ignores the charset of a Blob's type",
        { "text/csv": z.file().mime("text/csv") },
        new Blob(["a"], { type: "text/csv;charset=utf-8" }),
        "text/csv",
        "a",
      ],
      [
        "sends a Blob as JSON when the schema is a JSON file",
        { "application/json": z.file().mime("application/json") },
        new Blob(["[]"]),
        "application/json",
        "[]",
      ],
      ["does not fall back to a binary type for an invalid model", { ...json, "application/pdf": {} }, model("wrong")],
      [
        "does not fall back to a JSON type without a schema for an invalid object",
        { ...json, "application/vnd.a+json": {} },
        { ...user, id: "wrong" },
      ],
      [
        "does not fall back to a type with a transform for an invalid model",
        { ...json, "application/vnd.a+json": User.transform((each) => each) },
        model("wrong"),
      ],
      [
        "does not fall back to JSON Lines for an invalid array",
        { "application/json": z.array(User), "application/jsonl": { itemSchema: {} } },
        [model("wrong")],
      ],
      [
        "picks JSON for null",
        { "application/json": User.nullable(), "application/pdf": {} },
        null,
        "application/json",
        "null",
      ],
      [
        "picks JSON with z.unknown() before XML",
        { "application/json": z.unknown(), "application/xml": User },
        { a: 1 },
        "application/json",
        '{"a":1}',
      ],
      [
        "picks JSON without a schema when it comes first",
        { "application/json": {}, "application/vnd.a+json": User },
        { a: 1 },
        "application/json",
        '{"a":1}',
      ],
      ["fails on a model when there is only a text type", { "text/csv": {} }, model(1)],
      ["fails on FormData when there is only JSON", { "application/json": {} }, new FormData()],
    ])("%s", async (_, content, body, ...[type, text]) => {
      const call = await serve(server, { responses: { 200: { content } }, answer: { status: 200, body } });
      const expected = type ? { status: 200, type, text } : { status: 500, text: '{"failed":true}' };
      expect(await call("/x")).toMatchObject(expected);
    });
  });

  it("requires no body for a redirect, or for a HEAD response that sets its Content-Type", async () => {
    const headers = { "content-type": "application/pdf", "content-length": 5 };
    const call = await serve(
      server,
      { responses: { default: User }, answer: { status: 302, headers: { location: "/y" } } },
      { path: "/file", responses: { 200: z.file().mime("application/pdf") }, answer: { status: 200, headers } },
    );
    expect((await call("/x", { redirect: "manual" })).headers.get("location")).toBe("/y");
    const head = await call("/file", { method: "HEAD" });
    expect([head.status, head.type, head.headers.get("content-length")]).toEqual([200, "application/pdf", "5"]);
    expect((await call("/file")).status).toBe(500);
  });

  describe("a declared response header", () => {
    const headers = z.object({ "X-Left": z.int(), "X-At": Seconds.optional(), "X-Ids": z.array(z.int()).nullable() });
    async function respondWith(given) {
      const call = await serve(server, {
        responses: { 204: { description: "Done", headers } },
        answer: { status: 204, headers: given },
      });
      return call("/x");
    }

    it("is encoded and sent beside the undeclared headers", async () => {
      const given = {
        "x-left": 5,
        "X-At": new Date(2000),
        "X-Ids": [1, 2],
        "X-Other": "a",
        "Set-Cookie": ["a=1", "b=2"],
      };
      const sent = (await respondWith(given)).headers;
      expect([...["x-left", "x-at", "x-ids", "x-other"].map((name) => sent.get(name)), sent.getSetCookie()]).toEqual([
        "5",
        "2",
        "1,2",
        "a",
        ["a=1", "b=2"],
      ]);
    });

    it("may give a number as text", async () => {
      expect((await respondWith({ "X-Left": "5" })).status).toBe(204);
    });

    it.each([
      ["has the wrong type", { "X-Left": "many" }, /headers.x-left must be a number/],
      ["is missing", {}, /headers.x-left is missing/],
    ])("causes an error when it %s", async (_, given, message) => {
      expect((await respondWith(given)).error.message).toMatch(message);
    });
  });

  const error = new Error("broken");
  const fail = () => {
    throw error;
  };

  it.each([
    ["a handler", { body: A, responses: { default: User }, answer: fail }, { json: { a: 1 } }],
    ["an async handler", { responses: { 500: User }, answer: async () => fail() }, undefined],
  ])("passes the error of %s to the error handler, whose response is sent unchanged", async (_, definition, init) => {
    const call = await serve(server, definition);
    expect(await call("/x", init)).toMatchObject({ status: 500, error, body: { failed: true } });
  });
});
