// The document describes each server-sent event as a client reads it from the wire.
import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { sse } from "zod-apispec";
import { z as z3 } from "zod3";
import { validatorFor } from "../support/judges.js";
import { makeSpec, schemasOf } from "../support/specs.js";
import { listen } from "./servers.js";

const { serve } = listen();

function documentOf(schema) {
  const spec = makeSpec("3.2.0");
  const document = spec.path("/x", { operations: { get: { responses: { 200: sse(schema) } } } }).toDict();
  const { itemSchema } = document.paths["/x"].get.responses[200].content["text/event-stream"];
  return { itemSchema, validate: validatorFor(itemSchema, schemasOf(document), "3.2.0") };
}

async function readBack(schema, event) {
  const call = await serve("Hono", { responses: { 200: sse(schema) }, answer: { status: 200, body: [event] } });
  const lines = (await call("/x")).text.split("\n").filter(Boolean);
  return Object.fromEntries(lines.map((line) => line.split(": ")));
}

describe.each([
  ["Zod 4", z],
  ["Zod Mini", mini],
  ["Zod 3", z3],
])("%s", (_, zod) => {
  const [data, event] = [zod.string(), zod.literal("done")];
  const empty = { event: "done", data: "" };

  it.each([
    ["a null id", zod.object({ id: zod.nullable(zod.number()), data }), { id: null, data: "a" }, { data: "a" }],
    ["a null name", zod.object({ event: zod.nullable(event), data }), { event: null, data: "a" }, { data: "a" }],
    [
      "a null retry",
      zod.object({ retry: zod.nullable(zod.number()), data }),
      { retry: null, data: "a" },
      { data: "a" },
    ],
    [
      "an id that is null in a union",
      zod.object({ id: zod.union([data, zod.null()]), data }),
      { id: null, data: "a" },
      { data: "a" },
    ],
    ["null as data", zod.object({ data: zod.nullable(data) }), { data: null }, { data: "null" }],
    ["no data in a strict object", zod.strictObject({ event }), { event: "done" }, empty],
    ["data that is undefined", zod.object({ event, data: zod.undefined() }), { event: "done" }, empty],
    [
      "optional text that is absent",
      zod.object({ event, data: zod.optional(zod.enum(["a"])) }),
      { event: "done" },
      empty,
    ],
    [
      "a name and data from two members of an intersection",
      zod.intersection(zod.object({ event }), zod.object({ data: zod.optional(zod.enum(["a"])) })),
      { event: "done" },
      empty,
    ],
  ])("documents an event with %s as it is sent", async (_, schema, given, sent) => {
    expect(await readBack(schema, given)).toEqual(sent);
    expect(documentOf(schema).validate(sent)).toBe(true);
  });

  it("documents that optional JSON data may be an empty string", () => {
    const { itemSchema } = documentOf(zod.object({ event, data: zod.optional(zod.boolean()) }));
    expect(itemSchema.properties.data.anyOf).toEqual([
      { type: "string", contentMediaType: "application/json", contentSchema: { type: "boolean" } },
      { type: "string", const: "" },
    ]);
  });

  it("documents the values of a nullable event name without null", () => {
    const { validate } = documentOf(zod.object({ event: zod.nullable(event), data }));
    expect(["done", "other", null].map((name) => validate({ event: name, data: "a" }))).toEqual([true, false, false]);
  });
});

it("keeps the $ref of an event whose component already matches what is sent", () => {
  const Done = z.object({ event: z.literal("done") }).meta({ id: "Done" });
  expect(documentOf(Done).itemSchema).toEqual({ $ref: "#/components/schemas/Done" });
});
