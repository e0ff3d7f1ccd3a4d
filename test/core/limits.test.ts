import { expect, it } from "vitest";
import { z } from "zod";
import { APISpecError } from "zod-apispec";
import { validateSpec } from "zod-apispec/validate";
import { z as z3 } from "zod3";
import { makeSpec, roundTrip, VERSIONS } from "../support/specs.js";

function repeat(count, first, next) {
  let value = first;
  for (let index = 0; index < count; index++) value = next(value, index);
  return value;
}

it.each([
  ["objects", (previous) => z.object({ previous }), 20_002],
  ["unions", (previous) => z.union([previous, z.int()]), 20_002],
  ["intersections", (previous) => previous.and(z.object({})), 20_002],
  ["lazies", (previous) => z.lazy(() => previous), 20_002],
])("follows a chain of 10,000 named %s to a difference at its end", (_, link, count) => {
  const end = z.object({ n: z.int().default(1) }).meta({ id: "End" });
  const chain = repeat(10_000, end, (previous, index) => link(previous).meta({ id: `N${index}` }));
  expect(Object.keys(roundTrip(z.object({ chain })).schemas)).toHaveLength(count);
});

it("follows a chain of 10,000 hand-written lazy components", () => {
  const spec = makeSpec();
  repeat(
    10_000,
    "N0",
    (name, index) => spec.components.schema(name, { items: `N${index + 1}` }, { lazy: true }) && `N${index + 1}`,
  );
  expect(Object.keys(roundTrip("N0", spec).schemas)).toHaveLength(10_000);
});

it.each(VERSIONS)("writes and validates inline schemas that are nested 100 deep in %s", async (version) => {
  const deep = repeat(100, z.int(), (inner) => z.object({ a: z.array(inner).describe("d").nullable().optional() }));
  const spec = makeSpec(version);
  roundTrip(deep, spec);
  expect(spec.toYaml().match(/maxItems|type: integer/g)).toHaveLength(2);
  await expect(validateSpec(spec)).resolves.toBe(true);
});

it("writes and validates a document at the depth limit", async () => {
  const spec = makeSpec();
  spec.components.schema(
    "Deep",
    repeat(740, z.int(), (inner) => z.array(inner)),
  );
  expect(spec.toYaml().match(/items/g)).toHaveLength(740);
  await expect(validateSpec(spec)).resolves.toBe(true);
});

const endless = () => z.object({ next: z.lazy(endless) });
const endlessNamed = () => z.object({ next: z.lazy(endlessNamed) }).meta({ id: "Node" });
const endlessBare = () => z.lazy(endlessBare);
const itself = z.lazy(() => z.union([itself, z.strictObject({})]));

it.each([
  ["deeply nested Zod objects", () => repeat(10_000, z.int(), (a) => z.object({ a })), "levels deep"],
  ["deeply nested Zod 3 arrays", () => repeat(10_000, z3.number(), (a) => z3.array(a)), "levels deep"],
  ["deeply nested wrappers", () => repeat(10_000, z.int(), (a) => a.nullable()), "levels deep"],
  ["deeply nested hand-written schemas", () => repeat(10_000, {}, (items) => ({ items })), "levels deep"],
  ["an endless z.lazy", endless, "make the schema once"],
  ["an endless named z.lazy", endlessNamed, "make the schema once"],
  ["a z.lazy of a z.lazy for ever", endlessBare, "make the schema once"],
  ["a schema that is its own member", () => itself.and(z.object({})), "contains itself"],
  [
    "a Zod schema that doubles in size at each level",
    () => repeat(40, z.int(), (a) => z.object({ a, b: a })),
    "Name the parts that repeat",
  ],
  [
    "a hand-written schema that doubles in size at each level",
    () => repeat(40, {}, (a) => ({ properties: { a, b: a } })),
    "Name the parts that repeat",
  ],
])("throws an error that names the place and the fix for %s", (_, make, message) => {
  const build = () =>
    makeSpec()
      .path("/x", { operations: { post: { requestBody: { schema: make() } } } })
      .toDict();
  expect(build).toThrow(
    expect.objectContaining({
      constructor: APISpecError,
      message: expect.stringMatching(new RegExp(`^(paths\\["/x"\\]|components.schemas.Node).*${message}`)),
    }),
  );
});
