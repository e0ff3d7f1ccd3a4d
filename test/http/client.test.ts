// Closes the loop: Swagger UI's own client makes each request from the served document, for random schemas and values.
import fc from "fast-check";
import SwaggerClient from "swagger-client";
import { expect, it } from "vitest";
import { z } from "zod";
import { expectDocumented } from "./documented.js";
import { listen, SERVERS } from "./servers.js";

// For a long run: RUNS=2000 SEED=2 npx vitest run test/http/client --testTimeout 0
const numRuns = Number(process.env.RUNS ?? 20);
const seed = Number(process.env.SEED ?? 1);

const { serveAs, origin } = listen();

const textOf = (characters) => fc.string({ unit: fc.constantFrom(...characters), minLength: 1, maxLength: 6 });

// The client escapes nothing in a header, and not every delimiter in a cookie. It sends a form's "1.0" as 1.
const TEXTS = {
  path: textOf("a1 ,;=&%+/?#[]é😀"),
  query: textOf('a1 ,.;=&%+/?#[]{}"é😀'),
  header: textOf("a1.;%+/[]"),
  cookie: textOf("a1 .;+/é"),
  form: textOf("ab ,.;=&%+/?#é😀"),
};

/** Each gives `[schema, value]`. */
const pair = (schema, values) => values.map((value) => [schema, value]);

const scalarKinds = (text) =>
  fc.constantFrom(
    [z.string(), text],
    [z.int(), fc.maxSafeInteger()],
    [z.number(), fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0)],
    [z.boolean(), fc.boolean()],
    [z.enum(["1", "true", "red"]), fc.constantFrom("1", "true", "red")],
    [z.literal([7, "x"]), fc.constantFrom(7, "x")],
    [z.union([z.int(), z.enum(["all"])]), fc.oneof(fc.integer(), fc.constant("all"))],
  );

const scalar = (text) => scalarKinds(text).chain(([schema, values]) => pair(schema, values));
const list = (text) =>
  scalarKinds(text).chain(([item, values]) => pair(z.array(item), fc.array(values, { minLength: 1, maxLength: 3 })));
// Express's extended parser takes a form's numeric key for an index, and drops it.
const record = (text) =>
  scalarKinds(text).chain(([item, values]) =>
    pair(
      z.record(z.string(), item),
      fc.dictionary(textOf(text === TEXTS.form ? "ab" : "ab1"), values, {
        minKeys: 1,
        maxKeys: 2,
        noNullPrototype: true,
      }),
    ),
  );
const object = (field) => fc.tuple(field, field).map(([[a, x], [b, y]]) => [z.object({ x: a, y: b }), { x, y }]);
const styled = (fields, ...params) =>
  fc.tuple(fields, fc.constantFrom(...params)).map(([[schema, value], param]) => [schema.meta({ param }), value]);
const flat = (text) => fc.oneof(scalar(text), list(text), object(scalar(text)), record(text));

const FIELDS = {
  path: fc.oneof(
    flat(TEXTS.path),
    styled(flat(TEXTS.path), { explode: true }, { style: "matrix" }, { style: "matrix", explode: true }),
  ),
  query: fc.oneof(
    flat(TEXTS.query),
    object(fc.oneof(scalar(TEXTS.query), list(TEXTS.query))),
    styled(flat(TEXTS.query), { explode: false }),
    styled(list(textOf("a1,&é")), { style: "pipeDelimited" }, { style: "spaceDelimited" }),
    styled(object(flat(TEXTS.query)), { content: { "application/json": {} } }),
  ),
  header: fc.oneof(flat(TEXTS.header), styled(object(scalar(TEXTS.header)), { explode: true })),
  cookie: flat(TEXTS.cookie),
};

const sometimesAbsent = (fields) =>
  fc
    .tuple(fields, fc.constantFrom("required", "sent", "absent"))
    .map(([[schema, value], mode]) => [
      mode === "required" ? schema : schema.optional(),
      mode === "absent" ? undefined : value,
    ]);

function objectOf(fields) {
  const entries = Object.entries(fields);
  const part = (index) => Object.fromEntries(entries.map(([name, field]) => [name, field[index]]));
  return {
    schema: z.object(part(0)),
    value: part(1),
    [fc.toStringMethod]: () => JSON.stringify([z.toJSONSchema(z.object(part(0))).properties, part(1)]),
  };
}

const groupOf = (fields, ...names) => fc.record(Object.fromEntries(names.map((name) => [name, fields]))).map(objectOf);

const requests = fc.record({
  version: fc.constantFrom("3.0.3", "3.1.0", "3.2.0"),
  type: fc.constantFrom("application/json", "application/x-www-form-urlencoded", "multipart/form-data"),
  params: groupOf(FIELDS.path, "p1", "p2"),
  query: groupOf(sometimesAbsent(FIELDS.query), "q1", "q2", "q3"),
  headers: groupOf(sometimesAbsent(FIELDS.header), "h1", "h2"),
  // The client sends only the last of several cookies.
  cookies: groupOf(sometimesAbsent(FIELDS.cookie), "c1"),
  body: groupOf(flat(TEXTS.form), "b1", "b2"),
});

async function send(spec, parameters, requestBody) {
  const request = { spec: { ...spec, servers: [{ url: origin() }] }, operationId: "try", parameters, requestBody };
  const { status, headers, body } = await SwaggerClient.execute(request).catch(
    (error) => error.response ?? Promise.reject(error),
  );
  return { status, type: [headers["content-type"]].join().split(";")[0], body };
}

it.each(SERVERS)(
  "%s passes the handler the values that a generated request was built from, and responds as documented",
  async (server) => {
    const property = fc.asyncProperty(requests, async ({ version, type, ...parts }) => {
      const { body, ...located } = parts;
      const part = (key, from) => Object.fromEntries(Object.entries(from).map(([name, each]) => [name, each[key]]));
      const echo = z.object(part("schema", parts));
      const call = await serveAs(version, server, {
        path: "/x/:p1/:p2",
        operationId: "try",
        ...part("schema", located),
        body: { content: { [type]: body.schema } },
        responses: { 200: echo },
        answer: (valid) => ({ status: 200, body: valid }),
      });
      const document = (await call("/docs/openapi.json")).body;
      const operation = document.paths["/x/{p1}/{p2}"].post;
      const parameters = Object.assign({}, ...Object.values(part("value", located)));

      const answer = await send(document, parameters, body.value);
      expect(answer).toEqual({ status: 200, type: "application/json", body: part("value", parts) });
      expectDocumented(answer, operation, document);

      const refused = await send(document, parameters, { b1: body.value.b1 });
      expect(refused.body.errors).toMatchObject([{ in: "body", pointer: "/b2" }]);
      expectDocumented(refused, operation, document);
    });
    await fc.assert(property, { numRuns, endOnFailure: true, seed: seed + SERVERS.indexOf(server) });
  },
);
