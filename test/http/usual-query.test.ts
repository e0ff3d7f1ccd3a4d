import fc from "fast-check";
import Fastify from "fastify";
import { expect, it } from "vitest";
import { z } from "zod";
import { route } from "zod-apispec/fastify";

const named = (schema, param) => schema.meta({ param });
const FIELDS = [
  ...[z.int(), z.number(), z.boolean(), z.string(), z.bigint(), z.date(), z.any(), z.literal([1, "x", null])],
  ...[z.union([z.int(), z.string()]), z.array(z.int()), z.array(z.string()), z.array(z.array(z.int()))],
  ...[z.tuple([z.int(), z.string()]), z.union([z.int(), z.array(z.int())]), z.array(z.object({ b: z.int() }))],
  ...[z.object({ b: z.int() }), z.int().meta({ readOnly: true }), z.array(z.int()).meta({ type: "string" })],
  ...[{ explode: false }, { style: "pipeDelimited" }, { name: "b" }].map((param) => named(z.array(z.int()), param)),
  named(z.object({ b: z.int() }), { style: "form" }),
  named(z.int(), { content: { "application/json": {} } }),
];
const NAMES = ["a", "a", "a", "b", "b", "a[]", "a[b]", "%61", "__proto__", ""];
const VALUES = [
  ...["1", "007", "-2", "1.5", "1e3", "12345678901", "1x", "x", "", "true", "1,2", "1|2", "a+b", "%31", "%2B", "%zz"],
  ...["[1,2]", '{"b":1}', "2020-01-01", "=", "?"],
];

const pair = fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom("=", "=", "=", ""), fc.constantFrom(...VALUES));
const queries = fc.array(fc.array(pair, { maxLength: 3 }), { minLength: 20, maxLength: 20 });

it("reads the same values from a query on the fast path and on the general path", async () => {
  const field = fc.constantFrom(...FIELDS);
  const property = fc.asyncProperty(field, field, queries, async (a, b, all) => {
    // The catch lets the test see what was read even where Zod would refuse it.
    const query = z.object({ a: a.optional(), b: b.optional() }).catch(({ value }) => ({ refused: { ...value } }));
    let read = null;
    const app = Fastify().get("/", route({ query }), async (request) => {
      read = request.query;
      return "";
    });
    const answer = async (text) => {
      read = null;
      return [(await app.inject(`/?${text}`)).body, read];
    };
    for (const pairs of all) {
      const text = pairs.map((parts) => parts.join("")).join("&");
      // A name that is not declared is passed over, but only by the full reading.
      expect(await answer(text), text).toEqual(await answer(`other=1&${text}`));
    }
  });
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 40), seed: Number(process.env.SEED ?? 1) });
});
