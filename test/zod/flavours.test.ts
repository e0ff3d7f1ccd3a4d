// `npm run test:zod` runs this with the oldest and newest releases of Zod too, so it uses only what all of them have.
import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as bundled3 } from "zod/v3";
import { z as separate3 } from "zod3";
import { expectValid, makeSpec, operationOf, ref, roundTrip, VERSIONS } from "../support/specs.js";

const classic = (zod) =>
  zod.object({
    id: zod.number().int().min(1),
    email: zod.string().email().describe("Where to write"),
    kind: zod.enum(["a", "b"]).nullable(),
    tags: zod.array(zod.string().max(3)).min(1).optional(),
    size: zod.string().transform(Number).pipe(zod.number()),
    level: zod.number().default(1),
    more: zod.record(zod.string(), zod.boolean()),
  });

const Mini = mini.object({
  id: mini.int().check(mini.gte(1)),
  email: mini.email().register(mini.globalRegistry, { description: "Where to write" }),
  kind: mini.nullable(mini.enum(["a", "b"])),
  tags: mini.optional(mini.array(mini.string().check(mini.maxLength(3))).check(mini.minLength(1))),
  size: mini.pipe(mini.pipe(mini.string(), mini.transform(Number)), mini.number()),
  level: mini._default(mini.number(), 1),
  more: mini.record(mini.string(), mini.boolean()),
});

describe.each(VERSIONS)("in %s", (version) => {
  it.each([
    ["Zod Mini", Mini],
    ["zod/v3", classic(bundled3)],
    ["a separate Zod 3", classic(separate3)],
  ])("%s gives the document that Zod 4 gives", async (_, schema) => {
    const [expected, actual] = [classic(z), schema].map((each) => roundTrip(each, makeSpec(version)));
    expect(actual.request.properties.email).toEqual({ type: "string", format: "email", description: "Where to write" });
    expect(actual.document).toEqual(expected.document);
    expect(actual.diagnostics).toEqual(expected.diagnostics);
    await expectValid(actual.document);
  });
});

it.each([
  ["Zod 4", z],
  ["zod/v3", bundled3],
  ["a separate Zod 3", separate3],
])("refers to a registered schema through copies and wrappers in %s", (_, zod) => {
  const Pet = zod.object({ name: zod.string(), young: zod.lazy(() => zod.array(Pet)) }).describe("A pet");
  const spec = makeSpec();
  spec.components.schema("Pet", Pet).schema("Mini", Mini);
  const { request, diagnostics } = roundTrip(
    zod.object({ a: Pet.optional(), b: Pet.describe("Mine"), c: Pet.partial() }),
    spec,
  );
  expect(request.properties).toMatchObject({ a: ref("Pet"), c: { properties: { young: { items: ref("Pet") } } } });
  expect([request.properties.a, request.properties.b]).toEqual([ref("Pet"), { ...ref("Pet"), description: "Mine" }]);
  expect(diagnostics.filter(({ severity }) => severity === "warning")).toEqual([]);
});

it("applies a default under partial() in Zod 4 but not in Zod 3, as each of them does", () => {
  const [four, three] = [z, separate3].map((zod) => roundTrip(zod.object({ a: zod.number().default(1) }).partial()));
  expect([four.request.properties.a.default, four.response.required]).toEqual([1, ["a"]]);
  expect([three.request.properties.a.default, three.response.required]).toEqual([undefined, undefined]);
});

it("lists the keys of a partial record", () => {
  const { request } = roundTrip(z.partialRecord(z.enum({ 1: "One", One: 1, B: "b" }), z.boolean()));
  expect(Object.keys(request.properties ?? {}).concat(request.required ?? [])).toEqual(["1", "b"]);
});

it("allows Zod 3 and Zod Mini schemas in one operation", () => {
  const { parameters } = operationOf({
    parameters: [
      {
        in: "query",
        schema: separate3.object({ a: separate3.coerce.number().optional().describe("A") }).refine(Boolean),
      },
      { in: "query", schema: mini.object({ b: mini.boolean() }) },
    ],
  });
  expect(parameters).toEqual([
    { name: "a", in: "query", description: "A", schema: { type: "number" } },
    { name: "b", in: "query", required: true, schema: { type: "boolean" } },
  ]);
});
