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
  ({ code, value }) => ({ code: `z.array(${code}.nullable())`, value: [...Array(6).fill(null), value] }),
  ({ code, value }) => ({
    code: `${"z.array(".repeat(5)}${code}${")".repeat(5)}`,
    value: [[[[[value]]]]],
  }),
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
  if (typeof value === "string" || value === null) return [];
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
        fc.tuple(closed, fc.boolean()).map(([{ code, value }, isFirst]) => ({
          code: isFirst ? `z.union([${code}, z.any()])` : `z.union([z.unknown(), ${code}])`,
          value,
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

const nulls = (count) => Array(count).fill(null);

/** Each puts a schema one level deeper, and its value behind `count` others that tell nothing. */
const LEVELS = [
  { code: (inner) => `z.object({ a: ${inner} })`, value: (inner) => ({ a: inner }) },
  { code: (inner) => `z.array(${inner}.nullable())`, value: (inner, count) => [...nulls(count), inner] },
  { code: (inner) => `z.tuple([z.number(), ${inner}])`, value: (inner) => [1, inner] },
  {
    code: (inner) => `z.tuple([z.null()]).rest(${inner}.nullable())`,
    value: (inner, count) => [...nulls(count + 1), inner],
  },
  {
    code: (inner) => `z.record(z.string(), ${inner}.nullable())`,
    value: (inner, count) => ({ ...nulls(count), last: inner }),
  },
  { code: (inner) => `z.object({}).catchall(${inner})`, value: (inner) => ({ other: inner }) },
  {
    code: (inner) => `z.object({ a: ${inner} }).and(z.object({ b: z.number() }))`,
    value: (inner) => ({ a: inner, b: 1 }),
  },
  { code: (inner) => `z.union([z.number(), ${inner}])`, value: (inner) => inner },
  { code: (inner) => `z.lazy(((s) => () => s)(${inner}))`, value: (inner) => inner },
];

/** A way down of up to 8 levels, as two functions that put a schema and a value at its end. */
const nesting = () =>
  fc.array(fc.tuple(fc.constantFrom(...LEVELS), fc.nat(40)), { maxLength: 8, size: "max" }).map((levels) => ({
    schemaAround: (code) => levels.reduce((inner, [level]) => level.code(inner), code),
    valueAround: (value) => levels.reduce((inner, [level, count]) => level.value(inner, count), value),
  }));

const SHORT = "z.object({ id: z.number() })";
const LONG = "z.object({ id: z.number(), email: z.string().optional() })";

const inEitherOrder = (members, isReversed) => `z.union([${isReversed ? members.toReversed() : members}])`;

/** Unions of two members that differ in one field, far from the top. */
export const nearTwins = () =>
  fc.tuple(nesting(), fc.boolean()).map(([{ schemaAround, valueAround }, isReversed]) => ({
    code: inEitherOrder([SHORT, LONG].map(schemaAround), isReversed),
    value: valueAround({ id: 1, email: "e", hash: "MARKER" }),
    sent: valueAround({ id: 1, email: "e" }),
  }));

/** Unions of two members that are alike down to some level, below which one of them is `z.any()`. */
export const besideAnything = () =>
  fc.tuple(nesting(), nesting(), fc.boolean()).map(([shared, own, isReversed]) => {
    const valueAround = (value) => shared.valueAround(own.valueAround(value));
    return {
      code: inEitherOrder([own.schemaAround(SHORT), "z.any()"].map(shared.schemaAround), isReversed),
      good: valueAround({ id: 1, hash: "MARKER" }),
      broken: valueAround({ id: "wrong", hash: "MARKER" }),
    };
  });
