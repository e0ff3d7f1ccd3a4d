import { beforeAll, describe, expect, it } from "vitest";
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
  ["decodes a negative integer", z.int(), "a=-5", -5],
  ["decodes a number with an exponent", z.number(), "a=1.5e3", 1500],
  ...["0", "007", "999999999", "12345678901"].map((text) => [
    `decodes the integer ${text}`,
    z.int(),
    `a=${text}`,
    Number(text),
  ]),
  ...["", "%20", "1:", "1/", "0x10", "1.5", "Infinity", "1&a=2"].map((text) => [
    `rejects a=${text} as an integer`,
    z.int(),
    `a=${text}`,
    REFUSED,
  ]),
  ["decodes false as a boolean", z.boolean(), "a=false", false],
  ["rejects another word for a boolean", z.boolean(), "a=no", REFUSED],
  ["decodes false as false for a coerced boolean", z.coerce.boolean(), "a=false", false],
  ["lets z.stringbool() read no as false", z.stringbool(), "a=no", false],
  ["lets z.stringbool() read true as true", z.stringbool(), "a=true", true],
  ["decodes spaces and escapes in a string", z.string(), "a=1+%2B+1%25=", "1 + 1%="],
  ["reads a name without a value as an empty string", z.string(), "a", ""],
  ["keeps the word null as a string", z.string().nullable(), "a=null", "null"],
  ["passes digits to a string transform as text", z.string().transform((text) => text.length), "a=123", 3],
  [
    "passes digits to a string codec as text",
    z.codec(z.string(), z.int(), { decode: Number, encode: String }),
    "a=7",
    7,
  ],
  ["decodes a bigint without losing digits", z.bigint(), "a=9007199254740993", 9007199254740993n],
  ["decodes a date-time with an offset", z.date(), "a=2020-02-29T01:02:03%2B01:00", new Date("2020-02-29T00:02:03Z")],
  ["rejects a day that does not exist", z.date(), "a=2021-02-31T00:00:00Z", REFUSED],
  ["decodes the number among mixed literals", z.literal([1, true, "x"]), "a=1", 1],
  ["decodes the value of a numeric enum", z.enum({ low: 1, high: 2 }), "a=2", 2],
  ["keeps digits as text for a string enum", z.enum(["1", "2"]), "a=2", "2"],
  ["uses the default of a missing value", z.int().default(3), "", 3],
  ["uses the catch() value for an invalid value", z.int().catch(3), "a=x", 3],
  ["decodes a number for an intersection", z.int().and(z.number().min(2)), "a=2", 2],
  ["keeps digits as text for z.unknown()", z.unknown(), "a=2", "2"],
  ["decodes a number when the union's number member accepts it", z.union([z.int().max(3), z.string()]), "a=3", 3],
  [
    "keeps digits as text when the union's number member rejects them",
    z.union([z.int().max(3), z.string()]),
    "a=4",
    "4",
  ],
  ["decodes a number when the union's string member rejects the digits", z.union([z.email(), z.int()]), "a=4", 4],
  ["reads one value as a string for a string or an array", z.union([z.string(), Strings]), "a=x", "x"],
  ["reads repeated values as an array for a string or an array", z.union([z.string(), Strings]), "a=x&a=y", ["x", "y"]],
  ["does not split an exploded array at commas", Strings, "a=x,y", ["x,y"]],
  ["reads an empty value as an array of one empty string", Strings, "a=", [""]],
  ["does not parse JSON in an array of strings", Strings, "a=%5B%22x%22%5D", ['["x"]']],
  ["rejects a missing required array", Strings, "", REFUSED],
  ["decodes repeated names as an array", Ints, "a=1&a=2", [1, 2]],
  ["rejects a comma-separated list for an exploded array", Ints, "a=1,2", REFUSED],
  ["decodes empty brackets as an array", Ints, "a[]=1&a[]=2", [1, 2]],
  ["orders an array by its indexes", Ints, "a[1]=2&a[0]=1", [1, 2]],
  [
    "decodes each item of a tuple by its own type",
    z.tuple([z.int(), z.string()], z.boolean()),
    "a=1&a=2&a=true",
    [1, "2", true],
  ],
  [
    "splits only at unescaped commas with explode: false",
    styled(Strings, { explode: false }),
    "a=x%2Cy,z",
    ["x,y", "z"],
  ],
  [
    "keeps an escaped comma in a single string with explode: false",
    styled(Strings, { explode: false }),
    "a=x%2Cy",
    ["x,y"],
  ],
  ["reads an empty value as an empty array with explode: false", styled(Strings, { explode: false }), "a=", []],
  ["splits numbers at escaped commas with explode: false", styled(Ints, { explode: false }), "a=1%2C2", [1, 2]],
  [
    "splits a spaceDelimited array at both forms of space",
    styled(Strings, { style: "spaceDelimited" }),
    "a=x%20y+z",
    ["x", "y", "z"],
  ],
  [
    "splits a pipeDelimited array at an escaped pipe",
    styled(Strings, { style: "pipeDelimited" }),
    "a=x%7Cy",
    ["x", "y"],
  ],
  [
    "keeps an escaped pipe when there is also an unescaped one",
    styled(Strings, { style: "pipeDelimited" }),
    "a=x%7Cy|z",
    ["x|y", "z"],
  ],
  ["decodes an object from plain and escaped brackets", Color, "a[R]=1&a%5BG%5D=2", color],
  ["decodes an object from JSON", Color, 'a={"R":1,"G":2}', color],
  ["rejects the fields of a deepObject that lack their brackets", Color, "R=1&G=2", REFUSED],
  ["rejects plain text for a record", z.record(z.string(), z.int()), "a=R=1", REFUSED],
  ["lets an optional object be missing", Color.optional(), "", undefined],
  ["decodes an exploded form object from its own field names", styled(Color, { style: "form" }), "R=1&G=2", color],
  [
    "decodes a form object from comma-separated pairs",
    styled(Color, { style: "form", explode: false }),
    "a=R,1,G,2",
    color,
  ],
  [
    "decodes an exploded form record from the names in the query",
    styled(z.record(z.string(), z.int()), { style: "form" }),
    "R=1&G=2",
    color,
  ],
  [
    "keeps digits and constructor as the keys of a record",
    z.record(z.string(), z.int()),
    "a[0]=1&a[constructor]=2",
    { 0: 1, constructor: 2 },
  ],
  ["reads one value as an array inside an object", z.object({ ids: Ints }), "a[ids]=1", { ids: [1] }],
  ["decodes a JSON array inside an object", z.object({ ids: Ints }), "a[ids]=[1,2]", { ids: [1, 2] }],
  ["decodes an array of objects from indexes", z.array(Color), "a[0][R]=1&a[0][G]=2", [color]],
  ["reads one JSON object as an array of one item", z.array(Color), 'a={"R":1,"G":2}', [color]],
  ["keeps digits as text when the tag selects a string member", Tagged, "a[is]=s&a[v]=5", { is: "s", v: "5" }],
  ["decodes a number when the tag selects a number member", Tagged, "a[is]=n&a[v]=5", { is: "n", v: 5 }],
  ["decodes a recursive object", Filter, "a[not][not][n]=1", { not: { not: { n: 1 } } }],
  ["parses a parameter with JSON content", styled(Ints, json), "a=[1,2]", [1, 2]],
  ["does not convert a string inside JSON content to a number", styled(Ints, json), 'a=["1"]', REFUSED],
  ["parses a JSON string as JSON content", styled(z.string(), json), 'a="x"', "x"],
  ["reads a renamed parameter whose name has brackets", styled(z.int(), { name: "page[size]" }), "page%5Bsize%5D=5", 5],
];

const PATHS = [
  ["an integer", z.int(), "5", 5],
  ["escapes in a string only once", z.string(), "a%2Fb%2520", "a/b%20"],
  ["an array, split only at unescaped commas", Strings, "a%2Cb,c", ["a,b", "c"]],
  ["an object from comma-separated pairs", Color, "R,1,G,2", color],
  ["an exploded object", styled(Color, { explode: true }), "R=1,G=2", color],
  ["a number in the label style", styled(z.number(), { style: "label" }), ".1.5", 1.5],
  ["an array in the label style", styled(Ints, { style: "label" }), ".1,2", [1, 2]],
  ["an exploded object in the label style", styled(Color, { style: "label", explode: true }), ".R=1.G=2", color],
  ["an integer in the matrix style", styled(z.int(), { style: "matrix" }), ";a=5", 5],
  ["an array in the matrix style", styled(Ints, { style: "matrix" }), ";a=1,2", [1, 2]],
  ["an exploded array in the matrix style", styled(Ints, { style: "matrix", explode: true }), ";a=1;a=2", [1, 2]],
  ["an exploded object in the matrix style", styled(Color, { style: "matrix", explode: true }), ";R=1;G=2", color],
  ["a parameter that is marked readOnly", z.int().meta({ readOnly: true }), "5", 5],
];

describe.each(SERVERS)("%s", (server) => {
  describe("in the query", () => {
    // The cases share one app, because building an app for each would take longer than its request.
    const cases = QUERIES.map(([title, a, text, value], at) => [title, `/${at}`, a, text, value]);
    let call = null;
    beforeAll(async () => {
      call = await serve(server, ...cases.map(([, path, a]) => ({ path, query: z.object({ a }) })));
    });
    // Next.js escapes every comma of a query, so "a=x%2Cy" is also how "a=x,y" arrives there.
    const applies = ([, , , text]) => server !== "Next.js" || text !== "a=x%2Cy";

    it.each(cases.filter(applies))("%s", async (_, path, _schema, text, value) => {
      const { status, received } = await call(`${path}?${text}`);
      expect([status, received?.query.a]).toEqual(value === REFUSED ? [400, undefined] : [204, value]);
    });
  });

  it.each(PATHS)("in the path, decodes %s", async (_, schema, text, a) => {
    const call = await serve(server, { path: "/x/:a", params: z.object({ a: schema }) });
    expect((await call(`/x/${text}`)).received?.params).toEqual({ a });
  });

  it("reads headers case-insensitively and reads cookies, and ignores the undeclared ones", async () => {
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

  it("decodes a query whose schema is strict, a catchall, a union, an intersection, a transform or loose", async () => {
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

  it("also validates the parameters in the definition's parameters array", async () => {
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

  it("lists the errors of all locations, under the names that the client sent", async () => {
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

  it("responds to an invalid request as routeWith configures", async () => {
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
