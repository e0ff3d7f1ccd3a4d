// Random schemas, as source text so that a failure can be pasted into a test, each with values that may fit it.
import fc from "fast-check";

const WORDS = ["", "a", "A", "ab", "abc", "Abc", "abcd", "b", "x-1", "a.b", "a\nb", "12", "true", "id_7", "é"];
const NUMBERS = [0, 1, -1, 2, 3, 6, 10, 0.5, -2.5, 2 ** 31, 2 ** 32];
const KEYS = ["a", "b", "c", "1", "x-1"];
const scalar = fc.constantFrom(...WORDS, ...NUMBERS, true, false, null);
const junk = fc.oneof(scalar, fc.constantFrom([], {}, [1], ["a"], { a: 1 }, { b: "a" }, [null], { a: null }));

const leaf = (code, values) => ({ code, values: fc.constantFrom(...values) });
const some = (...options) => fc.constantFrom(...options);
const chain = (base, methods, values) =>
  fc.array(some(...methods), { maxLength: 3 }).map((calls) => leaf(base + calls.join(""), values));

const FORMATS = {
  email: ["a@example.com", "a!b@example.com", "a@b"],
  uuid: ["9b1deb4d-3b7d-4bad-9bdd-2b0d7b3dcb6d", "9b1deb4d-3b7d-0bad-0bdd-2b0d7b3dcb6d"],
  url: ["https://example.com/a?b=1", "example.com"],
  datetime: ["2024-02-29T10:00:00Z", "2024-01-01T10:00:00.5+02:00", "2023-02-29T10:00:00Z"],
  date: ["2024-02-29", "2023-02-29", "1900-02-29", "2024-04-31"],
  time: ["10:30", "10:30:05.1", "24:00"],
  duration: ["P1D", "PT1.5S", "P", "P1W1D"],
  base64: ["", "YQ==", "YWI=", "YQ", "Y==="],
  base64url: ["YQ", "YQ==", "Y", "a-_b"],
  ulid: ["01ARZ3NDEKTSV4RRFFQ69G5FAV", "01arz3ndektsv4rrffq69g5fav", "01"],
  cuid2: ["abc1", "Abc"],
  // Not an astral one, whose length Zod 3 and JSON Schema count differently.
  emoji: ["☀", "☀a"],
};

function leavesOf(isZod3, changes) {
  // No lengths that contradict each other: some releases of Zod throw on those.
  const strings = [".min(1)", ".min(2)", ".max(3)", ".length(2)", '.startsWith("a")', '.endsWith(".b")'];
  const patterns = ["/^a/i", "/^a.b$/s", "/^b$/m", "/[\\w-.]{2}/", "/^[^a-c]+$/i", "/\\-1/", "/É/i", "/(a)\\1/i"];
  const numbers = [".int()", ".min(0)", ".gt(1)", ".max(6)", ".lt(3)", ".multipleOf(2)", ".multipleOf(0.5)"];
  const plain = ["z.boolean()", "z.null()", "z.any()", "z.unknown()", "z.never()", "z.undefined()", 'z.literal("a")'];
  const listed = ["z.literal(1)", "z.literal(null)", 'z.enum(["a", "b"])', "z.nativeEnum({ A: 1, B: 'ab' })"];
  const zod4 = ["z.int32()", "z.uint32()", 'z.literal(["a", 1, null])', 'z.templateLiteral(["id_", z.int()])'];
  return fc.oneof(
    chain(
      "z.string()",
      [
        ...strings,
        ...(changes ? [".trim()", ".toLowerCase()", ".toUpperCase()"] : []),
        '.includes("b", { position: 1 })',
        ...patterns.map((p) => `.regex(${p})`),
      ],
      changes ? [...WORDS, " a ", " ", "ß"] : WORDS,
    ),
    chain("z.number()", numbers, NUMBERS),
    some(...plain, ...listed, ...(isZod3 ? [] : zod4)).map((code) =>
      leaf(code, ["a", 1, null, true, "ab", "id_7", -1]),
    ),
    some(...Object.keys(FORMATS)).map((name) => leaf(`z.string().${name}()`, FORMATS[name])),
  );
}

const wrap = (inner, make) => ({ code: make(inner.code), values: inner.values });
const anyOf = (members) => fc.oneof(...members.map((member) => member.values));
const codes = (members) => members.map((member) => member.code).join(", ");
const mostly = (values) => fc.oneof({ weight: 6, arbitrary: values }, { weight: 1, arbitrary: junk });
const plainObject = (value) => ({ ...value });

function objectOf(fields, suffix, extra = {}) {
  const entries = Object.entries({ ...fields, ...extra });
  const shape = entries.map(([key, field]) => `"${key}": ${field.code}`).join(", ");
  const model = Object.fromEntries(entries.map(([key, field]) => [key, mostly(field.values)]));
  return {
    code: `z.object({ ${shape} })${suffix}`,
    values: fc.oneof(fc.record(model), fc.record({ z: scalar, ...model }, { requiredKeys: [] })).map(plainObject),
  };
}

const checksNothing = ({ code }) => /z\.(?:any|unknown)\(|\.transform\(/.test(code);
const describesObjects = ({ code }) => /z\.(?:object|array|tuple|\w*[rR]ecord)\(/.test(code);

/** A response refuses an unchecked member's object if it looks like another member's faulty value. See docs/responses.md. */
const mayBeInDoubt = (members) =>
  members.some((one) => checksNothing(one) && members.some((other) => other !== one && describesObjects(other)));

const fillsIn = ({ code }) => /\.(?:default|prefault|catch)\(/.test(code);
const checksAnyKey = ({ code }) => /[rR]ecord\(|\.catchall\(|\.strict\(/.test(code);
const sharesKey = (members) => KEYS.some((key) => members.every(({ code }) => code.includes(`"${key}":`)));

/** A response may refuse a value that one member of an intersection fills in and the other checks. See docs/responses.md. */
const mayContradict = ([left, right]) =>
  (fillsIn(left) && checksAnyKey(right)) ||
  (fillsIn(right) && checksAnyKey(left)) ||
  ([left, right].some(fillsIn) && sharesKey([left, right]));

/**
 * `has` says which of Zod's newer functions the release under test has. `changes` adds `.trim()`, `.catch()` and their
 * kin. `forResponses` leaves out the unions and intersections whose valid values a response may refuse.
 */
export function schemas(isZod3, has, changes = false, forResponses = false) {
  const leaves = () => leavesOf(isZod3, changes);
  const wrappers = [
    ...[".optional()", ".nullable()", ".nullish()", ".readonly()", '.describe("d")', ".refine((v) => v !== 1)"],
    ...[
      ".transform((v) => v ?? null)",
      '.default("a")',
      ".default(2)",
      ".default([])",
      ".default({})",
      ".default(null)",
    ],
    ...(isZod3 ? [] : [".nonoptional()", '.prefault("ab")']),
    ...(changes ? ['.catch("")', ".catch(null)"] : []),
    ...(has("exactOptional") ? [".exactOptional()"] : []),
  ];
  const keySchemas = ["z.string()", "z.string().min(2)", "z.string().regex(/^x-/)", 'z.enum(["a", "b"])', "z.number()"];
  const records = ["record", ...["partialRecord", "looseRecord"].filter(has)];
  const unions = ["union", ...["xor"].filter(has)];
  const suffix = some("", "", ".strict()", ".passthrough()", ".catchall(z.number())", ".partial()");

  return fc
    .letrec((tie) => {
      const inner = tie("schema");
      const fields = fc.dictionary(some(...KEYS), inner, { maxKeys: 3 });
      const object = fc.tuple(fields, suffix).map(([shape, end]) => objectOf(shape, end));
      const maybeNamed = (schema, isNamed) => (isNamed && !isZod3 ? wrap(schema, (code) => `named(${code})`) : schema);
      const record = fc.tuple(some(...records), some(...keySchemas), inner).map(([kind, key, value]) => ({
        code: `z.${kind}(${key}, ${value.code})`,
        values: fc.dictionary(some(...KEYS), mostly(value.values), { maxKeys: 3 }).map(plainObject),
      }));
      const membersOf = (member) =>
        fc.array(member, { minLength: 2, maxLength: 3 }).filter((members) => !forResponses || !mayBeInDoubt(members));
      const union = (member) =>
        fc.tuple(some(...unions), membersOf(member)).map(([kind, members]) => ({
          code: `z.${kind}([${codes(members)}])`,
          values: anyOf(members),
        }));
      const wrapped = (member) =>
        fc.tuple(member, some(...wrappers.slice(0, 6))).map(([schema, end]) => wrap(schema, (code) => code + end));
      // Not every schema is piped or intersected: Zod itself loses unknown-key issues in some such nests.
      const operand = fc
        .tuple(fc.oneof(object, object, record, union(object), leaves(), wrapped(object)), fc.boolean())
        .map((pair) => maybeNamed(...pair));
      const operands = fc.tuple(operand, operand).filter((pair) => !forResponses || !mayContradict(pair));
      const variant = (tag) =>
        fc
          .tuple(fields, some("", ".strict()"), some("", "", ".optional()", `.default("${tag}")`), fc.boolean())
          .map(([shape, end, tagEnd, isNamed]) =>
            maybeNamed(
              objectOf(shape, end, { t: leaf(`z.literal("${tag}")${tag === "p" ? tagEnd : ""}`, [tag]) }),
              isNamed,
            ),
          );
      return {
        schema: fc.oneof(
          { maxDepth: 3, depthSize: "medium" },
          leaves(),
          object,
          record,
          union(inner),
          union(object),
          fc.tuple(inner, some(...wrappers)).map(([schema, end]) => wrap(schema, (code) => code + end)),
          fc
            .tuple(leaves(), some(...wrappers), some(...wrappers))
            .map(([schema, a, b]) => wrap(schema, (code) => code + a + b)),
          inner.map((schema) => maybeNamed(schema, true)),
          inner.map((schema) => wrap(schema, (code) => `((s) => z.lazy(() => s))(${code})`)),
          fc.tuple(inner, some("", ".min(1)", ".max(1)")).map(([item, end]) => ({
            code: `z.array(${item.code})${end}`,
            values: fc.array(mostly(item.values), { maxLength: 2 }),
          })),
          fc.tuple(fc.array(inner, { maxLength: 3 }), some("", ".rest(z.number())")).map(([items, end]) => ({
            code: `z.tuple([${codes(items)}])${end}`,
            values: fc
              .tuple(fc.tuple(...items.map((item) => mostly(item.values)), scalar), fc.nat(2))
              .map(([values, cut]) => values.slice(0, values.length - cut)),
          })),
          operands.map(([left, right]) => ({
            code: `z.intersection(${left.code}, ${right.code})`,
            values: fc.oneof(
              anyOf([left, right]),
              fc.tuple(left.values, right.values).map(([a, b]) => ({ ...a, ...b })),
            ),
          })),
          fc.tuple(inner, fc.oneof(leaves(), object)).map(([first, second]) => ({
            code: `${first.code}.pipe(${second.code})`,
            values: anyOf([first, second]),
          })),
          fc.tuple(variant("p"), variant("q")).map((members) => ({
            code: `z.discriminatedUnion("t", [${codes(members)}])`,
            values: anyOf(members),
          })),
          inner.map((schema) => ({
            code: `(() => { const R = z.object({ v: ${schema.code}, n: z.lazy(() => R).optional() }); return R; })()`,
            values: fc.tuple(mostly(schema.values), mostly(schema.values)).map(([a, b]) => ({ v: a, n: { v: b } })),
          })),
        ),
      };
    })
    .schema.chain(({ code, values }) =>
      fc.record({ code: fc.constant(code), values: fc.array(mostly(values), { minLength: 25, maxLength: 25 }) }),
    );
}
