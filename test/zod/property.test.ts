import fc from "fast-check";
import { expect, it } from "vitest";
import { z as zod4 } from "zod";
import { z as zod3 } from "zod3";
import { VERSIONS } from "../support/specs.js";
import { compareVerdicts } from "../support/verdicts.js";
import { schemas } from "./arbitraries.js";

// For a long run: RUNS=20000 SEED=2 npx vitest run test/zod/property --testTimeout 0
const numRuns = Number(process.env.RUNS ?? 150);
const seed = Number(process.env.SEED ?? 1);

let names = 0;
const named = (schema) => schema.meta({ id: `S${names++}` });

it.each([
  ["Zod 4", zod4],
  ["Zod 3", zod3],
])("the document of a random %s schema agrees with the schema, or reports the difference", async (_, z) => {
  const seen = { good: 0, exact: 0 };
  const arbitrary = schemas(z === zod3, (name) => name in z);
  const property = fc.asyncProperty(arbitrary, async ({ code, values }) => {
    const schema = new Function("z", "named", `return ${code}`)(z, named);
    for (const version of VERSIONS) {
      const { admitted, good, diagnostics, request } = await compareVerdicts(schema, values, version);
      // Only what is said of the request, or of a component, excuses the request.
      const losses = diagnostics.filter(
        ({ code, pointer }) =>
          !/^(?:unnamed-recursion|no-discriminator)$/.test(code) && !pointer.includes("/responses/"),
      );
      if (losses.length === 0) expect(admitted, `${version} ${JSON.stringify(request)}`).toEqual([]);
      seen.good += good;
      seen.exact += Number(losses.length === 0);
    }
  });
  await fc.assert(property, { numRuns, seed, endOnFailure: true });
  // The property says little unless many values parse and many documents claim to be exact.
  expect(seen.good).toBeGreaterThan(numRuns * 10);
  expect(seen.exact).toBeGreaterThan(numRuns);
});
