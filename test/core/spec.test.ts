import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { APISpec, buildReference, deepUpdate } from "zod-apispec";
import { deepFreeze, expectValid, json, makeSpec, ref, schemasOf, VERSIONS } from "../support/specs.js";

const ok = { responses: { 200: { description: "OK" } } };

it.each([
  ["2.0", 2, 0, "2.0"],
  ["3.0", 3, 0, "3.0.0"],
  ["3.1", 3, 1, "3.1.0"],
  ["3.2.1", 3, 2, "3.2.1"],
])("reads the version %s", (given, major, minor, text) => {
  const spec = makeSpec(given);
  expect(spec.openapiVersion).toMatchObject({ major, minor });
  expect(Object.values(spec.toDict())[0]).toBe(text);
  expect(`${spec.components.openapiVersion}`).toBe(text);
});

it("puts the keys in the conventional order", () => {
  const spec = makeSpec("3.1.0", { "x-a": 1, security: [], servers: [{ url: "/" }] });
  spec.webhook("w").tag({ name: "t" }).components.schema("A");
  expect(Object.keys(spec.toDict()).join()).toBe("openapi,info,servers,security,tags,paths,webhooks,components,x-a");
  expect(JSON.parse(JSON.stringify(spec))).toEqual(spec.toDict());
});

it("lets top-level options override calls, and merges their tags with the added tags", () => {
  const options = {
    info: { title: "Other" },
    tags: [{ name: "a" }],
    components: { schemas: { A: { type: "integer" } } },
  };
  const spec = makeSpec("3.1.0", options).tag({ name: "b" }).tag({ name: "a", description: "First" });
  spec.components.schema("A", { type: "string", title: "Kept" });
  expect(spec.toDict()).toMatchObject({
    info: { title: "Other", version: "1" },
    tags: [{ name: "a", description: "First" }, { name: "b" }],
    components: { schemas: { A: { type: "integer", title: "Kept" } } },
  });
});

it("supports query and additionalOperations in 3.2, and merges them across calls", async () => {
  const spec = makeSpec("3.2.0");
  spec.path({
    path: "/x",
    operations: { query: ok, additionalOperations: { PURGE: { responses: { 200: z.int() } } } },
  });
  spec.path("/x", { operations: { additionalOperations: { LINK: ok } }, servers: [{ url: "/" }], "x-a": 1 });
  const item = spec.toDict().paths["/x"];
  expect(Object.keys(item).sort()).toEqual(["additionalOperations", "query", "servers", "x-a"]);
  expect(item.additionalOperations).toEqual({
    PURGE: { responses: { 200: { description: "OK", ...json({ type: "integer" }) } } },
    LINK: ok,
  });
  await expectValid(spec.toDict());
});

describe.each(VERSIONS)("in %s, a spec", (version) => {
  const Pet = z.object({ name: z.string().default("Rex"), tags: z.array(z.enum(["a", "b"])) });

  it("accepts deeply frozen inputs", () => {
    const Frozen = deepFreeze(z.object({ id: z.int().describe("Id") }));
    const spec = makeSpec(version, deepFreeze({ info: { contact: { name: "Desk" } } }));
    spec.components.schema("Pet", deepFreeze({ required: ["id"] }), deepFreeze({ schema: Frozen }));
    const get = { parameters: [{ in: "path", schema: Frozen }], responses: { 200: Frozen } };
    spec.path("/{id}", deepFreeze({ operations: { get } })).tag(deepFreeze({ name: "t" }));
    expect(spec.toDict().paths["/{id}"].get.parameters).toMatchObject([{ name: "id", description: "Id" }]);
  });

  it("copies its inputs, and shares no object within or between its results", () => {
    const shared = { type: "string", enum: ["a"] };
    const spec = makeSpec(version);
    spec.components.schema("Two", { properties: { a: shared, b: shared } });
    spec.path("/x", { operations: { post: { requestBody: Pet, responses: { 200: Pet, 201: Pet } } } });
    const before = JSON.stringify(spec);
    shared.enum.push("b");
    const seen = new Set();
    const visit = (value) => {
      if (typeof value !== "object" || value === null) return;
      expect(seen.has(value)).toBe(false);
      seen.add(value);
      for (const inner of Object.values(value)) visit(inner);
    };
    visit([spec.toDict(), spec.toDict(), spec.components.toDict()]);
    for (const node of seen) node.length = 0;
    expect(JSON.stringify(spec)).toBe(before);
  });

  it("shares no component with another spec", () => {
    const first = makeSpec(version);
    first.components.schema("Pet", Pet);
    const second = makeSpec(version).path("/x", { operations: { get: { responses: { 200: Pet } } } });
    expect(schemasOf(second.toDict())).toEqual({});
  });

  it.each(["constructor", "__proto__", "toString"])("treats %s as an ordinary name", (name) => {
    const spec = makeSpec(version);
    spec.components.schema(name, { properties: { [name]: name }, example: { [name]: 1 } });
    spec.components.schema("Z", { properties: { [name]: { title: "t" } } }, { schema: z.object({ [name]: z.int() }) });
    spec.path(`/${name}`, {
      operations: { get: { parameters: [{ in: "query", schema: z.object({ [name]: z.int() }) }] } },
    });
    const text = JSON.stringify(spec);
    expect(text).toContain(
      `"${name}":{"properties":{"${name}":${JSON.stringify(ref(name, version))}},"example":{"${name}":1}}`,
    );
    expect(text).toContain(`"properties":{"${name}":{"type":"integer","title":"t"}}`);
    expect(text).toContain(`{"name":"${name}","in":"query"`);
    expect(spec.toYaml()).toContain(`${name}: 1`);
    expect(spec.diagnostics()).toEqual([]);
  });
});

it("writes dates and URLs as strings, and bigints as numbers", () => {
  const spec = makeSpec();
  spec.components.example("E", { value: [new Date(0), new URL("https://example.com"), 5n, { gone: undefined }] });
  expect(spec.components.examples.E.value).toStrictEqual(["1970-01-01T00:00:00.000Z", "https://example.com/", 5, {}]);
});

describe("warnings", () => {
  it("are printed once with console.warn, and infos are never printed", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const spec = makeSpec("3.1.0", { onWarning: undefined });
    spec.path("/a~b", { operations: { get: { responses: { 200: z.email(), 404: "Gone" } } } });
    spec.toDict();
    spec.toYaml();
    expect(spec.diagnostics().map(({ severity }) => severity)).toEqual(["info", "warning"]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining("[undefined-name] at /paths/~1a~0b/get/responses/404")]]);
    warn.mockRestore();
  });

  it("name a path-level parameter that a second call drops", () => {
    const call = (spec, ...names) => spec.path("/x", { parameters: names.map((name) => ({ name, in: "query" })) });
    expect(call(call(makeSpec(), "a", "b"), "b").diagnostics()).toMatchObject([
      { code: "replaced-parameter", message: expect.stringContaining('"a"') },
    ]);
  });

  it("name an option that no plugin reads, and a status range in 2.0", () => {
    const spec = makeSpec("2.0").path("/x", { docstring: "", operations: { get: { responses: { "4XX": z.int() } } } });
    expect(spec.diagnostics().map(({ code }) => code)).toEqual(["unread-option", "status-range"]);
  });
});

it("buildReference escapes a name, and deepUpdate merges without changing its arguments", () => {
  expect(buildReference("securityScheme", 2, "a/b c")).toEqual({ $ref: "#/securityDefinitions/a~1b%20c" });
  expect(() => buildReference("header", 2, "H")).toThrow("3.0 or later");
  const [original, update] = deepFreeze([
    { a: { b: 1, c: [1] }, d: {} },
    JSON.parse('{"a":{"c":[2]},"__proto__":{"x":1}}'),
  ]);
  const merged = deepUpdate(original, update);
  expect(JSON.stringify(merged)).toBe('{"a":{"b":1,"c":[2]},"d":{},"__proto__":{"x":1}}');
  expect(merged.d).not.toBe(original.d);
  expect(new APISpec({ title: "T", version: "1", openapiVersion: "3.1" }).title).toBe("T");
});
