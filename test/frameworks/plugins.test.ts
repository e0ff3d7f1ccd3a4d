// What the plugins have in common.
import { beforeAll, describe, expect, it } from "vitest";
import { z } from "zod";
import { APISpecError, ZodPlugin } from "zod-apispec";
import { validateSpec } from "zod-apispec/validate";
import * as z3 from "zod3";
import { deepFreeze, makeSpec, VERSIONS } from "../support/specs.js";
import { codesOf, diagnosticsOf, FRAMEWORKS, listed, makeApp, specWith } from "./apps.js";

const Pet = z.object({ name: z.string() }).meta({ id: "Pet" });
const byId = z.object({ id: z.int() });
const text = (name, more) => ({ name, in: "path", required: true, schema: { type: "string", ...more } });
const spelled = (name, spellings) => spellings[name] ?? spellings[name.split(".")[0]] ?? spellings.other;

async function read(name, addRoutes, version, options) {
  const made = makeApp(name, version, options);
  addRoutes(made);
  await made.ready();
  return made.spec;
}

function petRoutes({ add }) {
  add("get", "/pets", { operationId: "list", query: z.object({ tag: z.array(z.string()) }), responses: { 200: Pet } });
  add("put", "/pets/:id", deepFreeze({ summary: "Replace", tags: ["pets"] }));
  add("post", "/pets/:id/toys/:toy", { params: byId, body: Pet, responses: { 201: Pet } });
  add("get", "/secret", { hidden: true, responses: { 200: z.string().meta({ id: "Secret" }) } });
}

describe.each(VERSIONS)("the document in %s", (version) => {
  let first = null;
  beforeAll(async () => {
    first = await read(FRAMEWORKS[0], petRoutes, version);
  });

  it("is valid, and lists every route but the hidden one", async () => {
    await validateSpec(first);
    expect(listed(first)).toEqual(["get /pets", "put /pets/{id}", "post /pets/{id}/toys/{toy}"]);
    expect(first.toYaml()).not.toContain("Secret");
  });

  it.each(FRAMEWORKS)("is the same for %s, in either order of plugins", async (name) => {
    const spec = await read(name, petRoutes, version);
    const reordered = makeSpec(version, { plugins: spec.plugins.toReversed() });
    expect([spec.toYaml(), diagnosticsOf(spec)]).toEqual([first.toYaml(), []]);
    expect([reordered.toYaml(), diagnosticsOf(reordered)]).toEqual([first.toYaml(), []]);
  });
});

describe.each(FRAMEWORKS)("%s", (name) => {
  const optional = spelled(name, { "Express 5": "/pets{/:id}", other: "/pets/:id?" });

  it("takes each path parameter from params, from parameters, or as a string", async () => {
    const spec = await read(name, ({ add, spec }) => {
      spec.components.parameter("C", "path", { name: "c", schema: { type: "boolean" } });
      spec.path("/{a}/{b}/{c}/{d}/{e}/{f}", { parameters: [{ name: "e", in: "path", schema: z.int() }] });
      add("get", "/:a/:b/:c/:d/:e/:f", {
        params: z.object({ d: z.int().describe("D"), other: z.uuid().meta({ param: { name: "f" } }) }),
        parameters: ["C", { name: "b", in: "path", schema: z.number() }],
      });
    });
    expect(Object.values(spec.toDict().paths)[0].get.parameters).toEqual([
      text("a"),
      text("b", { type: "number" }),
      { $ref: "#/components/parameters/C" },
      { ...text("d", { type: "integer" }), description: "D" },
      text("f", { format: "uuid" }),
    ]);
    await validateSpec(spec);
  });

  it("gives an optional segment two paths with their own ids", async () => {
    const spec = await read(name, ({ add }) => {
      add("get", optional, { operationId: "get", params: z3.object({ id: z3.number().optional() }) });
      add("get", "/other", { operationId: "get2" });
    });
    const { paths } = spec.toDict();
    expect(Object.values(paths).map(({ get }) => [get.operationId, get.parameters])).toEqual([
      ["get", [text("id", { type: "number" })]],
      ["get3", undefined],
      ["get2", undefined],
    ]);
    expect(diagnosticsOf(spec)).toEqual([]);
  });

  it("warns of a field that the path lacks, and of an id that two routes have", async () => {
    const spec = await read(name, ({ add, spec }) => {
      spec.path("/mine", { operations: { get: { operationId: "a" } } });
      add("get", "/toys/:toyId", { params: byId, operationId: "a" });
      add("get", optional, { params: byId });
    });
    expect(diagnosticsOf(spec)).toMatchObject([
      { code: "params-mismatch", severity: "warning", pointer: "/paths/~1toys~1{toyId}/get" },
      { code: "params-mismatch", pointer: "/paths/~1pets/get", message: expect.stringContaining("optional") },
      { code: "duplicate-operation-id", pointer: "/paths/~1toys~1{toyId}/get" },
    ]);
    await validateSpec(spec);
  });

  it("merges the members of a union of params into each parameter, and reports it", async () => {
    const params = z.union([z.object({ id: z.int() }), z.object({ id: z.literal("me") })]);
    const spec = await read(name, ({ add }) => add("get", "/:tenant/:id", { params }));
    const { parameters } = spec.toDict().paths["/{tenant}/{id}"].get;
    expect(parameters).toMatchObject([text("tenant"), { name: "id", schema: { anyOf: [{ type: "integer" }, {}] } }]);
    expect(codesOf(spec)).toEqual(["parameter-group"]);
  });

  it("uses one parameter name when two routes name the same path differently", async () => {
    const spec = await read(name, ({ add }) => {
      add("get", "/pets/:id", { params: byId });
      add("put", "/pets/:petId", { params: z.object({ petId: z.number() }) });
    });
    expect(spec.toDict().paths["/pets/{id}"].put.parameters).toEqual([text("id", { type: "number" })]);
    expect(codesOf(spec)).toEqual(["renamed-parameter"]);
  });

  it("makes a wildcard a parameter, with an info", async () => {
    const path = spelled(name, { "Express 5": "/*wildcard", other: "/*" });
    const spec = await read(name, ({ add }) => add("get", path));
    expect(spec.toDict().paths["/{wildcard}"].get.parameters).toEqual([text("wildcard")]);
    expect(diagnosticsOf(spec)).toMatchObject([{ code: "wildcard", severity: "info" }]);
  });

  it("reports each route without route() once, unless the user documents it", async () => {
    const spec = await read(name, ({ plain, spec }) => {
      plain("get", optional);
      plain("all", "/any");
      plain("get", "/mine/:id");
      spec.path("/mine/{key}", { parameters: [text("key")], operations: { get: {} } });
    });
    expect(diagnosticsOf(spec).map(({ severity, code, message }) => `${severity} ${code} ${message}`)).toEqual([
      `info undocumented-route GET ${optional} has no route(), so it is left out.`,
      "info undocumented-route ALL /any has no route(), so it is left out.",
    ]);
  });

  it("lets spec.path override a discovered route", async () => {
    const spec = await read(name, ({ add, spec }) => {
      add("get", "/a", { summary: "Found" });
      add("put", "/a", { summary: "Found" });
      spec.path("/a", { operations: { get: { summary: "Given" } } });
    });
    expect(spec.toDict().paths["/a"]).toMatchObject({ get: { summary: "Given" }, put: { summary: "Found" } });
    expect(diagnosticsOf(spec)).toEqual([]);
  });

  it("lists the methods that each version has, and warns of the others", async () => {
    const { add, ready, plugin } = makeApp(name);
    add("all", "/any", { operationId: "any" });
    add("trace", "/a");
    add("purge", "/a");
    await ready();
    // One plugin serves all three.
    const [swagger, middle, newest] = ["2.0", "3.1.0", "3.2.0"].map((version) => specWith(plugin, version));
    const common = ["get", "put", "post", "delete", "options", "head", "patch"].map((method) => `${method} /any`);
    expect(listed(swagger)).toEqual(common);
    expect(codesOf(swagger)).toEqual(["unsupported-method", "unsupported-method"]);
    expect(listed(middle)).toEqual([...common, "trace /any", "trace /a"]);
    expect(listed(newest)).toEqual([...common, "trace /any", "query /any", "trace /a", "PURGE /a"]);
    expect(codesOf(newest)).toEqual([]);
    for (const spec of [swagger, middle, newest]) await validateSpec(spec);
  });

  it("renames its shared components when the user registers their names, before or after a render", async () => {
    const register = (spec) =>
      spec.components.schema("RequestProblem", z.int()).response("InvalidRequest", { description: "Mine" });
    const [before, after] = await Promise.all([0, 1].map(() => read(name, petRoutes)));
    register(before);
    expect(Object.keys(after.components.responses)).toEqual(["InvalidRequest", "UnsupportedMediaType"]);
    register(after);
    const { paths, components } = after.toDict();
    expect(paths["/pets"].get.responses[400].$ref).toBe("#/components/responses/InvalidRequest2");
    expect(JSON.stringify(components.responses.InvalidRequest2)).toContain("schemas/RequestProblem2");
    expect(components.schemas.RequestProblem).toEqual({ type: "integer" });
    expect(after.toYaml()).toBe(before.toYaml());
  });

  describe("view", () => {
    const done = { responses: { 204: { description: "Done" } } };

    it.each(VERSIONS)("takes every path and method from the app, in %s", async (version) => {
      const { plain, ready, plugin } = makeApp(name);
      const view = plain("get", optional);
      plain("post", "/toys", view);
      plain("delete", "/toys", view);
      view.doc = "Shows pets.\n---\nget: { operationId: show, responses: { 200: { description: Mine } } }";
      await ready();
      const [spec, other] = [specWith(plugin, version), makeSpec(version, { plugins: [new ZodPlugin(), plugin] })];
      for (const each of [spec, other]) {
        each.path({ view, operations: { get: { responses: { 200: { schema: Pet } } }, post: done } });
      }
      expect(listed(spec)).toEqual(["get /pets/{id}", "get /pets", "post /toys", "delete /toys"]);
      const { paths } = spec.toDict();
      expect(paths["/pets/{id}"].parameters).toMatchObject([{ name: "id", in: "path" }]);
      expect(paths["/pets"].get).toMatchObject({ operationId: "show2", responses: { 200: { description: "Mine" } } });
      expect([diagnosticsOf(spec), other.toYaml()]).toEqual([[], spec.toYaml()]);
      await validateSpec(spec);
    });

    it("reads a docstring that names no method, and keeps the user's parameters", async () => {
      const { plain, ready, spec } = makeApp(name);
      const view = Object.assign(plain("put", "/pets/:id"), { doc: "---\nsummary: Replace" });
      await ready();
      spec.path({ view, parameters: [{ in: "path", schema: byId }] });
      expect(spec.toDict().paths["/pets/{id}"]).toEqual({
        parameters: [text("id", { type: "integer" })],
        put: { summary: "Replace", responses: { default: expect.anything() } },
      });
    });

    it("warns of a method that the app lacks, throws for an unknown handler, and keeps nothing of a failed call", async () => {
      const { plain, ready, spec } = makeApp(name);
      const view = plain("all", "/any");
      const getter = plain("get", "/a");
      await ready();
      spec.path({ view, operations: { post: done } }).path({ view: getter, operations: { get: done, put: done } });
      expect(() => spec.path({ view, operations: { put: { parameters: 1 } } })).toThrow(APISpecError);
      expect(() => spec.path({ view: function stranger() {} })).toThrow(/"stranger".*very function/);
      expect(() => spec.path({ view: "/a" })).toThrow("must be the handler");
      expect(listed(spec)).toEqual(["post /any", "get /a", "put /a"]);
      expect(diagnosticsOf(spec)).toMatchObject([{ code: "unserved-method", pointer: "/paths/~1a/put" }]);
    });
  });
});

it("still warns of an option that no plugin reads", () => {
  expect(codesOf(makeApp("Hono").spec.path("/a", { veiw() {} }))).toEqual(["unread-option"]);
});

it.each(VERSIONS)("adds a constraint to a Zod string, named or not, and to nothing else, in %s", async (version) => {
  const word = z.string().min(2).describe("A word");
  const params = z.object({ a: word, b: z.int(), c: z.string().regex(/x/), d: z.string().meta({ id: "D" }), e: word });
  const spec = await read("Hono", ({ add }) => add("get", "/:a{a+}/:b{1+}/:c{c+}/:d{d+}/:e", { params }), version);
  const [a, b, c, d, e] = Object.values(spec.toDict().paths)[0].get.parameters;
  expect(a.description).toBe("A word");
  expect(a.schema ?? a).toMatchObject({ type: "string", minLength: 2, pattern: "^a+$" });
  expect(JSON.stringify([b, e])).not.toContain("pattern");
  expect(JSON.stringify(c)).toContain('"pattern":"x"');
  expect(JSON.stringify(d)).toContain('"pattern":"^d+$"');
  await validateSpec(spec);
});

describe.each(FRAMEWORKS.filter((name) => name !== "Fastify"))("%s, which tries its routes in order", (name) => {
  it("reads the app at each render", () => {
    const { add, spec } = makeApp(name);
    expect(listed(spec)).toEqual([]);
    add("get", "/a");
    expect(listed(spec)).toEqual(["get /a"]);
  });

  it("documents the route that responds, and warns of the route that it shadows", () => {
    const { add, plain, spec } = makeApp(name);
    add("get", "/a/:id", { summary: "First" });
    add("get", "/a/:other", { summary: "Second" });
    plain("get", "/b");
    add("get", "/b");
    plain("get", "/c", (...values) => values.at(-1)());
    add("get", "/c", { summary: "After a middleware" });
    add("all", "/c", { summary: "The other methods" });
    const { paths } = spec.toDict();
    expect(Object.keys(paths)).toEqual(["/a/{id}", "/c"]);
    expect([paths["/a/{id}"].get, paths["/c"].get, paths["/c"].put].map(({ summary }) => summary)).toEqual([
      "First",
      "After a middleware",
      "The other methods",
    ]);
    expect(diagnosticsOf(spec).map(({ code, message }) => `${code} ${message.split(" is ")[0]}`)).toEqual([
      "shadowed-route GET /a/:other",
      "shadowed-route GET /b",
    ]);
  });

  it("warns of a route that an earlier parameter or wildcard shadows", () => {
    const { add, plain, spec } = makeApp(name);
    for (const path of ["/pets/first", "/pets/:id", "/pets/mine", "/pets/mine/toys", "/pets/"]) add("get", path);
    add("put", "/pets/mine");
    plain("post", spelled(name, { "Express 5": "/*rest", other: "/*" }));
    add("post", "/pets/:id");
    const warnings = diagnosticsOf(spec).filter(({ severity }) => severity === "warning");
    expect(warnings.map(({ pointer }) => pointer)).toEqual(["/paths/~1pets~1mine/get", "/paths/~1pets~1{id}/post"]);
  });
});
