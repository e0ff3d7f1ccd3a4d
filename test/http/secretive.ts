// Random schemas, as source text, each with a value that has a marker wherever nothing may be sent.
import fc from "fast-check";

const SECRET = { code: "hidden(z.string())", value: "MARKER" };
const LEAVES = [SECRET, SECRET, { code: "z.number()", value: 1 }, { code: "z.boolean()", value: true }];

/** Every key is new, so that no member of a union may send what another hides. */
let keys = 0;

function objectOf(fields, end = "") {
  const entries = fields.map((field) => [`k${keys++}`, field]);
  const value = Object.fromEntries(entries.map(([key, field]) => [key, field.value]));
  const shape = entries.map(([key, field]) => `${key}: ${field.code}, `).join("");
  const code = `z.object({ ${shape}id${keys}: z.number() })${end}`;
  return { code, value: { ...value, [`id${keys++}`]: 1, ...(end === ".passthrough()" ? {} : { stripped: "MARKER" }) } };
}

const same = (make) => (inner) => ({ code: make(inner.code), value: inner.value });

const HOLDERS = [
  ...[
    ".optional()",
    ".nullable()",
    ".readonly()",
    ".refine(() => true)",
    ".refine(async () => true)",
    ".catch(null)",
  ].map((end) => same((code) => code + end)),
  same((code) => `z.lazy(((s) => () => s)(${code}))`),
  same((code) => `z.union([z.null(), ${code}])`),
  same((code) => `z.union([z.literal(0).transform(() => 5), ${code}])`),
  same((code) => `z.union([${code}, z.literal(0).transform(() => 5)])`),
  same((code) => `z.union([z.object({ only: z.null() }), z.union([${code}, z.null()])])`),
  same((code) => `z.any().pipe(${code})`),
  same((code) => `z.preprocess((v) => v, ${code})`),
  ({ code, value }) => ({ code: `z.array(${code}).min(1)`, value: [value, value] }),
  ({ code, value }) => ({ code: `z.tuple([z.number(), ${code}])`, value: [1, value] }),
  ({ code, value }) => ({ code: `z.tuple([z.number()]).rest(${code})`, value: [1, value] }),
  ({ code, value }) => ({ code: `z.record(z.string(), ${code})`, value: { any: value } }),
  ({ code, value }) => ({ code: `z.object({}).catchall(${code})`, value: { any: value } }),
  ({ code, value }) => ({ code: `z.object({ a: ${code} }).and(z.object({ a: z.any() }))`, value: { a: value } }),
  ({ code, value }) => ({ code: `z.object({}).passthrough().and(z.object({ a: ${code} }))`, value: { a: value } }),
  ({ code, value }) => ({
    code: `((v) => { const R = z.object({ v, n: z.lazy(() => R).optional() }); return R; })(${code})`,
    value: { v: value, n: { v: value, stripped: "MARKER" } },
  }),
];

/** Copies of a value, each with one number or boolean made wrong. */
function brokenCopies(value) {
  if (typeof value === "string") return [];
  if (typeof value !== "object") return ["wrong", undefined];
  return Object.keys(value).flatMap((key) =>
    brokenCopies(value[key]).map((part) =>
      Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: part }),
    ),
  );
}

export function secretive() {
  const { schema } = fc.letrec((tie) => {
    const inner = tie("schema");
    const fields = fc.array(inner, { minLength: 1, maxLength: 2 });
    const object = fc
      .tuple(fields, fc.constantFrom("", ".strict()", ".passthrough()"))
      .map((pair) => objectOf(...pair));
    const closed = fields.map((each) => objectOf(each));
    const tagged = ({ code }, tag) => `${code}.extend({ t: z.literal("${tag}") })`;
    return {
      schema: fc.oneof(
        { maxDepth: 4, depthSize: "medium" },
        fc.constantFrom(...LEAVES),
        object,
        { weight: 3, arbitrary: fc.tuple(inner, fc.constantFrom(...HOLDERS)).map(([each, hold]) => hold(each)) },
        fc.tuple(object, object, fc.boolean()).map(([a, b, isFirst]) => ({
          code: `z.union([${a.code}, ${b.code}])`,
          value: (isFirst ? a : b).value,
        })),
        fc.tuple(object, object).map(([a, b]) => ({
          code: `z.discriminatedUnion("t", [${tagged(a, "a")}, ${tagged(b, "b")}])`,
          value: { ...b.value, t: "b" },
        })),
        fc
          .tuple(closed, closed)
          .map(([a, b]) => ({ code: `${a.code}.and(${b.code})`, value: { ...a.value, ...b.value } })),
      ),
    };
  });
  return schema.map((inner) => {
    const { code, value } = objectOf([inner]);
    return { code, good: value, broken: brokenCopies(value).slice(0, 12) };
  });
}
