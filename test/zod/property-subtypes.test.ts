import fc from "fast-check";
import { expect, it } from "vitest";
import { z as zod4 } from "zod";
import { z as zod3 } from "zod3";
import { makeSpec, VERSIONS } from "../support/specs.js";
import { compareVerdicts } from "../support/verdicts.js";
import { schemas } from "./arbitraries.js";

// For a long run: RUNS=5000 SEED=2 npx vitest run test/zod/property-subtypes --testTimeout 0
const numRuns = Number(process.env.RUNS ?? 40);
const seed = Number(process.env.SEED ?? 1);

const some = (...options) => fc.constantFrom(...options);

let names = 0;
const named = (schema) => schema.meta({ id: `S${names++}` });

/** Schemas of one type with values at their edges. Two random schemas are seldom related, but two of these are. */
const RELATED = [
  {
    codes: ["", ".min(1)", ".min(2)", ".max(1)", ".length(2)", ".regex(/^a/)", ".nullable()"]
      .map((end) => `z.string()${end}`)
      .concat('z.literal("a")', 'z.enum(["a", "ab"])', 'z.enum(["", "b"])'),
    values: ["", "a", "b", "ab", "abc", null],
  },
  {
    codes: [
      "",
      ".int()",
      ".min(0)",
      ".gt(0)",
      ".max(4)",
      ".lt(4)",
      ".min(1).max(3)",
      ".multipleOf(2)",
      ".multipleOf(4)",
    ]
      .map((end) => `z.number()${end}`)
      .concat("z.literal(0)", "z.literal(4)", "z.literal(0.5)"),
    values: [-2, 0, 0.5, 1, 2, 4, 8],
  },
  {
    codes: ["", ".strict()", ".partial()", ".catchall(z.string())", ".extend({ y: z.string() })"]
      .map((end) => `z.object({ x: z.number() })${end}`)
      .concat("z.object({})", "z.object({}).strict()", "z.record(z.string(), z.number())"),
    values: [{}, { x: 1 }, { x: "a" }, { x: 1, y: "a" }, { x: 1, y: 2 }],
  },
  {
    codes: ["", ".min(1)", ".max(1)"]
      .map((end) => `z.array(z.number())${end}`)
      .concat("z.array(z.unknown())", "z.tuple([z.number()])", "z.tuple([z.string()]).rest(z.number())"),
    values: [[], [1], ["a"], [1, 2], ["a", 1]],
  },
];

/**
 * A random parent `Pet`, its subtypes `Dog` and `Cat`, and `Puppy`, which extends `Dog`. A subtype may keep, wrap,
 * replace or omit the fields `a` and `b`, so it may be narrower or wider than its parent.
 */
function families(anySchema) {
  const threeOf = (one) => fc.tuple(one, one, one);
  const related = some(...RELATED).chain(({ codes, values }) =>
    threeOf(some(...codes).map((code) => ({ code, values }))),
  );
  const others = some("", "", "", "", "", "", ".strict()", ".passthrough()", ".catchall(z.number())");
  const changes = [
    ...["", "", ".required()", ".partial({ a: true })", ".omit({ b: true })", '.extend({ b: B.default("a") })'],
    ...["A", "B", "C", "C", "C", "C", "A.nullable()"].map((field) => `.extend({ a: ${field} })`),
    ...[".extend({ c: C })", ".extend({ c: C })"],
  ];
  const change = fc.tuple(some(...changes), others).map((parts) => parts.join(""));
  const inParent = some("A", "A", "A", "A.optional()", "A.nullable()", "z.union([A, B])", "z.union([C, A])");
  return fc
    .record({
      parts: fc.oneof(related, related, threeOf(anySchema)),
      parent: fc.tuple(some("z.string()", 'z.enum(["dog", "cat", "puppy"])'), inParent, others),
      children: fc.tuple(change, change, some("", 't: z.literal("puppy")', "c: A"), others),
      fields: some({}, { discriminator: "t" }, { discriminator: "t" }),
      target: some("Dog", "Dog", "Puppy", "union"),
    })
    .chain(({ parts, parent: [tag, a, end], children: [dog, cat, puppy, puppyEnd], fields, target }) => {
      const code = `const [A, B, C] = [${parts.map((part) => part.code)}];
        const Pet = z.object({ t: ${tag}, a: ${a}, b: B.optional() })${end};
        const Dog = Pet.extend({ t: z.literal("dog") })${dog};
        const Cat = Pet.extend({ t: z.literal("cat") })${cat};
        return { Pet, Dog, Cat, Puppy: Dog.extend({ ${puppy} })${puppyEnd} };`;
      const part = some(...parts.flatMap(({ values }) => values));
      const needed = { t: some("dog", "dog", "dog", "cat", "puppy"), a: part };
      const value = fc.oneof(
        fc.record(needed),
        fc.record({ ...needed, b: part, c: part, z: some(1, "a") }, { requiredKeys: ["t"] }),
      );
      const values = fc.array(value, { minLength: 80, maxLength: 80 });
      return values.map((all) => ({ code, fields, target, values: all.map((each) => ({ ...each })) }));
    });
}

it.each([
  ["Zod 4", zod4],
  ["Zod 3", zod3],
])("the document of random %s subtypes accepts all that Zod accepts, and reports where it is looser", async (_, z) => {
  const seen = { good: 0, inherited: 0, flat: 0 };
  const arbitrary = families(schemas(z === zod3, (name) => name in z));
  const property = fc.asyncProperty(arbitrary, async ({ code, values, fields, target }) => {
    const { Pet, Dog, Cat, Puppy } = new Function("z", "named", code)(z, named);
    const schema = { Dog, Puppy, union: z.discriminatedUnion("t", [Dog, Cat]) }[target];
    for (const version of VERSIONS) {
      const spec = makeSpec(version);
      spec.components
        .schema("Puppy", Puppy, { extends: Dog })
        .schema("Pet", fields, { schema: Pet })
        .schema("Dog", Dog, { extends: "Pet" })
        .schema("Cat", Cat, { extends: "Pet", lazy: true });
      const {
        admitted,
        good,
        diagnostics,
        schemas: written,
      } = await compareVerdicts(schema, values, version, { spec });
      const isExact = diagnostics.every(({ code }) =>
        /^(?:unnamed-recursion|flat-subtype|no-discriminator)$/.test(code),
      );
      if (isExact) expect(admitted, `${version} ${JSON.stringify(written)}`).toEqual([]);
      seen.good += good;
      seen[written.Dog.allOf ? "inherited" : "flat"]++;
    }
  });
  await fc.assert(property, { numRuns, seed, endOnFailure: true });
  // The property says little unless many values parse, and both ways to write a subtype are met.
  expect(seen.good).toBeGreaterThan(numRuns * 10);
  expect(Math.min(seen.inherited, seen.flat)).toBeGreaterThan(numRuns / 2);
});
