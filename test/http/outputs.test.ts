// What a response may hold: all that its schema can give, and nothing that the document hides.
import fc from "fast-check";
import { Hono } from "hono";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { ZodPlugin } from "zod-apispec";
import { HonoPlugin, route } from "zod-apispec/hono";
import { z as z3 } from "zod3";
import { parse, validatorFor } from "../support/judges.js";
import { makeSpec, schemasOf } from "../support/specs.js";
import { schemas } from "../zod/arbitraries.js";
import { besideAnything, nearTwins, secretive } from "./secretive.js";

// For a long run: RUNS=20000 SEED=2 npx vitest run test/http/outputs --testTimeout 0
const settings = { numRuns: Number(process.env.RUNS ?? 150), seed: Number(process.env.SEED ?? 1), endOnFailure: true };

/** Gives a function that answers with a body, and tells what the client got and whether that fits the document. */
function answering(schema) {
  let body = null;
  const app = new Hono().onError((error, c) => c.text(error.message, 500));
  app.get(
    "/",
    route({ responses: { 200: schema } }, () => ({ status: 200, body })),
  );
  const document = makeSpec("3.1.0", { plugins: [new HonoPlugin(app), new ZodPlugin()] }).toDict();
  const documented = document.paths["/"].get.responses[200].content["application/json"].schema;
  const validate = validatorFor(documented, schemasOf(document), "3.1.0");
  return async (given) => {
    body = given;
    const response = await app.request("/");
    const text = await response.text();
    return { status: response.status, text, isDocumented: response.ok && validate(JSON.parse(text)) };
  };
}

const secret = z.string().meta({ writeOnly: true });
const User = z.object({ name: z.string(), password: secret });
const user = { name: "a", password: "SECRET" };
const inField = (schema, value, sent) => [z.object({ a: schema }), { a: value }, sent === undefined ? {} : { a: sent }];
const Bytes = z.codec(z.base64(), z.instanceof(Uint8Array), {
  decode: (text) => Buffer.from(text, "base64"),
  encode: (bytes) => Buffer.from(bytes).toString("base64"),
});
class Model {
  _row = { ...user, hash: "SECRET" };
  get name() {
    return this._row.name;
  }
  toJSON() {
    return { name: this.name, password: this._row.password };
  }
}

/** As an ObjectId is. */
const id = new (class Id {
  toJSON = () => "abc";
})();
const Five = z.literal(0).transform(() => 5);
const Named = z.object({ name: z.string() });

const SENT = {
  "a member of a union inside one with a transform": inField(Five.or(Five.or(Named)), user, { name: "a" }),
  "a member of the second of two such unions": inField(
    z.union([Five.or(z.object({ n: z.int() })), Five.or(Named)]),
    user,
    { name: "a" },
  ),
  "writeOnly in a union inside one with a transform": inField(Five.or(Five.or(secret)), "SECRET"),
  "an id beside its populated form": inField(z.union([Named.partial(), z.string()]), id, "abc"),
  "an id and a date under a refinement": inField(
    z.object({ id: z.string(), at: z.iso.datetime() }).refine(({ id, at }) => id.length === 3 && at.endsWith("Z")),
    { id, at: new Date(0) },
    { id: "abc", at: "1970-01-01T00:00:00.000Z" },
  ),
  "a stripped key under a refinement": inField(
    Named.refine((each) => Object.keys(each).length === 1),
    user,
    { name: "a" },
  ),
  "the member behind one whose refinement fails, with its writeOnly field left out": inField(
    User.refine(({ name }) => name !== "a").or(z.object({})),
    { name: "a" },
    {},
  ),
  "a default that the record beside it never saw": inField(
    z.object({ page: z.int().default(1) }).and(z.record(z.string(), z.string())),
    { page: 1, q: "a" },
    { page: 1, q: "a" },
  ),
  "a default that the first step of its pipe would refuse": inField(
    z.string().min(2).pipe(z.string()).default("a"),
    "a",
    "a",
  ),
  "a hole before a tuple's default": inField(
    z.tuple([z.int().optional(), z.int().default(2)]),
    [undefined, 2],
    [null, 2],
  ),
  "writeOnly in a union with null": inField(z.union([secret, z.null()]), "SECRET"),
  "null in place of writeOnly": inField(z.union([secret, z.null()]), null),
  "writeOnly beside another member": inField(z.array(z.union([secret, z.int()])).min(2), ["SECRET", 1], [1]),
  "writeOnly items": inField(z.array(secret).min(1), ["SECRET"], []),
  "writeOnly values": inField(z.record(z.enum(["k"]), secret), { k: "SECRET" }, {}),
  "writeOnly in a tuple": inField(z.tuple([z.int(), secret]), [1, "SECRET"]),
  "writeOnly at a pipe's end": inField(z.string().pipe(secret), "SECRET"),
  "writeOnly before a transform": inField(
    User.transform((each) => ({ ...each })),
    user,
    { name: "a" },
  ),
  "writeOnly before a pipe": inField(User.pipe(User.extend({ password: z.string() })), user, { name: "a" }),
  "writeOnly in a default": inField(User.default({ password: "SECRET" }).or(z.object({})), user, { name: "a" }),
  "writeOnly below an intersection": [
    z.object({ user: User }).and(z.object({ user: z.looseObject({}) })),
    { user },
    { user: { name: "a" } },
  ],
  "writeOnly that another member requires": inField(User.and(z.object({ password: z.string() })), user, { name: "a" }),
  "writeOnly beside an open member": inField(z.union([z.looseObject({}), User]), user, { name: "a" }),
  "writeOnly in an invalid object beside an open member": inField(
    User.or(z.looseObject({})),
    { ...user, name: 1 },
    { name: 1 },
  ),
  "a writeOnly tag": [
    z.discriminatedUnion(
      "is",
      ["a", "b"].map((is) => z.object({ is: z.literal(is).meta({ writeOnly: true }) })),
    ),
    { is: "b" },
    {},
  ],
  "a model under a loose object": inField(User.loose(), new Model(), { name: "a" }),
  "a model under a catchall": inField(
    z.object({}).catchall(z.string()),
    { toJSON: () => ({ b: "b" }), c: "SECRET" },
    { b: "b" },
  ),
  "a model under a record": inField(z.record(z.string(), z.any()), { toJSON: () => ({ b: 1 }), c: "SECRET" }, { b: 1 }),
  "a date beside an object": inField(z.object({}).or(z.date()), new Date(0), "1970-01-01T00:00:00.000Z"),
  "a default outside the checks": inField(z.string().min(1).default(""), "", ""),
  "a default that lacks fields": inField(z.object({ n: z.int().default(1) }).default({}), {}, {}),
  "no key for an exact optional under a catch": inField(z.int().exactOptional().catch(0), undefined),
  "a caught value": inField(z.int().min(1).catch(0), 0, 0),
  "a check before a trim": inField(z.string().min(1).trim(), "", ""),
  "a check before a trim in Zod 3": [z3.string().min(1).trim(), "", ""],
  "a pattern before a change of case": inField(
    z
      .string()
      .regex(/^[A-Z]+$/)
      .toLowerCase(),
    "abc",
    "abc",
  ),
  "a length before a change of case": inField(z.string().max(1).toUpperCase(), "SS", "SS"),
  "a bound with a when": inField(z.number().min(10, { when: ({ value }) => value !== 0 }), 0, 0),
  "a length with a when": inField(z.string().min(2, { when: ({ value }) => value !== "" }), "", ""),
  "a refinement with a when": inField(
    z.int().refine(() => false, { when: () => false }),
    1,
    1,
  ),
  "a record in an intersection": inField(
    z.object({ id: z.int() }).and(z.record(z.string().regex(/^x-/), z.string())),
    { id: 7, "x-a": "b" },
    { id: 7, "x-a": "b" },
  ),
  "a member behind one whose async refinement fails": inField(
    z
      .int()
      .refine(async () => false)
      .or(z.number()),
    1,
    1,
  ),
  "writeOnly in a union before a transform": inField(
    z.object({ p: secret.or(z.int()) }).transform((each) => each),
    { p: "SECRET" },
    {},
  ),
  "a transform that its tag names": inField(
    z.discriminatedUnion("t", [
      User.extend({ t: z.literal("a") }),
      z
        .object({ t: z.literal("b") })
        .transform((each) => each)
        .meta({ type: "object" }),
    ]),
    { t: "b", n: 1 },
    { t: "b", n: 1 },
  ),
  "a transform's list of numbers": inField(z.array(z.string()).or(z.string().transform(() => [1])), [1], [1]),
  "a fraction after an overwrite": inField(
    z.int().overwrite((n) => n / 100),
    0.5,
    0.5,
  ),
  "a codec of bytes as the whole body": [Bytes, Buffer.from("hi"), "aGk="],
};

it.each(Object.keys(SENT))("sends a body that matches the document for %s", async (name) => {
  const [schema, body, sent] = SENT[name];
  expect(await answering(schema)(body)).toEqual({ status: 200, text: JSON.stringify(sent), isDocumented: true });
});

const misfit = { ...user, name: null };
const REFUSED = {
  "an invalid object in a union inside one with a transform": [Five.or(Five.or(Named).optional()), misfit],
  "an invalid tuple that may hold a secret, beside a transform": [
    Five.or(z.tuple([z.int(), Five.or(secret)])),
    ["wrong", "SECRET"],
  ],
  "what fails a refinement beside a writeOnly field": [User.refine(({ name }) => name !== "a"), user],
  "another value than the default, for the record beside it": [
    z.object({ page: z.int().default(1) }).and(z.record(z.string(), z.string())),
    { page: 2 },
  ],
  "an invalid object beside a transform": [User.or(z.literal("").transform(() => undefined)), misfit],
  "a list of invalid objects beside a transform": [z.array(User).or(z.string().transform(Number)), [misfit]],
  "a single object in place of a list beside a transform": [z.array(User).or(z.string().transform(Number)), user],
  "an invalid object beside a field's transform": [
    z.union([User, z.string().transform(Number)].map((data) => z.object({ data }))),
    { data: misfit },
  ],
  "a short secret beside a transform": [
    z.object({ a: secret.min(9).or(z.literal("").transform(Number)) }),
    { a: "SECRET" },
  ],
  "a record of invalid objects beside z.any()": [z.record(z.string(), User).or(z.any()), { a: misfit }],
  "an invalid object beside z.any()": [User.or(z.any()), misfit],
  "an invalid object under a catch() that returns its input": [User.catch(({ value }) => value), misfit],
  "a body that is writeOnly": [secret, "SECRET"],
  "a promise for an object": [User.partial(), Promise.resolve(user)],
  ...Object.fromEntries(
    [z.set(z.int()), z.map(z.int(), z.int()), z.nan(), z.symbol(), z.success(z.int())].map((schema) => [
      `an object for z.${schema.def.type}()`,
      [z.object({ a: schema }), { a: user }],
    ]),
  ),
  "another value than the default": [z.string().min(9).default(""), "SECRET"],
  "another value than the caught one": [z.int().catch(0), "SECRET"],
  "a long text before a trim": [z.string().max(3).trim(), "SECRET"],
  "no email before a change of case": [z.email().toLowerCase(), "secret"],
  "a pattern that a change of case keeps": [
    z
      .string()
      .regex(/^[a-zA-Z_]+$/)
      .toLowerCase(),
    "1",
  ],
  "a bound whose when holds": [z.number().min(10, { when: ({ value }) => value !== 0 }), 1],
};

it.each(Object.keys(REFUSED))("responds with 500, and leaks no value, for %s", async (name) => {
  const [schema, body] = REFUSED[name];
  expect(await answering(schema)(body)).toMatchObject({
    status: 500,
    text: expect.stringMatching(/^The 200 response does not fit(?!.*SECRET)/),
  });
});

describe.each([
  ["Zod 4", z],
  ["Zod 3", z3],
])("a random schema of %s", (_, zod) => {
  let names = 0;
  const scope = {
    z: zod,
    named: (schema) => schema.meta({ id: `S${names++}` }),
    // Zod 3 has no `.meta()`, and this is where zod-to-openapi keeps it.
    hidden: (schema) =>
      schema.meta?.({ writeOnly: true }) ??
      new schema.constructor({ ...schema._def, openapi: { metadata: { writeOnly: true } } }),
  };
  const build = (code) => new Function(...Object.keys(scope), `return ${code}`)(...Object.values(scope));
  const has = (name) => name in zod;

  it("sends any output of parse(), and the response matches the document", async () => {
    let sent = 0;
    const property = fc.asyncProperty(schemas(zod === z3, has, true, true), async ({ code, values }) => {
      const schema = build(`z.object({ it: ${code} })`);
      const answer = answering(schema);
      for (const value of values) {
        const result = await parse(schema, { it: value });
        if (result.issues) continue;
        const given = await answer(result.value);
        sent++;
        expect(given, JSON.stringify(result.value)).toMatchObject({ status: 200, isDocumented: true });
      }
    });
    await fc.assert(property, settings);
    expect(sent).toBeGreaterThan(settings.numRuns * 3);
  });

  it("never sends a secret value, whether or not the rest of the body is valid", async () => {
    const seen = { 200: 0, 500: 0, markers: 0 };
    const property = fc.asyncProperty(secretive(), async ({ code, good, broken }) => {
      const answer = answering(build(code));
      expect(await answer(good)).toMatchObject({ status: 200, isDocumented: true });
      seen.markers += Number(JSON.stringify(good).includes("MARKER"));
      for (const body of [good, ...broken]) {
        const { status, text } = await answer(body);
        expect(text, JSON.stringify(body)).not.toContain("MARKER");
        seen[status]++;
      }
    });
    await fc.assert(property, settings);
    for (const count of Object.values(seen)) expect(count).toBeGreaterThan(settings.numRuns / 2);
  });

  it("keeps a field that only a later union member declares, wherever in the value it is", async () => {
    const property = fc.asyncProperty(nearTwins(), async ({ code, value, sent }) => {
      const { status, text } = await answering(build(code))(value);
      expect([status, JSON.parse(text)]).toEqual([200, sent]);
    });
    await fc.assert(property, { ...settings, numRuns: Math.ceil(settings.numRuns / 3) });
  });

  it("never sends an invalid value through a z.any() member, wherever in the value it is", async () => {
    const property = fc.asyncProperty(besideAnything(), async ({ code, good, broken }) => {
      const answer = answering(build(code));
      expect(await answer(good)).toMatchObject({ status: 200, text: expect.not.stringContaining("MARKER") });
      expect(await answer(broken)).toMatchObject({ status: 500, text: expect.not.stringContaining("MARKER") });
    });
    await fc.assert(property, { ...settings, numRuns: Math.ceil(settings.numRuns / 3) });
  });

  it("accepts, rejects and parses a large request exactly as Zod does", async () => {
    const property = fc.asyncProperty(schemas(zod === z3, has, true), async ({ code, values }) => {
      const item = build(code);
      const verdicts = await Promise.all(values.map((value) => parse(item, value)));
      const good = values.filter((_, at) => !verdicts[at].issues);
      let received = null;
      const app = new Hono().post("/", route({ body: zod.array(item) }), (c) => {
        received = c.req.valid("json");
        return c.body(null, 204);
      });
      for (const some of [good, values].filter(({ length }) => length > 0)) {
        const body = JSON.stringify(Array.from({ length: 520 }, (_, at) => some[at % some.length]));
        const expected = await parse(zod.array(item), JSON.parse(body));
        const { status } = await app.request("/", {
          method: "POST",
          body,
          headers: { "content-type": "application/json" },
        });
        expect(status).toBe(expected.issues ? 400 : 204);
        if (!expected.issues) expect(JSON.stringify(received)).toBe(JSON.stringify(expected.value));
      }
    });
    await fc.assert(property, { ...settings, numRuns: Math.ceil(settings.numRuns / 5) });
  });
});
