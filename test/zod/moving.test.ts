// Schemas written for zod-to-openapi and zod-openapi, beside what those tools make of them.
import { createRequire } from "node:module";
import { extendZodWithOpenApi, OpenApiGeneratorV31, zodToOpenAPIRegistry } from "@asteasolutions/zod-to-openapi";
import { afterAll, describe, expect, it } from "vitest";
import { z } from "zod";
import { createDocument } from "zod-openapi";
import { z as z3 } from "zod3";
import {
  codesOf,
  expectValid,
  json,
  located,
  makeSpec,
  operationOf,
  ref,
  roundTrip,
  VERSIONS,
  withPlugin,
} from "../support/specs.js";

/** Every name that is referred to, description and example, by where it stands. `allOf` is only a spelling. */
function prose(value, path = "", found = {}) {
  for (const [key, inner] of Object.entries(value)) {
    if (/^(?:\$ref|description|title|examples?)$/.test(key)) found[`${path}/${key}`] = inner;
    else if (typeof inner === "object" && inner)
      prose(inner, /^(?:\w+Of|\d)$/.test(key) ? path : `${path}/${key}`, found);
  }
  return found;
}

describe("zod-to-openapi", () => {
  // It patches Zod, so it gets a copy that the other tests do not use.
  const { z: patched } = createRequire(import.meta.url)("zod");
  extendZodWithOpenApi(patched);
  afterAll(() => delete patched.ZodType.prototype.openapi);
  const reading = (version) => withPlugin({ metadata: zodToOpenAPIRegistry }, version);

  const Id = patched.string().min(3).openapi("Id", { description: "An id", example: "abc" });
  const User = patched
    .object({
      id: Id,
      age: patched
        .number()
        .openapi({ examples: [7] })
        .optional(),
      bio: patched.string().describe("Bio"),
    })
    .openapi("User", { description: "A user" });
  const Team = patched
    .object({
      lead: User,
      deputy: User.optional(),
      coach: User.openapi({ description: "The coach" }),
      doctor: User.describe("The doctor"),
      spare: User.nullable(),
      all: patched.array(User).openapi({ title: "All" }),
      checked: User.refine(Boolean),
    })
    .openapi("Team");

  it("gives the same names, descriptions and examples", async () => {
    const { schemas, codes, document } = roundTrip(Team, reading());
    const theirs = new OpenApiGeneratorV31([{ type: "schema", schema: Team }]).generateComponents().components.schemas;
    expect(Object.keys(schemas).sort()).toEqual(["Id", "Team", "User"]);
    expect(prose(schemas)).toEqual(prose(theirs));
    expect(codes).toEqual(["refinement"]);
    await expectValid(document);
  });

  it("makes the registered schema the component, even if a copy with other metadata is used first", () => {
    const spec = reading();
    const { request, schemas } = roundTrip(
      User.openapi({ description: "Mine" }),
      spec.components.schema("User", User) && spec,
    );
    expect([request, schemas.User.description]).toEqual([{ ...ref("User"), description: "Mine" }, "A user"]);
  });

  it("reads param, and refers to a named schema behind a transform", () => {
    const id = Id.openapi({ param: { name: "id", in: "query", description: "Which", example: "x" } });
    expect(located("query", { id, n: Id.transform(Number) }, reading())).toMatchObject([
      { name: "id", description: "Which", example: "x", schema: ref("Id") },
      { name: "n", schema: ref("Id") },
    ]);
  });

  it("warns once if the metadata option is missing", () => {
    expect(roundTrip(Team).diagnostics.filter(({ severity }) => severity === "warning")).toMatchObject([
      { code: "unread-metadata", message: expect.stringContaining("metadata: zodToOpenAPIRegistry") },
    ]);
  });
});

describe("zod-openapi", () => {
  const Job = z
    .object({ id: z.string().meta({ description: "The id", example: "a" }) })
    .meta({ id: "Job", description: "A job" });
  const page = z.string().meta({ description: "A token", param: { id: "Page", example: "p" } });
  const left = z.int().meta({ header: { id: "Left", description: "Calls left" } });
  const operation = {
    requestBody: {
      id: "NewJob",
      description: "What to do",
      ...json(z.object({ job: Job.meta({ description: "Mine" }) })),
    },
    responses: {
      200: {
        id: "Started",
        description: "Started",
        headers: z.object({ left }),
        ...json(z.string().meta({ override: { description: "Over" } })),
      },
    },
  };

  it("gives the same names, descriptions and examples", async () => {
    const paths = { "/x": { post: { requestParams: { query: z.object({ page }) }, ...operation } } };
    const theirs = createDocument({ openapi: "3.1.0", info: { title: "T", version: "1" }, paths });
    const spec = makeSpec();
    operationOf({ parameters: [{ in: "query", schema: z.object({ page }) }], ...operation }, spec);
    // They repeat a parameter's description in its schema.
    delete theirs.components.parameters.Page.schema.description;
    expect(prose(spec.toDict())).toEqual(prose(theirs));
    expect(spec.diagnostics()).toEqual([]);
    await expectValid(spec.toDict());
  });

  it.each(VERSIONS)("writes one shared component for a parameter or response with an id in %s", async (version) => {
    const spec = makeSpec(version);
    const post = { parameters: [{ in: "query", schema: z.object({ page }) }], ...operation };
    const document = spec.path("/a", { operations: { post } }).path("/b", { operations: { post } }).toDict();
    const { parameters, responses } = document.components ?? document;
    expect([Object.keys(parameters), Object.keys(responses), spec.diagnostics()]).toEqual([["Page"], ["Started"], []]);
    await expectValid(document);
  });

  it("makes components of an example, a link and a callback that have an id, and applies override", async () => {
    const schema = z
      .string()
      .transform(Number)
      .meta({ override: { type: "number" } });
    const content = { "application/json": { schema, examples: { a: { id: "One", value: 1 } } } };
    const links = { next: { id: "Next", operationId: "a" } };
    const callbacks = { done: { id: "Done", "{$url}": {} } };
    const spec = makeSpec();
    const { requestBody } = operationOf(
      { operationId: "a", requestBody: { content }, responses: { 200: { content, links } }, callbacks },
      spec,
    );
    expect(requestBody.content["application/json"].schema).toEqual({ type: "number" });
    expect(spec.toDict().components).toEqual({
      examples: { One: { value: 1 } },
      links: { Next: { operationId: "a" } },
      callbacks: { Done: { "{$url}": {} } },
    });
    await expectValid(spec.toDict());
  });

  it("supports a parameter with its name and location in metadata, and unionOneOf", () => {
    const parameters = [z.int().meta({ param: { name: "n", in: "query" } })];
    expect(operationOf({ parameters }).parameters).toEqual([
      { name: "n", in: "query", required: true, schema: { type: "integer" } },
    ]);
    expect(Object.keys(roundTrip(z.union([z.string(), Job]).meta({ unionOneOf: true })).request)).toEqual(["oneOf"]);
  });

  it.each([
    ["outputId", { outputId: "Out" }],
    ["unusedIO", { unusedIO: "input" }],
    ["an override function", { override: () => expect.unreachable() }],
  ])("warns that %s is not supported", (_, meta) => {
    const spec = makeSpec();
    spec.components.schema("A", z.string().meta(meta));
    expect(codesOf(spec)).toEqual(["unread-metadata"]);
  });
});

describe("the metadata option", () => {
  const Boat = z.object({}).meta({ title: "Old", description: "A boat" });
  const expected = { Boat: { type: "object", properties: {}, title: "New", description: "A boat" } };
  const added = { id: "Boat", title: "New" };

  it.each([
    ["a registry", z.registry().add(Boat, added)],
    ["a function", (schema) => schema === Boat && added],
  ])("overrides .meta() when it is %s", (_, metadata) => {
    expect(roundTrip(z.object({ Boat }).and(z.object({})), withPlugin({ metadata })).schemas).toEqual(expected);
    expect(roundTrip(z3.string(), withPlugin({ metadata })).request).toEqual({ type: "string" });
  });

  it("throws if it is neither a registry nor a function", () => {
    expect(() => withPlugin({ metadata: {} })).toThrow("a Zod registry, or a function");
  });
});
