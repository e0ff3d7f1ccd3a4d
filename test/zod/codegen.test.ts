import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { ZodPlugin } from "zod-apispec";
import { validateSpec } from "zod-apispec/validate";
import { z as zod3 } from "zod3";
import { located, makeSpec, ref, roundTrip, VERSIONS, withPlugin } from "../support/specs.js";

const codegen = (version) => withPlugin({ codegen: true }, version);
const responseOf = (schema, version) => roundTrip(schema, codegen(version)).response;
const unionOf = (zod, ...tags) =>
  zod.discriminatedUnion(
    "kind",
    tags.map((tag) => zod.object({ kind: zod.literal(tag) })),
  );

function named(union, version, name = "Shape") {
  const spec = codegen(version);
  spec.components.schema(name, union);
  return roundTrip(union, spec);
}

describe.each(VERSIONS.slice(1))("the members of a named union in %s", (version) => {
  it.each([
    ["Zod 4", unionOf(z, "circle", "square")],
    ["Zod Mini", unionOf(mini, "circle", "square")],
    ["Zod 3", unionOf(zod3, "circle", "square")],
    ["Zod 3 with a refinement", unionOf(zod3, "circle", "square").refine(() => true)],
    ["z.lazy", z.lazy(() => unionOf(z, "circle", "square"))],
  ])("become components in %s", async (_, union) => {
    const { schemas, document, codes } = named(union, version);
    const [circle, square] = [ref("ShapeCircle"), ref("ShapeSquare")];
    expect(schemas.Shape).toEqual({
      oneOf: [circle, square],
      discriminator: { propertyName: "kind", mapping: { circle: circle.$ref, square: square.$ref } },
    });
    expect(Object.keys(schemas)).toEqual(["Shape", "ShapeCircle", "ShapeSquare"]);
    expect(codes).not.toContain("no-discriminator");
    await validateSpec(document);
  });
});

describe("the members of a named union", () => {
  it("get distinct, valid names from any tags", () => {
    const { schemas } = named(unionOf(z, "credit_card", "credit-card", "SEPA", "applePay", "*"), "3.1.0", "Pay");
    expect(Object.keys(schemas)).toEqual(["Pay", "PayCreditCard", "PayCreditCard2", "PaySepa", "PayApplePay", "Pay5"]);
  });

  it("keep their own ids, and get a numbered name when another schema has theirs", () => {
    const Round = z.object({ kind: z.literal("circle") }).meta({ id: "Round" });
    const Shape = z.discriminatedUnion("kind", [Round, z.object({ kind: z.literal("square") })]).meta({ id: "Shape" });
    const Other = z.string().meta({ id: "ShapeSquare" });
    const { schemas } = roundTrip(
      z.object({ shape: Shape, other: z.object({ Other }).meta({ id: "Late" }) }),
      codegen(),
    );
    expect([schemas.Shape.oneOf, schemas.ShapeSquare]).toEqual([
      [ref("Round"), ref("ShapeSquare2")],
      { type: "string" },
    ]);
  });

  it("are split into request and response components where the two differ", () => {
    const Circle = z.object({ kind: z.literal("circle"), r: z.number().default(1) });
    const { schemas } = named(z.discriminatedUnion("kind", [Circle, z.object({ kind: z.literal("square") })]));
    expect(schemas.ShapeInput.oneOf).toEqual([ref("ShapeCircleInput"), ref("ShapeSquare")]);
  });

  it("are named in a recursive union and in a nullable one", () => {
    const Group = z.object({ kind: z.literal("group"), parts: z.array(z.lazy(() => Shape)) });
    const Shape = z.discriminatedUnion("kind", [Group, z.object({ kind: z.literal("dot") })]).nullable();
    const { schemas, codes } = named(Shape);
    expect(schemas.Shape.anyOf[0].oneOf).toEqual([ref("ShapeGroup"), ref("ShapeDot")]);
    expect([schemas.ShapeGroup.properties.parts.items, codes]).toEqual([ref("Shape"), []]);
  });

  it("stay inline where they are used alone, and in a union that has no name", () => {
    const Shape = unionOf(z, "circle", "square").meta({ id: "Shape" });
    const { properties } = responseOf(z.object({ shape: Shape, alone: Shape.options[0], other: unionOf(z, "a", "b") }));
    expect([properties.alone.type, properties.other.oneOf[0].type]).toEqual(["object", "object"]);
  });

  it("are not published in 2.0, which has no unions", () => {
    const { schemas } = named(unionOf(z, "circle", "square"), "2.0");
    expect([Object.keys(schemas), schemas.Shape.properties.kind.enum]).toEqual([["Shape"], ["circle", "square"]]);
  });
});

describe.each(VERSIONS)("in %s", (version) => {
  const STATES = { Pending: "P", Shipped: "S" };

  it.each([
    ["Zod 4", z.enum(STATES)],
    ["Zod Mini", mini.enum(STATES)],
    ["Zod 3", zod3.nativeEnum(STATES)],
  ])("names the values of a string enum of %s", (_, State) => {
    expect(responseOf(State, version)).toEqual({
      type: "string",
      enum: ["P", "S"],
      "x-enum-varnames": Object.keys(STATES),
    });
  });

  it("adds no names to an enum whose keys are its values", () => {
    expect(responseOf(z.enum(["a", "b"]), version)).toEqual({ type: "string", enum: ["a", "b"] });
  });

  it.each([
    ["Zod 4", z],
    ["Zod 3", zod3],
  ])("writes described literals of %s as one enum", (_, zod) => {
    const union = zod.union([zod.literal("a").describe("First"), zod.literal("b"), zod.literal("c").describe("Last")]);
    expect(responseOf(union.describe("All"), version)).toEqual({
      type: "string",
      enum: ["a", "b", "c"],
      "x-enum-descriptions": ["First", "", "Last"],
      description: "All",
    });
  });

  it("keeps the descriptions aligned with the values when one value is null", () => {
    const response = responseOf(
      z.union([z.null(), z.literal("a").describe("A"), z.literal("b").describe("B")]),
      version,
    );
    expect(response).toMatchObject({ enum: ["a", "b", null], "x-enum-descriptions": ["A", "B"] });
  });

  it.each([
    ["no bounds", z.int(), "int64"],
    ["no bounds in Zod Mini", mini.int(), "int64"],
    ["no bounds in Zod 3", zod3.number().int(), "int64"],
    ["one bound", z.int().positive(), "int64"],
    ["null", z.int().nullable(), "int64"],
    [
      "the bounds of 32 bits",
      z
        .int()
        .min(-(2 ** 31))
        .max(2 ** 31 - 1),
      undefined,
    ],
    [
      "open bounds just past 32 bits",
      z
        .int()
        .gt(-(2 ** 31) - 1)
        .lt(2 ** 31),
      undefined,
    ],
    [
      "a bound past 32 bits",
      z
        .int()
        .min(0)
        .max(2 ** 31),
      "int64",
    ],
    ["the range of uint32", z.uint32(), "int64"],
    ["bounds in its metadata", z.int().meta({ minimum: 0, maximum: 9 }), undefined],
    ["a format of Zod's", z.int32(), "int32"],
    ["a format in its metadata", z.int().meta({ format: "unix-time" }), "unix-time"],
    ["small values", z.literal([1, 2]), undefined],
    ["a large value", z.literal(2 ** 40), "int64"],
    ["a range past 64 bits", z.bigint().max(2n ** 70n), undefined],
  ])("gives the right format to an integer with %s", (_, schema, format) => {
    expect(responseOf(schema, version).format).toBe(format);
  });

  it("gives an integer parameter its format", () => {
    const [parameter] = located("query", { at: z.int() }, codegen(version));
    expect(parameter.schema ?? parameter).toMatchObject({ type: "integer", format: "int64" });
  });

  it("changes nothing without the option", () => {
    const all = z.object({ shape: unionOf(z, "a", "b").meta({ id: "Shape" }), state: z.enum(STATES), at: z.int() });
    const { document, schemas } = roundTrip(all, makeSpec(version));
    expect(Object.keys(schemas)).toEqual(["Shape"]);
    expect(JSON.stringify(document)).not.toMatch(/int64|x-enum/);
  });
});

it("throws if codegen is not a boolean", () => {
  expect(() => new ZodPlugin({ codegen: "yes" })).toThrow("expected true or false");
});
