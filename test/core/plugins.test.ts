import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { BasePlugin, DocstringPlugin, PluginMethodNotImplementedError, ZodPlugin } from "zod-apispec";
import { deepFreeze, json, makeSpec, operationOf, VERSIONS } from "../support/specs.js";

class Marker extends BasePlugin {
  constructor(mark) {
    super();
    this.mark = mark;
  }
  initSpec(spec) {
    this.major = spec.openapiVersion.major;
  }
  schemaHelper(name, definition, options) {
    return { title: `${definition.title ?? name}${this.mark}${options.extra}` };
  }
  parameterHelper(parameter) {
    return { description: `${parameter.name} in ${parameter.in}` };
  }
  responseHelper() {
    return { description: this.mark };
  }
  headerHelper(header) {
    header.description = this.mark;
  }
  pathHelper(path, operations, parameters, { route }) {
    operations.get ??= {};
    parameters.push({ name: this.mark, in: "query" });
    return `${path ?? route}/${this.mark}`;
  }
  operationHelper(path, operations) {
    operations.get.summary = path;
  }
  documentHelper(document) {
    document.info.title += this.mark;
  }
}

it("runs every hook in plugin order, on copies of the arguments", () => {
  const plugins = [new Marker("a"), new BasePlugin(), new Marker("b")];
  const spec = makeSpec("3.1.0", { plugins });
  spec.components
    .schema("S", deepFreeze({}), { extra: "!" })
    .parameter("p", "query")
    .response("R")
    .header("H", deepFreeze({}));
  spec.path(deepFreeze({ route: "/x", operations: { get: {} }, parameters: [] }));
  spec.toDict();
  expect(plugins[0].major).toBe(3);
  expect(spec.toDict()).toMatchObject({
    info: { title: "Tab" },
    paths: { "/x/a/b": { get: { summary: "/x/a/b" }, parameters: [{ name: "a" }, { name: "b" }] } },
    components: {
      schemas: { S: { title: "Sa!b!" } },
      parameters: { p: { description: "p in query" } },
      responses: { R: { description: "b" } },
      headers: { H: { description: "b" } },
    },
  });
});

it("skips a hook that throws PluginMethodNotImplementedError, and rethrows other errors", () => {
  const throwing = (error) => ({
    schemaHelper() {
      throw error;
    },
  });
  const spec = makeSpec("3.1.0", { plugins: [throwing(new PluginMethodNotImplementedError()), new Marker("a")] });
  expect(spec.components.schema("S", {}, { extra: "" }).schemas.S).toEqual({ title: "Sa" });
  const broken = makeSpec("3.1.0", { plugins: [throwing(new RangeError("mine"))] });
  expect(() => broken.components.schema("S")).toThrow(RangeError);
  expect(broken.components.schemas).toEqual({});
});

it("shows a later plugin the long forms, and expands the short forms that it adds", () => {
  const seen = [];
  const later = {
    operationHelper(_path, { post }) {
      seen.push(
        post.parameters.map(({ name }) => name),
        Object.keys(post.responses[200].content),
      );
      seen.push(JSON.stringify(post.parameters[0].schema));
      post.responses[500] = z.string();
    },
  };
  const written = {
    parameters: [{ in: "query", schema: z.object({ a: z.int(), b: z.int() }) }],
    responses: { 200: z.int() },
  };
  const operation = operationOf(written, makeSpec("3.1.0", { plugins: [new ZodPlugin(), later] }));
  expect(seen).toEqual([["a", "b"], ["application/json"], '"[Zod number]"']);
  expect(operation.responses[500]).toEqual({ description: "Internal Server Error", ...json({ type: "string" }) });
});

it("lets another plugin call ZodPlugin's hooks", () => {
  const plugin = new ZodPlugin();
  makeSpec("3.1.0", { plugins: [plugin] });
  const operations = { get: { responses: { 204: z.void() } } };
  plugin.operationHelper("/x", operations, {});
  expect(operations.get.responses).toEqual({ 204: { description: "No Content" } });
});

it("copies the values that a documentHelper adds to the document", () => {
  const kept = { a: 1 };
  const spec = makeSpec("3.1.0", {
    plugins: [{ documentHelper: (document) => Object.assign(document, { "x-a": kept }) }],
  });
  spec.toDict()["x-a"].a = 2;
  expect(spec.toDict()["x-a"]).toEqual({ a: 1 });
});

it("lets specs of different OpenAPI versions share one ZodPlugin", () => {
  const plugins = [new ZodPlugin()];
  const [swagger, openapi] = ["2.0", "3.1.0"].map((version) => makeSpec(version, { plugins }));
  expect(swagger.components.response("R", z.int()).responses.R).toEqual({
    description: "R",
    schema: { type: "integer" },
  });
  expect(openapi.components.response("R", z.int()).responses.R).toEqual({
    description: "R",
    ...json({ type: "integer" }),
  });
});

it("lists its plugins, read-only", () => {
  const plugins = [new ZodPlugin(), new BasePlugin()];
  const spec = makeSpec("3.1.0", { plugins });
  expect(spec.plugins).toEqual(plugins);
  expect(spec.plugins[0]).toBe(plugins[0]);
  expect(() => spec.plugins.push({})).toThrow(TypeError);
});

it("reports with has() whether a component is registered, lazy or not, without rendering", () => {
  const routesHelper = vi.fn();
  const spec = makeSpec("2.0", { plugins: [{ routesHelper }], definitions: { Given: {} } });
  spec.components.schema("Lazy", {}, { lazy: true }).response("Gone", { description: "Gone" });
  const asked = ["Lazy", "Given", "Gone", "constructor"].map((id) => spec.components.has("schema", id));
  expect(asked).toEqual([true, true, false, false]);
  expect([spec.components.has("response", "Gone"), spec.components.has("header", "Gone")]).toEqual([true, false]);
  expect(() => spec.components.has("schemas", "Lazy")).toThrow("not a kind of component");
  expect(routesHelper).not.toHaveBeenCalled();
});

describe.each(VERSIONS)("in %s, every hook after ZodPlugin", (version) => {
  const seenBy = (call) => {
    const seen = {};
    const keep =
      (hook) =>
      (...values) => {
        seen[hook] = JSON.parse(JSON.stringify(values));
      };
    const hooks = ["pathHelper", "operationHelper", "responseHelper"].map((hook) => [hook, keep(hook)]);
    call(makeSpec(version, { plugins: [new ZodPlugin(), Object.fromEntries(hooks)] }));
    return seen;
  };
  const long = { description: "OK", ...json("[Zod number]") };

  it("sees long forms of operations and of the path's parameters", () => {
    const responses = { 200: z.int(), 201: { description: "OK", content: { "application/json": z.int() } } };
    const parameters = [{ in: "path", schema: z.object({ id: z.int() }) }];
    const seen = seenBy((spec) => spec.path("/{id}", { parameters, operations: { get: { responses } } }));
    const operations = { get: { responses: { 200: long, 201: long } } };
    expect(seen.pathHelper.slice(1, 3)).toEqual([operations, [{ name: "id", in: "path", schema: "[Zod number]" }]]);
    expect(seen.operationHelper[1]).toEqual(operations);
  });

  it("sees the long form of a schema whose name is registered", () => {
    const operations = { get: { responses: { 200: { schema: "N" } } } };
    const seen = seenBy((spec) => spec.components.schema("N", z.int()) && spec.path("/a", { operations }));
    expect(seen.pathHelper[1].get.responses[200]).toEqual({ description: "OK", ...json("N") });
  });

  it("sees long forms of components", () => {
    const written = { description: "OK", content: { "application/json": z.int() } };
    expect(seenBy((spec) => spec.components.response("R", written)).responseHelper[0]).toEqual(long);
  });
});

it("shows a plugin before ZodPlugin what the user wrote, and lets a later plugin correct it", () => {
  const Query = z.object({ q: z.string() });
  const before = { operationHelper: vi.fn() };
  operationOf({ responses: { 200: Query } }, makeSpec("3.1.0", { plugins: [before, new ZodPlugin()] }));
  expect(before.operationHelper.mock.calls[0][1].post.responses[200]).toBe(Query);
  const after = {
    pathHelper: (_path, { post }) => {
      post.parameters = [{ in: "query", schema: post.parameters[0] }];
    },
  };
  const { parameters } = operationOf({ parameters: [Query] }, makeSpec("3.1.0", { plugins: [new ZodPlugin(), after] }));
  expect(parameters).toMatchObject([{ name: "q" }]);
});

it("lets a docstring describe a short response, in either order of plugins", () => {
  const docstring = "---\nget: { responses: { 200: { description: Mine } } }";
  const spec = makeSpec("3.1.0", { plugins: [new ZodPlugin(), new DocstringPlugin()] });
  spec.path("/a", { docstring, operations: { get: { responses: { 200: { schema: z.int() } } } } });
  expect(spec.toDict().paths["/a"].get.responses[200].description).toBe("Mine");
});

describe("routesHelper", () => {
  const answer = (schema) => ({ responses: { 200: schema } });
  const note = { severity: "info", code: "mine", message: "A note.", pointer: "" };

  it("adds its routes to one render only, and lets the user's operations override them", () => {
    const id = { name: "id", in: "path", schema: z.int() };
    const routes = [["/{id}", { parameters: [id], operations: { get: answer(z.int()), put: answer(z.int()) } }]];
    const routesHelper = (report) => {
      report(note);
      return routes;
    };
    const spec = makeSpec("3.1.0", { plugins: [{ routesHelper }, new ZodPlugin()] });
    spec.path("/{id}", { parameters: [{ name: "q", in: "query" }], operations: { put: { summary: "Mine" } } });
    expect(spec.toDict().paths["/{id}"]).toEqual({
      parameters: [expect.objectContaining({ name: "id" }), { name: "q", in: "query" }],
      get: { responses: { 200: { description: "OK", ...json({ type: "integer" }) } } },
      put: { summary: "Mine" },
    });
    expect(spec.diagnostics()).toEqual([note]);
    routes.pop();
    expect(spec.toDict().paths["/{id}"].get).toBeUndefined();
  });

  describe("a component that it registers", () => {
    const registering = (then) => {
      const plugin = {
        routesHelper(_report, spec) {
          if (plugin.isOff) return;
          spec.components.schema("Found", {}).pathItem("Item", { get: { smumary: "Warned of" } });
          spec.components.getRef("schema", "Lazy");
          then(spec, plugin);
        },
      };
      const spec = makeSpec("3.1.0", { plugins: [plugin] });
      spec.components.schema("Lazy", {}, { lazy: true });
      return { spec, plugin };
    };
    const expectNothingLeft = (spec, plugin) => {
      plugin.isOff = true;
      expect(spec.components.has("schema", "Found")).toBe(false);
      expect([spec.toDict().components, spec.diagnostics()]).toEqual([undefined, []]);
    };

    it("exists only in that render", () => {
      const { spec, plugin } = registering(() => {});
      expect(Object.keys(spec.toDict().components.schemas)).toEqual(["Lazy", "Found"]);
      expect(spec.diagnostics()).toMatchObject([{ code: "unknown-field" }]);
      expectNothingLeft(spec, plugin);
    });

    it("is gone after a render that fails", () => {
      const { spec, plugin } = registering(() => {
        throw new Error("Broken");
      });
      expect(() => spec.toDict()).toThrow("Broken");
      expectNothingLeft(spec, plugin);
    });

    it("is visible to a nested render, whose own components are not visible outside it", () => {
      let nested = [];
      const { spec, plugin } = registering((spec, plugin) => {
        const { routesHelper } = plugin;
        plugin.routesHelper = () => void spec.components.schema("Nested", {});
        nested = Object.keys(spec.components.schemas);
        plugin.routesHelper = routesHelper;
        spec.components.schema("Later", {});
      });
      expect(Object.keys(spec.components.schemas)).toEqual(["Lazy", "Found", "Later"]);
      expect(nested).toEqual(["Lazy", "Found", "Nested"]);
      expectNothingLeft(spec, plugin);
    });
  });

  it("warns when a reference to a path item hides a route", () => {
    const spec = makeSpec("3.1.0", { plugins: [{ routesHelper: () => [["/a", { operations: { get: {} } }]] }] });
    spec.path("/a", "Item").components.pathItem("Item", {});
    expect(spec.diagnostics()).toMatchObject([{ code: "shadowed-route", pointer: "/paths/~1a" }]);
  });
});
