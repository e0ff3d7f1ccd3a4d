// Compares the document and its warnings with what a running Nest app does.
import { Body, Get, Param, Post, Query, SerializeOptions } from "@nestjs/common";
import { ApiConsumes, ApiOkResponse } from "@nestjs/swagger";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { z as z3 } from "zod3";
import { validatorFor } from "../support/judges.js";
import { bodiesOf, schemasOf } from "../support/specs.js";
import { appWith, originOf, PLATFORMS, specOf, warningsOf } from "./nest-apps.js";

const numeral = z.codec(z.string().regex(/^\d+$/), z.int(), { decode: Number, encode: String });
const Colour = z.enum(["red", "green"]);
const toList = (value) => [value].flat();
const FromJson = z.preprocess((text) => text && JSON.parse(text), z.object({ a: z.string() }));
const AS_JSON = { content: { "application/json": {} } };

/** Each has a query that the document allows, and whether Nest lets it through. */
const QUERIES = [
  ["z.int()", z.int(), "v=1", false],
  ["Zod 3's number", z3.number(), "v=1", false],
  ["a number with a default", z.number().default(2), "v=1", false],
  ["a number with a transform", z.number().transform(String), "v=1", false],
  ["a boolean", z.boolean().optional(), "v=true", false],
  ["a date", z.date(), "v=2020-01-01T00:00:00Z", false],
  ["a bigint", z.bigint(), "v=1", false],
  ["a numeric literal", z.literal([1, 2]), "v=1", false],
  ["a number or a word", z.union([z.int(), z.literal("all")]), "v=1", false],
  ["a list of numbers", z.array(z.int()).min(2), "v=1&v=2", false],
  ["a list that is sent with one item", z.array(z.string()), "v=a", false],
  ["an object", z.object({ a: z.string() }), "v[a]=b", false],
  ["a string", z.string().nullable(), "v=a", true],
  ["an enum", Colour, "v=red", true],
  ["a coerced number", z.coerce.number().int(), "v=1", true],
  ["Zod 3's coerced number", z3.coerce.number(), "v=1", true],
  ["a coerced date", z.coerce.date(), "v=2020-01-01T00:00:00Z", true],
  ["z.stringbool()", z.stringbool(), "v=false", true],
  ["a codec", numeral, "v=1", true],
  ["a preprocessed number", z.preprocess(Number, z.int()), "v=1", true],
  ["text that is piped into a number", z.string().transform(Number).pipe(z.int()), "v=1", true],
  ["a number or a string", z.union([z.int(), z.string()]), "v=1", true],
  ["a boolean or its words", z.union([z.boolean(), z.enum(["true", "false"])]), "v=true", true],
  ["one value or a list", z.union([Colour, z.array(Colour)]), "v=red", true],
  ["a preprocessed list", z.preprocess(toList, z.array(Colour)), "v=red", true],
  ["a preprocessed object", FromJson, "v[a]=x", false],
  ["a preprocessed object that is declared as JSON", FromJson.meta({ param: AS_JSON }), 'v={"a":"x"}', true],
  ["a list of at least two", z.array(z.coerce.number()).min(2), "v=1&v=2", true],
];

describe.each(Object.entries(PLATFORMS))("on %s", (platform, Adapter) => {
  /** Gives a request's status, and the codes of the document's warnings. */
  async function outcomeOf(app, path, request) {
    const { status } = await fetch(`${await originOf(app)}${path}`, request);
    return [status, warningsOf(specOf(app)).map(({ code }) => code)];
  }
  const REFUSED = [400, ["needs-coercion"]];

  describe.each([
    ["a field of a query", (schema) => Query({ schema: (schema._zod ? z : z3).object({ v: schema }) })],
    ["a single parameter", (schema) => Query("v", { schema })],
  ])("%s", (_, decoratorOf) => {
    it.each(QUERIES)("gets a warning only if Nest rejects it: %s", async (_, schema, query, passes) => {
      const app = await appWith({ on: [Get()], takes: [decoratorOf(schema)] }, new Adapter());
      expect(await outcomeOf(app, `/x?${query}`)).toEqual(passes ? [200, []] : REFUSED);
    });
  });

  it.each([
    ["z.int()", z.int(), "1", REFUSED],
    ["a list", z.array(z.string()).min(2), "a,b", REFUSED],
    ["a coerced number", z.coerce.number(), "1", [200, []]],
  ])("a path parameter gets a warning only if Nest rejects it: %s", async (_, schema, text, outcome) => {
    const app = await appWith({ on: [Get(":v")], takes: [Param("v", { schema })] }, new Adapter());
    expect(await outcomeOf(app, `/x/${text}`)).toEqual(outcome);
  });

  it("a query that is preprocessed as a whole gets no warning", async () => {
    const schema = z.preprocess(({ v }) => ({ v: Number(v) }), z.object({ v: z.int() }));
    expect(
      await outcomeOf(await appWith({ on: [Get()], takes: [Query({ schema })] }, new Adapter()), "/x?v=1"),
    ).toEqual([200, []]);
  });

  it("an object gets no warning when the app's query parser supports nesting", async () => {
    const querystringParser = (text) => ({ v: { a: new URLSearchParams(text).get("v[a]") } });
    const adapter = platform === "Fastify" ? new Adapter({ routerOptions: { querystringParser } }) : new Adapter();
    const app = await appWith({ on: [Get()], takes: [Query("v", { schema: z.object({ a: z.string() }) })] }, adapter);
    if (platform === "Express") app.set("query parser", "extended");
    expect(await outcomeOf(app, "/x?v[a]=b")).toEqual([200, []]);
  });

  it("a number in a form gets a warning", async () => {
    const on = [Post(), ApiConsumes("application/x-www-form-urlencoded")];
    const app = await appWith({ on, takes: [Body({ schema: z.object({ v: z.int() }) })] }, new Adapter());
    expect(await outcomeOf(app, "/x", { method: "POST", body: new URLSearchParams("v=1") })).toEqual(REFUSED);
  });

  it.each([
    ["required", z.object({}), 400, true],
    ["optional", z.object({}).optional(), 201, undefined],
    ["defaulted", z.object({}).default({}), 201, undefined],
  ])("a %s body is required in the document only if Nest needs it", async (_, schema, status, required) => {
    const app = await appWith({ on: [Post()], takes: [Body({ schema })] }, new Adapter());
    expect(await outcomeOf(app, "/x", { method: "POST" })).toEqual([status, []]);
    expect(specOf(app).toDict().paths["/x"].post.requestBody.required).toBe(required);
  });

  const sending = (schema, value) => {
    const on = [Get(), SerializeOptions({ schema }), ApiOkResponse({ standardSchema: schema })];
    return appWith({ on, run: () => value }, new Adapter());
  };

  describe.each(["3.0.3", "3.1.0"])("a response in %s", (version) => {
    it.each([
      ["a default", z.int().default(3), undefined, 3, undefined],
      ["a codec", numeral, "12", 12, "12"],
      ["a codec with a default", numeral.default(7), undefined, 7, "7"],
      ["z.stringbool()", z.stringbool(), "yes", true, "yes"],
      ["a codec in a named union", z.union([numeral, z.null()]).meta({ id: "Count" }), "1", 1, "1"],
      ["a date", z.date(), new Date(0), "1970-01-01T00:00:00.000Z", 0],
    ])("documents %s as the serializer sends it", async (_, field, returned, sent, neverSent) => {
      const app = await sending(z.object({ v: field }), { v: returned, unlisted: 1 });
      const document = specOf(app, { version }).toDict();
      const allows = validatorFor(bodiesOf(document.paths["/x"].get).response, schemasOf(document), version);
      const body = await (await fetch(`${await originOf(app)}/x`)).json();
      expect([body, allows(body), allows({ v: neverSent })]).toEqual([{ v: sent }, true, false]);
    });
  });

  it("a writeOnly field of a response gets a warning, since the serializer sends it", async () => {
    const app = await sending(z.object({ password: z.string().meta({ writeOnly: true }) }), { password: "a" });
    expect(await (await fetch(`${await originOf(app)}/x`)).json()).toEqual({ password: "a" });
    expect(warningsOf(specOf(app))).toMatchObject([{ code: "sent-write-only" }]);
  });
});

it("documents a codec's input in the request and its output in the response", async () => {
  const schema = z.object({ count: numeral.meta({ examples: ["1", 2] }) }).meta({ id: "Stock" });
  const app = await appWith({ on: [Post(), ApiOkResponse({ standardSchema: schema })], takes: [Body({ schema })] });
  expect(schemasOf(specOf(app).toDict())).toMatchObject({
    StockInput: { properties: { count: { type: "string", examples: ["1"] } } },
    Stock: { properties: { count: { type: "integer", examples: [2] } } },
  });
});
