import { expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { ZodPlugin } from "zod-apispec";
import { z as zod3 } from "zod3";
import { makeSpec, roundTrip } from "../support/specs.js";

const render = (plugin, schema) => roundTrip(schema, makeSpec("3.1.0", { plugins: [plugin] }));
const mapping = (key) => new ZodPlugin().mapToOpenAPIType(key, "string", "mapped");

it.each([
  ['"int" to z.int()', "int", z.int()],
  ['"int" to z.number().int()', "int", z.number().int().min(0)],
  ['"int" in Zod Mini', "int", mini.int()],
  ['"int" in Zod 3', "int", zod3.number().int()],
  ['"integer" to z.int()', "integer", z.int()],
  ['"integer" to z.uint32()', "integer", z.uint32()],
  ['"iso.datetime"', "iso.datetime", z.iso.datetime()],
  ['"templateLiteral"', "templateLiteral", z.templateLiteral(["a", z.int()])],
  ['"nativeEnum"', "nativeEnum", zod3.nativeEnum({ A: 1 })],
  ["Number", Number, z.number()],
  ["Boolean", Boolean, zod3.boolean()],
  ["File", File, z.file()],
])("applies the key %s", (_, key, schema) => {
  const { response, codes } = render(mapping(key), schema);
  expect(response).toMatchObject({ type: "string", format: "mapped" });
  expect(codes).not.toContain("unused-mapping");
});

it('keeps the bounds of an "int", and leaves other numbers alone', () => {
  const plugin = new ZodPlugin().mapToOpenAPIType("int", "integer", "int64");
  const { properties } = render(plugin, z.object({ a: z.int().min(1), b: z.int32(), c: z.number() })).response;
  expect(Object.values(properties)).toEqual([
    { type: "integer", format: "int64", minimum: 1 },
    { type: "integer", format: "int32" },
    { type: "number" },
  ]);
});

it.each([
  ["a misspelled name", "itn", "Check the name"],
  ["one of Zod's functions", z.int, 'a name such as "int"'],
  ['"date" where the schema is z.date()', "date", "the class Date"],
])("reports %s, which matches no schema", (_, key, cure) => {
  const { diagnostics } = render(mapping(key), z.object({ a: z.int(), b: z.coerce.date() }));
  expect(diagnostics).toMatchObject([
    { severity: "info", code: "unused-mapping", message: expect.stringContaining(cure) },
  ]);
});
