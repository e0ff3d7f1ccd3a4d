import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { bodiesOf, json, makeSpec, operationOf, ref, roundTrip, VERSIONS, withPlugin } from "../support/specs.js";

const Item = z.object({ n: z.int().default(1) }).meta({ id: "Item" });
const INPUT = { type: "object", properties: { n: { type: "integer", default: 1 } } };
const OUTPUT = { type: "object", properties: { n: { type: "integer" } }, required: ["n"] };

it.each(VERSIONS)("splits only the components whose input and output differ in %s", (version) => {
  const Plain = z.object({ a: z.string().optional() }).meta({ id: "Plain" });
  const { schemas } = roundTrip(z.object({ Item, Plain }).meta({ id: "Box" }), makeSpec(version));
  expect(Object.keys(schemas)).toEqual(["Box", "BoxInput", "Item", "ItemInput", "Plain"]);
  expect(schemas.BoxInput.properties).toEqual({ Item: ref("ItemInput", version), Plain: ref("Plain", version) });
  expect([schemas.ItemInput, schemas.Item]).toEqual([INPUT, OUTPUT]);
});

it("keeps the plain name when only the input is used, and shows the output of an unused component", () => {
  const [received, unused] = [makeSpec(), makeSpec()];
  received.components.schema("Item", Item).requestBody("Body", Item);
  unused.components.schema("Item", Item);
  expect([received.components.schemas, unused.components.schemas]).toEqual([{ Item: INPUT }, { Item: OUTPUT }]);
});

it("names the input schema with inputName, and numbers it if another schema has that name", () => {
  expect(roundTrip(Item, withPlugin({ inputName: (name) => `New ${name}` })).request).toEqual(ref("New_Item"));
  const spec = makeSpec();
  spec.components.schema("ItemInput", {});
  expect(roundTrip(Item, spec)).toMatchObject({ request: ref("ItemInput2"), codes: ["name-collision"] });
});

it("resolves names in a request to input schemas, but keeps a hand-written $ref and reports it", () => {
  const spec = makeSpec();
  spec.components.schema("Item", Item).schema("List", { items: "Item" });
  expect(roundTrip("List", spec).schemas.ListInput).toEqual({ items: ref("ItemInput") });
  spec.path("/y", { operations: { put: { requestBody: json(ref("Item")) } } });
  expect(spec.toDict().paths["/y"].put.requestBody).toEqual(json(ref("Item")));
  expect(spec.diagnostics()).toMatchObject([{ code: "wrong-side" }]);
});

it.each([
  ["a callback", (document) => document.paths["/x"].post.callbacks.c["{$url}"].post],
  ["a webhook", (document) => document.webhooks.w.post],
])("swaps input and output in %s, also for a shared response", (_, operationIn) => {
  const post = { requestBody: Item, responses: { 200: Item, 201: "Made" } };
  const spec = makeSpec().webhook("w", { operations: { post } });
  spec.components.response("Made", Item);
  const outer = operationOf({ ...post, callbacks: { c: { "{$url}": { post } } } }, spec);
  expect(bodiesOf(outer)).toEqual({ request: ref("ItemInput"), response: ref("Item") });
  const swapped = operationIn(spec.toDict());
  expect(bodiesOf(swapped)).toEqual({ request: ref("Item"), response: ref("ItemInput") });
  expect(swapped.responses[201].$ref).toBe("#/components/responses/MadeInput");
});

it("maps a request's discriminator to the input schemas of its members", () => {
  const member = (id) => Item.extend({ t: z.literal(id) }).meta({ id });
  const { request } = roundTrip(z.discriminatedUnion("t", [member("A"), member("B")]));
  expect(request.discriminator.mapping).toEqual({ A: ref("AInput").$ref, B: ref("BInput").$ref });
});

it("documents a codec by its encoded form in both requests and responses", () => {
  const codec = z.codec(z.iso.date(), z.date(), { decode: (text) => new Date(text), encode: String });
  expect(roundTrip(codec.meta({ id: "Day" })).schemas).toEqual({ Day: { type: "string", format: "date" } });
});

it("runs none of the user's code", () => {
  const fail = vi.fn(() => Promise.reject(new Error("ran")));
  const field = z.preprocess(fail, z.stringFormat("own", fail).refine(fail).overwrite(fail)).transform(fail);
  const { request } = roundTrip(
    z.object({ a: field.default("x"), b: field.prefault("x"), c: z.int().catch(fail) }).superRefine(fail),
  );
  expect(request.properties.b).toEqual({ type: "string", default: "x" });
  expect(fail).not.toHaveBeenCalled();
});

describe("a default", () => {
  let count = 0;

  it.each([
    ["a bigint", z.bigint(), 5n, 5],
    ["a Date", z.date(), new Date(0), "1970-01-01T00:00:00.000Z"],
    ["a function that always returns the same value", z.array(z.int()), () => [1], [1]],
    ["null", z.int().nullable(), null, null],
    ["the boolean of z.stringbool()", z.stringbool(), false, "false"],
  ])("is written as JSON when it is %s", (_, schema, value, expected) => {
    expect(roundTrip(schema.default(value)).request.default).toStrictEqual(expected);
  });

  it.each([
    ["a counter", () => count++],
    ["a random UUID", () => crypto.randomUUID()],
    ["a random value that is nearly always the same", () => Math.random() < 0.999],
    ["the current year", () => new Date().getFullYear()],
    ["a time relative to now", () => Date.now() + 1e9],
    ["Date.now itself", Date.now],
    ["the time at which the schema was made", new Date()],
    ["a bigint that is too large for JSON", 10n ** 20n],
    ["a function that throws", () => JSON.parse("{")],
  ])("is omitted and reported when it is %s", (_, value) => {
    const before = [Date, Math];
    const { request, codes } = roundTrip(z.object({ a: z.any().default(value) }));
    expect([request, codes]).toEqual([{ type: "object", properties: { a: {} } }, ["hidden-value"]]);
    expect(Date === before[0] && Math === before[1]).toBe(true);
  });
});
