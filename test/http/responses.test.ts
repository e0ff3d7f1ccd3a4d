import { describe, expect, it } from "vitest";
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
  [User, user, { id: 1 }],
  [User, new Row(), { id: 1 }],
  [User, { ...user, pipe() {} }, { id: 1 }],
  [User.strict(), user, { id: 1 }],
  [User.loose(), { id: 1, password: "SECRET", more: 2 }, { id: 1, more: 2 }],
  [z.object({}).catchall(User), { a: user }, { a: { id: 1 } }],
  [z.record(z.string(), User.nullable()), { a: user, b: null }, { a: { id: 1 }, b: null }],
  [z.record(z.enum(["a"]), z.int()), { a: 1, b: 2 }, { a: 1 }],
  [z.record(z.enum(["a", "b"]), z.int()), { a: 1 }, MISFIT],
  [z.record(z.string().min(9), z.int()), { SECRET: 1 }, MISFIT],
  [z.record(z.number(), z.int()), { 5: 1 }, { 5: 1 }],
  [z.tuple([User], Seconds), [user, new Date(2000)], [{ id: 1 }, 2]],
  [z.tuple([z.int()]), [1, 2], MISFIT],
  [Tree, { user, kids: [{ user, kids: [] }] }, { user: { id: 1 }, kids: [{ user: { id: 1 }, kids: [] }] }],
  [z.object({ at: Seconds.optional(), on: z.stringbool() }), { at: new Date(5000), on: true }, { at: 5, on: "true" }],
  [z.object({ n: SlowText }), { n: 5 }, { n: "5" }],
  [z.object({ n: Doubled, user: User }), { n: 4, user }, { n: 4, user: { id: 1 } }],
  [z.object({ n: Doubled.pipe(z.int().max(3)) }), { n: 4 }, MISFIT],
  [z.object({ n: z.int().overwrite((n) => n * 2) }), { n: 4 }, { n: 4 }],
  [z.preprocess(() => ({}), User), user, { id: 1 }],
  [z.object({ at: z.date() }), { at: new Date(0) }, { at: "1970-01-01T00:00:00.000Z" }],
  [z.object({ n: z.coerce.number() }), { n: "5" }, MISFIT],
  [z.object({ n: z.int().catch(1) }), { n: "SECRET" }, MISFIT],
  [z.object({ n: z.int().default(1) }), {}, MISFIT],
  [z.object({ n: z.number() }), { n: Number.NaN }, MISFIT],
  [z.object({ mail: z.email() }), { mail: "SECRET" }, MISFIT],
  [z.object({ constructor: z.string().optional() }), {}, {}],
  [z.array(z.int()).min(2), [1], MISFIT],
  [z.array(z.int().optional()), [1, undefined], MISFIT],
  [z.array(z.int().nullish()), [1, undefined], [1, null]],
  [z.tuple([z.int(), z.int().optional()]), [1, undefined], [1]],
  [z.tuple([z.int().optional(), z.int()]), [undefined, 1], MISFIT],
  [z.union([Id, IdN]), { ...user, n: 2 }, { id: 1, n: 2 }],
  [z.union([Id, IdN]), { ...user, n: "SECRET" }, { id: 1 }],
  [
    z.union([Id, IdN].map((item) => z.object({ all: z.array(item) }))),
    { all: [{ ...user, n: 2 }] },
    { all: [{ id: 1, n: 2 }] },
  ],
  [z.union([User, IdN.extend({ m: z.int() }).loose()]), { ...user, n: 2, m: 3 }, { id: 1 }],
  [{ description: "Unchecked" }, { a: 1 }, { a: 1 }],
  [{ description: "Done", schema: z.void() }, user, MISFIT],
  [z.void(), "SECRET", MISFIT],
  [{ description: "Any", content: { "application/json": {} } }, { a: 1 }, { a: 1 }],
  [{ $ref: "#/components/responses/Any" }, { a: 1 }, { a: 1 }],
  [z.union([A, AB]), { a: 1, b: 2 }, { a: 1, b: 2 }],
  [z.union([A, AB]), { a: 1, hash: "SECRET" }, { a: 1 }],
  [z.union([Doubled, User]), user, { id: 1 }],
  [z.union([A, User]), { SECRET: 1 }, MISFIT],
  [
    z.discriminatedUnion("is", [A.extend({ is: z.literal("a") }), User.extend({ is: z.literal("u") })]),
    { is: "u", ...user },
    { is: "u", id: 1 },
  ],
  [User.and(z.object({ at: Seconds })), { ...user, at: new Date(1000) }, { id: 1, at: 1 }],
  [
    z.looseObject({}).and(z.object({ password: secret, user: User })),
    { password: "SECRET", user, n: 1 },
    { user: { id: 1 }, n: 1 },
  ],
  [User.refine(({ id }) => id > 1, { error: ({ input }) => input.hash }), user, MISFIT],
  [User.refine(async ({ id }) => id > 1), user, MISFIT],
  [User.refine(async ({ id }) => id > 0), user, { id: 1 }],
  [z.object({ any: z.unknown() }), { any: { x: [1] } }, { any: { x: [1] } }],
  [z.string(), 'say "hi"', 'say "hi"'],
  [z.string().min(9), "SECRET", MISFIT],
  [z.null(), null, null],
  [z.boolean(), false, false],
  [User, "SECRET", MISFIT],
  [User, undefined, MISFIT],
  [z.void(), user, MISFIT],
  [mini.object({ id: mini.int().check(mini.gte(1)) }), user, { id: 1 }],
  [mini.object({ id: mini.int().check(mini.gte(2)) }), user, MISFIT],
  [z3.object({ id: z3.number().transform((n) => n * 2) }), user, { id: 1 }],
  [z3.object({ id: z3.number().min(2) }), user, MISFIT],
  [z3.array(z3.object({ id: z3.number() }).strict()).length(1), [user], [{ id: 1 }]],
  [z3.array(z3.number()).max(1), [1, 2], MISFIT],
  [z3.object({ id: z3.number() }).refine(({ id }) => id > 1), user, MISFIT],
];

describe.each(SERVERS)("%s", (server) => {
  it("sends what the document says, or nothing of it", async () => {
    const routes = BODIES.map(([schema, body], at) => ({
      path: `/${at}`,
      responses: { 201: schema },
      answer: { status: 201, body },
    }));
    const call = await serve(server, ...routes);
    for (const [at, [, , sent]] of BODIES.entries()) {
      const { status, type, body, error } = await call(`/${at}`);
      expect([at, status, type, body]).toEqual([
        at,
        sent === MISFIT ? 500 : 201,
        "application/json",
        sent === MISFIT ? { failed: true } : sent,
      ]);
      if (error) expect(error.message).toMatch(/^The 201 response does not fit its schema: body(?!.*SECRET)/);
    }
    expect(user).toEqual({ id: 1, password: "SECRET", hash: "SECRET" });
  });

  it("sends no body where the document shows none", async () => {
    const answers = [
      [200, null],
      [204, user],
      [302, user],
      [304, user],
    ];
    const routes = answers.map(([status, body]) => ({
      path: `/${status}`,
      responses: { [status]: z.void() },
      answer: { status, body, headers: { location: "/" } },
    }));
    const call = await serve(server, ...routes);
    for (const [status] of answers)
      expect(await call(`/${status}`, { redirect: "manual" })).toMatchObject({ status, text: "" });
  });

  it("names the place of a misfit", async () => {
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

  it("goes by the most specific status, and sends what it cannot check as it is", async () => {
    const answer = ({ query }) => ({ status: query.status, body: { a: 1, b: 2, id: 3 } });
    const query = z.object({ status: z.int() });
    const call = await serve(
      server,
      { query, answer, responses: { 200: A, "2XX": { schema: AB }, 404: "NotFound", default: User } },
      { path: "/few", query, answer, responses: { 200: A } },
      { path: "/off", query, answer, responses: { 200: z.string() }, settings: { checkResponses: false } },
    );
    const paths = [
      "/x?status=200",
      "/x?status=202",
      "/x?status=409",
      "/x?status=404",
      "/few?status=418",
      "/off?status=200",
    ];
    const keys = [];
    for (const path of paths) keys.push(Object.keys((await call(path)).body).join());
    expect(keys).toEqual(["a", "a,b", "id", "a,b,id", "a,b,id", "a,b,id"]);
  });

  it("sends text, files and empty answers in their media types", async () => {
    const content = { "application/json": User, "text/csv": z.string(), "text/html": z.string() };
    const png = new File(["pixels"], "a.png", { type: "image/png" });
    const cases = [
      [{ content }, { body: user }, "application/json", '{"id":1}'],
      [{ content }, { body: "é" }, "text/csv", "é"],
      [{ content }, { body: "<p>", headers: { "Content-Type": "text/html" } }, "text/html", "<p>"],
      [{ content: { "application/hal+json": User } }, { body: user }, "application/hal+json", '{"id":1}'],
      [{ content: { "text/plain": z.int() } }, { body: 5 }, "text/plain", "5"],
      [z.file().mime(["image/gif", "image/png"]), { body: png }, "image/png", "pixels"],
      [{ content: { "image/*": z.file() } }, { body: png }, "image/png", "pixels"],
      [z.file(), { body: png }, "application/octet-stream", "pixels"],
      [z.file().mime("image/png"), { body: new TextEncoder().encode("raw") }, "image/png", "raw"],
      [z.file(), { body: png.stream() }, "application/octet-stream", "pixels"],
      [z.void(), {}, undefined, ""],
    ];
    const call = await serve(
      server,
      ...cases.map(([response, answer], at) => ({
        path: `/${at}`,
        responses: { 200: response },
        answer: { status: 200, ...answer },
      })),
    );
    for (const [at, [, , type, text]] of cases.entries()) {
      const answer = await call(`/${at}`);
      expect([at, answer.status, text && answer.type, answer.text]).toEqual([at, 200, text && type, text]);
    }
  });

  it("picks the media type that a body is meant for", async () => {
    const model = (id) => ({ ...user, id, __proto__: { toJSON: () => ({ ...user, id }) } });
    const json = { "application/json": User };
    const cases = [
      [{ "text/csv": {}, ...json }, model(1), "application/json", '{"id":1}'],
      [{ "*/*": {}, ...json }, user, "application/json", '{"id":1}'],
      [{ ...json, "application/pdf": z.file() }, Buffer.from("%PDF"), "application/pdf", "%PDF"],
      [{ ...json, "text/csv": z.string() }, "a,b", "text/csv", "a,b"],
      [{ "text/csv": z.file().mime("text/csv") }, new Blob(["a"], { type: "text/csv;charset=utf-8" }), "text/csv", "a"],
      [{ "application/json": z.file().mime("application/json") }, new Blob(["[]"]), "application/json", "[]"],
      [{ ...json, "application/pdf": {} }, model("wrong")],
      [
        { ...json, "application/vnd.a+json": {} },
        { ...user, id: "wrong" },
      ],
      [{ ...json, "application/vnd.a+json": User.transform((each) => each) }, model("wrong")],
      [{ "application/json": z.array(User), "application/jsonl": { itemSchema: {} } }, [model("wrong")]],
      [{ "application/json": User.nullable(), "application/pdf": {} }, null, "application/json", "null"],
      [{ "application/json": z.unknown(), "application/xml": User }, { a: 1 }, "application/json", '{"a":1}'],
      [{ "application/json": {}, "application/vnd.a+json": User }, { a: 1 }, "application/json", '{"a":1}'],
      [{ "text/csv": {} }, model(1)],
      [{ "application/json": {} }, new FormData()],
    ];
    const routes = cases.map(([content, body], at) => ({
      path: `/${at}`,
      responses: { 200: { content } },
      answer: { status: 200, body },
    }));
    const call = await serve(server, ...routes);
    for (const [at, [, , type, text]] of cases.entries()) {
      const expected = type ? { status: 200, type, text } : { status: 500, text: '{"failed":true}' };
      expect(await call(`/${at}`), String(at)).toMatchObject(expected);
    }
  });

  it("needs no body for a redirect, or for a HEAD that names its type", async () => {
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

  it("checks and writes the declared headers", async () => {
    const headers = z.object({ "X-Left": z.int(), "X-At": Seconds.optional(), "X-Ids": z.array(z.int()).nullable() });
    const given = [
      { "x-left": 5, "X-At": new Date(2000), "X-Ids": [1, 2], "X-Other": "a", "Set-Cookie": ["a=1", "b=2"] },
      { "X-Left": "5" },
      { "X-Left": "many" },
      {},
    ];
    const routes = given.map((each, at) => ({
      path: `/${at}`,
      responses: { 204: { description: "Done", headers } },
      answer: { status: 204, headers: each },
    }));
    const call = await serve(server, ...routes);
    const sent = (await call("/0")).headers;
    expect([...["x-left", "x-at", "x-ids", "x-other"].map((name) => sent.get(name)), sent.getSetCookie()]).toEqual([
      "5",
      "2",
      "1,2",
      "a",
      ["a=1", "b=2"],
    ]);
    expect((await call("/1")).status).toBe(204);
    expect((await call("/2")).error.message).toMatch(/headers.x-left must be a number/);
    expect((await call("/3")).error.message).toMatch(/headers.x-left is missing/);
  });

  it("gives what a handler throws to the error handler, and leaves that one's answer alone", async () => {
    const error = new Error("broken");
    const fail = () => {
      throw error;
    };
    const call = await serve(
      server,
      { body: A, responses: { default: User }, answer: fail },
      { path: "/later", responses: { 500: User }, answer: async () => fail() },
    );
    for (const answer of [await call("/x", { json: { a: 1 } }), await call("/later")])
      expect(answer).toMatchObject({ status: 500, error, body: { failed: true } });
  });
});
