import fc from "fast-check";
import { expect, it } from "vitest";
import { z as zod4 } from "zod";
import { z as zod3 } from "zod3";
import { roundTrip, VERSIONS, withPlugin } from "../support/specs.js";
import { schemas } from "./arbitraries.js";

const numRuns = Number(process.env.RUNS ?? 60);
const seed = Number(process.env.SEED ?? 1);

const asJson = (value) => JSON.parse(JSON.stringify(value, (_, each) => (typeof each === "bigint" ? `${each}` : each)));

function parse(schema, value) {
  try {
    return schema.safeParse(value);
  } catch {
    return { success: false };
  }
}

it.each([
  ["Zod 4", zod4],
  ["Zod 3", zod3],
])("an example that a random %s schema accepts or outputs causes no warning, and splits no component", (_, z) => {
  const seen = { good: 0, warned: 0 };
  const property = fc.property(
    schemas(z === zod3, (name) => name in z, true),
    fc.constantFrom(...VERSIONS.slice(1)),
    ({ code, values }, version) => {
      const schema = z.object({ field: new Function("z", "named", `return ${code}`)(z, (each) => each) });
      const render = (examples) => {
        const metadata = (each) => (each === schema ? { id: "Sample", examples } : undefined);
        const { schemas: components, codes } = roundTrip(schema, withPlugin({ metadata }, version));
        return { names: Object.keys(components), isWarned: codes.includes("bad-example") };
      };
      const all = values.map((field) => asJson({ field }));
      const good = all.flatMap((value) => {
        const { success, data } = parse(schema, value);
        return success ? [value, asJson(data)] : [];
      });
      expect(render(good)).toEqual({ names: render(undefined).names, isWarned: false });
      seen.good += good.length;
      seen.warned += Number(render(all).isWarned);
    },
  );
  fc.assert(property, { numRuns, seed, endOnFailure: true });
  // The property says little unless many values parse, and many others are warned of.
  expect(seen.good).toBeGreaterThan(numRuns * 2);
  expect(seen.warned).toBeGreaterThan(numRuns / 2);
});
