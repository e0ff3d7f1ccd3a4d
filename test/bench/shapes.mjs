// Inputs that are large in one way each. Each function makes its input, and returns the work to be timed.
import * as z from "zod";
import { APISpec, dictToYaml, ZodPlugin } from "../../dist/index.js";
import { validateSpec } from "../../dist/validate.js";
import { TOOLS } from "./tools.mjs";
import { workload } from "./workload.mjs";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const nested = (count, first, next) => times(count, String).reduce(next, first);

const specWith = (schema) =>
  new APISpec({ title: "T", version: "1", openapiVersion: "3.1.0", plugins: [new ZodPlugin()], onWarning() {} }).path(
    "/x",
    { operations: { post: { requestBody: { schema }, responses: { 200: { schema } } } } },
  );
const bothSides = (schema) => () => specWith(schema).toDict();

/** Measuring the text makes V8 join its pieces, as writing it to a file would. */
const asYaml = (write) => () => Buffer.byteLength(write());
const doubling = (levels) => nested(levels, z.int(), (a) => z.object({ a, b: a }));
const dataAsYaml = (data) => asYaml(() => dictToYaml(data));

function byName(count, make) {
  const result = {};
  for (let index = 0; index < count; index++) {
    const [name, value] = make(index);
    result[name] = value;
  }
  return result;
}

const validating =
  (fields, openapi = "3.0.3") =>
  () =>
    validateSpec({ openapi, info: { title: "T", version: "1" }, paths: {}, ...fields });
const withSchemas = (schemas, version) => validating({ components: { schemas } }, version);
const wrongSchemas = (count) => byName(count, (index) => [`S${index}`, { type: "strng" }]);
const wrongOperation = (index) => [
  `/a${index}`,
  { get: { parameters: [{ name: "a", in: "qery", schema: {} }], responses: { 200: { description: "OK" } } } },
];

const prepare = await TOOLS["zod-apispec"]();

export const GROWTH = {
  resources: { from: 1000, make: (size) => prepare(workload(z, size)) },
  "resources, toYaml()": { from: 1000, make: (size) => asYaml(prepare(workload(z, size))().toYaml) },
  "faults, validateSpec": { from: 5000, make: (size) => validating({ paths: byName(size, wrongOperation) }) },
  "fields of one object": {
    from: 10_000,
    make: (size) =>
      bothSides(z.object(Object.fromEntries(times(size, (index) => [`f${index}`, z.string().max(index)])))),
  },
  "enum values": { from: 10_000, make: (size) => bothSides(z.enum(times(size, (index) => `v${index}`))) },
  "union members": {
    from: 2000,
    make: (size) =>
      bothSides(
        z.discriminatedUnion(
          "t",
          times(size, (index) => z.object({ t: z.literal(`t${index}`) }).meta({ id: `M${index}` })),
        ),
      ),
  },
  "colliding names": {
    from: 2000,
    make: (size) => bothSides(z.tuple(times(size, (index) => z.object({ n: z.literal(index) }).meta({ id: "Same" })))),
  },
  "colliding names in a chain": {
    from: 2000,
    make: (size) => bothSides(nested(size, z.int(), (next) => z.object({ next }).meta({ id: "Same" }))),
  },
};

const endless = () => z.object({ next: z.lazy(endless) });
const endlessNamed = () =>
  z.object({ a: z.string().min(1), b: z.int(), next: z.lazy(endlessNamed) }).meta({ id: "Node" });
const endlessGetter = () =>
  z
    .object({
      get next() {
        return endlessGetter();
      },
    })
    .meta({ id: "Node" });
const loading = (text) => () => APISpec.fromYaml(text);

export const LIMITS = {
  "chain of 10,000 named schemas": () =>
    bothSides(nested(10_000, z.int().default(1), (next, id) => z.object({ next }).meta({ id: `N${id}` }))),
  "unnamed nesting, 100 deep": () => bothSides(nested(100, z.int(), (next) => z.object({ next }))),
  "Zod nesting, 10,000 deep": () => bothSides(nested(10_000, z.int(), (next) => z.object({ next }))),
  "hand-written nesting, 10,000 deep": () => bothSides(nested(10_000, {}, (items) => ({ items }))),
  "endless z.lazy factory": () => bothSides(endless()),
  "endless z.lazy factory, named": () => bothSides(endlessNamed()),
  "endless getter, named": () => bothSides(endlessGetter()),
  "40 doubling levels, Zod": () => bothSides(doubling(40)),
  "40 doubling levels, hand-written": () => bothSides(nested(40, {}, (a) => ({ properties: { a, b: a } }))),
  "toYaml(), 15 doubling levels": () => asYaml(() => specWith(doubling(15)).toYaml()),
  "toYaml(), 18 doubling levels": () => asYaml(() => specWith(doubling(18)).toYaml()),
  "toYaml(), 4 million items 700 deep": () => dataAsYaml(nested(700, times(4e6, Number), (a) => ({ a }))),
  "toYaml(), a text of 40 MB": () => dataAsYaml(["word ".repeat(8e6)]),
  "50,000 faults in 3.0 schemas": () => withSchemas(wrongSchemas(50_000)),
  "50,000 faults in 3.1 schemas": () => withSchemas(wrongSchemas(50_000), "3.1.0"),
  "50,000 faults in operations": () => validating({ paths: byName(50_000, wrongOperation) }, "3.1.0"),
  "50,000 dangling references": () => withSchemas(byName(50_000, (index) => [`S${index}`, { $ref: `#/${index}` }])),
  "YAML alias bomb": () =>
    loading(times(40, (n) => `a${n}: &a${n} ${n ? `{ a: *a${n - 1}, b: *a${n - 1} }` : "{}"}`).join("\n")),
  "YAML of 100 MB": () => loading("#".repeat(1e8)),
};
