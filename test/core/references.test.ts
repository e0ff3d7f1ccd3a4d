import { expect, it } from "vitest";
import { z } from "zod";
import { expectValid, json, makeSpec, operationOf, ref } from "../support/specs.js";

const to = (section, name) => ({ $ref: `#/components/${section}/${name}` });

it("publishes each kind of lazy component that is referenced, even if it is registered later", async () => {
  const spec = makeSpec("3.2.0").path("/x", "Item").webhook("w", { $ref: "#/components/pathItems/Item" });
  const lazy = { lazy: true };
  spec.components
    .pathItem(
      "Item",
      { post: { parameters: ["P"], requestBody: "B", responses: { 200: "R" }, callbacks: { c: "C" } } },
      lazy,
    )
    .parameter("P", "query", { schema: "S" }, lazy)
    .requestBody("B", { content: { "a/b": "M" } }, lazy)
    .mediaType("M", { itemSchema: "S", examples: { e: "E" }, encoding: { f: { headers: { h: "H" } } } }, lazy)
    .response("R", { description: "OK", links: { l: "L" } }, lazy)
    .callback("C", { "{$url}": { post: { responses: { 200: "R" } } } }, lazy)
    .header("H", { schema: "S" }, lazy)
    .link("L", { operationId: "S" }, lazy)
    .example("E", { value: "S" }, lazy)
    .schema("S", { type: "string" }, lazy)
    .schema("Unused", { items: "AlsoUnused" }, lazy)
    .schema("AlsoUnused", z.int(), lazy);
  const document = spec.toDict();
  await expectValid(document);
  expect(Object.values(document.components).flatMap(Object.keys).join()).toBe("S,R,P,E,B,H,L,C,Item,M");
  expect(document.paths["/x"]).toEqual(to("pathItems", "Item"));
  expect(spec.components.mediaTypes.M).toEqual({
    itemSchema: ref("S"),
    examples: { e: to("examples", "E") },
    encoding: { f: { headers: { h: to("headers", "H") } } },
  });
  expect(spec.components.links.L).toEqual({ operationId: "S" });
  expect(spec.components.schemasLazy).toEqual({
    Unused: { items: ref("AlsoUnused") },
    AlsoUnused: { type: "integer" },
  });
  expect(spec.components.toDict()).toEqual(document.components);
  expect(Object.isFrozen(spec.components.schemas)).toBe(true);
  expect(spec.diagnostics()).toEqual([]);
});

it("reads a string as a component name wherever a schema is expected, and nowhere else", () => {
  const spec = makeSpec();
  const data = {
    enum: ["A"],
    const: "A",
    default: { items: "A" },
    examples: ["A"],
    "x-a": { schema: "A" },
    required: ["A"],
  };
  const holders = (a) => ({
    additionalProperties: a,
    prefixItems: [a],
    patternProperties: { a },
    $defs: { a },
    if: a,
    properties: { example: a, "x-a": a, $ref: a },
  });
  spec.components.schema("A", {}).schema("B", { ...data, ...holders("A"), not: "#/components/schemas/A" });
  expect(spec.components.schemas.B).toEqual({ ...data, ...holders(ref("A")), not: ref("A") });
});

it("publishes a lazy component that a $ref, a mapping or getRef refers to", () => {
  const spec = makeSpec();
  expect(spec.components.getRef("schema", "C")).toEqual(ref("C"));
  for (const name of "ABCD") spec.components.schema(name, { properties: { a: {} } }, { lazy: true });
  const schema = { ...ref("A/properties/a"), discriminator: { propertyName: "t", mapping: { b: "B" } } };
  expect(operationOf({ requestBody: json(schema) }, spec).requestBody).toEqual(json(schema));
  expect(Object.keys(spec.components.schemas)).toEqual(["A", "B", "C"]);
  expect(spec.components.getRef("schema", schema)).toBe(schema);
});

it("warns of a reference to an undefined name until the name is defined", () => {
  const spec = makeSpec();
  expect(operationOf({ requestBody: json("Pet") }, spec).requestBody).toEqual(json(ref("Pet")));
  expect(spec.diagnostics()).toMatchObject([
    {
      severity: "warning",
      code: "undefined-name",
      pointer: "/paths/~1x/post/requestBody/content/application~1json/schema",
    },
  ]);
  spec.path("/y", { operations: { get: { responses: { 200: z.int().meta({ id: "Pet" }) } } } });
  expect(spec.diagnostics()).toEqual([]);
});
