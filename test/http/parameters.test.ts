import { describe, expect, it } from "vitest";
import { z } from "zod";
import { faultsOf, listen, SERVERS } from "./servers.js";

const { serve } = listen();

const styled = (schema, param) => schema.meta({ param });
const Strings = z.array(z.string());
const Ints = z.array(z.int());
const Color = z.object({ R: z.int(), G: z.int() });
const color = { R: 1, G: 2 };
const json = { content: { "application/json": {} } };
const Tagged = z.discriminatedUnion("is", [
  z.object({ is: z.literal("n"), v: z.int() }),
  z.object({ is: z.literal("s"), v: z.string() }),
]);
const Filter = z.object({
  n: z.int().optional(),
  get not() {
    return Filter.optional();
  },
});
const REFUSED = Symbol("refused");

const QUERIES = [
  [z.int(), "a=-5", -5],
  [z.number(), "a=1.5e3", 1500],
  ...["0", "007", "999999999", "12345678901"].map((text) => [z.int(), `a=${text}`, Number(text)]),
  ...["", "%20", "1:", "1/", "0x10", "1.5", "Infinity", "1&a=2"].map((text) => [z.int(), `a=${text}`, REFUSED]),
  [z.boolean(), "a=false", false],
  [z.boolean(), "a=no", REFUSED],
  [z.coerce.boolean(), "a=false", false],
  [z.stringbool(), "a=no", false],
  [z.stringbool(), "a=true", true],
  [z.string(), "a=1+%2B+1%25=", "1 + 1%="],
  [z.string(), "a", ""],
  [z.string().nullable(), "a=null", "null"],
  [z.string().transform((text) => text.length), "a=123", 3],
  [z.codec(z.string(), z.int(), { decode: Number, encode: String }), "a=7", 7],
  [z.bigint(), "a=9007199254740993", 9007199254740993n],
  [z.date(), "a=2020-02-29T01:02:03%2B01:00", new Date("2020-02-29T00:02:03Z")],
  [z.date(), "a=2021-02-31T00:00:00Z", REFUSED],
  [z.literal([1, true, "x"]), "a=1", 1],
  [z.enum({ low: 1, high: 2 }), "a=2", 2],
  [z.enum(["1", "2"]), "a=2", "2"],
  [z.int().default(3), "", 3],
  [z.int().catch(3), "a=x", 3],
  [z.int().and(z.number().min(2)), "a=2", 2],
  [z.unknown(), "a=2", "2"],
  [z.union([z.int().max(3), z.string()]), "a=3", 3],
  [z.union([z.int().max(3), z.string()]), "a=4", "4"],
  [z.union([z.email(), z.int()]), "a=4", 4],
  [z.union([z.string(), Strings]), "a=x", "x"],
  [z.union([z.string(), Strings]), "a=x&a=y", ["x", "y"]],
  [Strings, "a=x,y", ["x,y"]],
  [Strings, "a=", [""]],
  [Strings, "a=%5B%22x%22%5D", ['["x"]']],
  [Strings, "", REFUSED],
  [Ints, "a=1&a=2", [1, 2]],
  [Ints, "a=1,2", REFUSED],
  [Ints, "a[]=1&a[]=2", [1, 2]],
  [Ints, "a[1]=2&a[0]=1", [1, 2]],
  [z.tuple([z.int(), z.string()], z.boolean()), "a=1&a=2&a=true", [1, "2", true]],
  [styled(Strings, { explode: false }), "a=x%2Cy,z", ["x,y", "z"]],
  [styled(Strings, { explode: false }), "a=x%2Cy", ["x,y"]],
  [styled(Strings, { explode: false }), "a=", []],
  [styled(Ints, { explode: false }), "a=1%2C2", [1, 2]],
  [styled(Strings, { style: "spaceDelimited" }), "a=x%20y+z", ["x", "y", "z"]],
  [styled(Strings, { style: "pipeDelimited" }), "a=x%7Cy", ["x", "y"]],
  [styled(Strings, { style: "pipeDelimited" }), "a=x%7Cy|z", ["x|y", "z"]],
  [Color, "a[R]=1&a%5BG%5D=2", color],
  [Color, 'a={"R":1,"G":2}', color],
  [Color, "R=1&G=2", REFUSED],
  [z.record(z.string(), z.int()), "a=R=1", REFUSED],
  [Color.optional(), "", undefined],
  [styled(Color, { style: "form" }), "R=1&G=2", color],
  [styled(Color, { style: "form", explode: false }), "a=R,1,G,2", color],
  [styled(z.record(z.string(), z.int()), { style: "form" }), "R=1&G=2", color],
  [z.record(z.string(), z.int()), "a[0]=1&a[constructor]=2", { 0: 1, constructor: 2 }],
  [z.object({ ids: Ints }), "a[ids]=1", { ids: [1] }],
  [z.object({ ids: Ints }), "a[ids]=[1,2]", { ids: [1, 2] }],
  [z.array(Color), "a[0][R]=1&a[0][G]=2", [color]],
  [z.array(Color), 'a={"R":1,"G":2}', [color]],
  [Tagged, "a[is]=s&a[v]=5", { is: "s", v: "5" }],
  [Tagged, "a[is]=n&a[v]=5", { is: "n", v: 5 }],
  [Filter, "a[not][not][n]=1", { not: { not: { n: 1 } } }],
  [styled(Ints, json), "a=[1,2]", [1, 2]],
  [styled(Ints, json), 'a=["1"]', REFUSED],
  [styled(z.string(), json), 'a="x"', "x"],
  [styled(z.int(), { name: "page[size]" }), "page%5Bsize%5D=5", 5],
];

const PATHS = [
  [z.int(), "5", 5],
  [z.string(), "a%2Fb%2520", "a/b%20"],
  [Strings, "a%2Cb,c", ["a,b", "c"]],
  [Color, "R,1,G,2", color],
  [styled(Color, { explode: true }), "R=1,G=2", color],
  [styled(z.number(), { style: "label" }), ".1.5", 1.5],
  [styled(Ints, { style: "label" }), ".1,2", [1, 2]],
  [styled(Color, { style: "label", explode: true }), ".R=1.G=2", color],
  [styled(z.int(), { style: "matrix" }), ";a=5", 5],
  [styled(Ints, { style: "matrix" }), ";a=1,2", [1, 2]],
  [styled(Ints, { style: "matrix", explode: true }), ";a=1;a=2", [1, 2]],
  [styled(Color, { style: "matrix", explode: true }), ";R=1;G=2", color],
  [z.int().meta({ readOnly: true }), "5", 5],
];

describe.each(SERVERS)("%s", (server) => {
  it("decodes a query as the document says", async () => {
    const call = await serve(server, ...QUERIES.map(([a], at) => ({ path: `/${at}`, query: z.object({ a }) })));
    for (const [at, [, text, value]] of QUERIES.entries()) {
      // Next.js escapes every comma of a query, so this is also how "a=x,y" arrives.
      if (server === "Next.js" && text === "a=x%2Cy") continue;
      const { status, received } = await call(`/${at}?${text}`);
      expect([at, text, status, received?.query.a]).toEqual([
        at,
        text,
        ...(value === REFUSED ? [400, undefined] : [204, value]),
      ]);
    }
  });

  it("decodes a path as the document says", async () => {
    const call = await serve(server, ...PATHS.map(([a], at) => ({ path: `/${at}/:a`, params: z.object({ a }) })));
    for (const [at, [, text, a]] of PATHS.entries())
      expect((await call(`/${at}/${text}`)).received?.params, text).toEqual({ a });
  });

  it("reads headers in any case, and cookies, beside those that it does not know", async () => {
    const call = await serve(server, {
      headers: z.strictObject({ "X-Count": z.int(), "x-ids": Ints, "x-text": z.string(), "x-color": Color }),
      cookies: z.strictObject({ n: z.int(), ids: Strings, text: z.string(), color: Color }),
    });
    const cookie = 'other=%; n=1; n=2; ids=a,b; text="a%20b="; color=R%2C1%2CG%2C2';
    const headers = { "X-COUNT": "3", "x-ids": "1, 2", "x-text": "a,%20", "x-color": "R,1,G,2", cookie };
    const { received } = await call("/x", { headers });
    const count = server === "Fastify" ? "x-count" : "X-Count";
    expect(received.headers).toMatchObject({ [count]: 3, "x-ids": [1, 2], "x-text": "a,%20", "x-color": color });
    expect(received.cookies).toEqual({ n: 1, ids: ["a", "b"], text: "a b=", color });
  });

  it("follows the object around the fields", async () => {
    const call = await serve(
      server,
      { path: "/strict", query: z.strictObject({ a: Color.optional() }) },
      { path: "/rest", query: z.object({ a: z.string() }).catchall(z.int()) },
      { path: "/tagged", query: Tagged },
      { path: "/both", query: z.object({ a: z.int() }).and(z.object({ b: z.boolean() })) },
      { path: "/sum", query: z.object({ a: z.int(), b: z.int() }).transform(({ a, b }) => ({ sum: a + b })) },
      {
        path: "/own",
        query: z.looseObject({ id: z.int().optional().meta({ readOnly: true }), toString: z.int().optional() }),
      },
    );
    const read = async (path) => (await call(path)).received?.query;
    expect(await read("/strict?a[R]=1&a[G]=2")).toEqual({ a: color });
    expect(faultsOf(await call("/strict?b=1"))).toEqual(["query /b"]);
    expect(await read("/rest?a=1&b=2")).toEqual({ a: "1", b: 2 });
    expect(await read("/tagged?is=s&v=5")).toEqual({ is: "s", v: "5" });
    expect(faultsOf(await call("/tagged?is=n&v=x"))).toEqual(["query /v"]);
    expect(await read("/both?a=1&b=true")).toEqual({ a: 1, b: true });
    expect(await read("/sum?a=1&b=2")).toEqual({ sum: 3 });
    expect(await read("/own?id=1&b=2")).toEqual({ b: "2" });
  });

  it("checks the plain parameters too", async () => {
    const call = await serve(server, {
      query: z.strictObject({ a: z.int() }),
      parameters: [
        { name: "ids", in: "query", schema: Ints, style: "pipeDelimited" },
        { name: "color", in: "query", content: { "application/json": Color }, required: false },
        { in: "query", schema: z.object({ b: z.int().default(2) }) },
        { name: "raw", in: "query", required: true, schema: { type: "integer" } },
        "Named",
      ],
    });
    expect((await call("/x?a=1&ids=1|2&raw=5")).received.query).toEqual({ a: 1, ids: [1, 2], b: 2, raw: "5" });
    expect(faultsOf(await call("/x?a=1&ids=x&color={}"))).toEqual(
      ["/ids/0", "/color/R", "/color/G", "/raw"].map((at) => `query ${at}`),
    );
  });

  it("lists the faults of all locations, by their names on the wire", async () => {
    const int = z.object({ n: z.int() });
    const headers = z.object({ n: styled(z.int(), { name: "X-N" }) });
    const call = await serve(server, { path: "/:n", params: int, query: int, headers, cookies: int, body: int });
    const answer = await call("/x", { json: {} });
    expect(answer).toMatchObject({ status: 400, type: "application/problem+json", received: undefined });
    expect(answer.body).toEqual({ title: "Bad Request", status: 400, errors: expect.any(Array) });
    expect(answer.body.errors[0]).toEqual({
      in: "path",
      pointer: "/n",
      message: expect.stringContaining("expected number"),
    });
    expect(faultsOf(answer)).toEqual(["path /n", "query /n", "header /X-N", "cookie /n", "body /n"]);
  });

  it("answers as routeWith says", async () => {
    const invalid = {
      status: 422,
      schema: z.object({ at: Strings }),
      body: async (errors) => ({ at: errors.map(({ pointer }) => pointer), more: 1 }),
    };
    const call = await serve(server, { settings: { invalid }, body: Color });
    expect(await call("/x", { json: { R: 1 } })).toMatchObject({
      status: 422,
      type: "application/json",
      text: '{"at":["/G"]}',
    });
    expect((await call("/x", { body: "text" })).status).toBe(415);
  });
});
