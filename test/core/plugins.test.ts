import { expect, it } from "vitest";
import { z } from "zod";
import { BasePlugin, PluginMethodNotImplementedError, ZodPlugin } from "zod-apispec";
import { deepFreeze, json, makeSpec, operationOf } from "../support/specs.js";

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

it("runs every hook in order, on copies", () => {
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

it("skips a hook that declines, and passes other errors on", () => {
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

it("has helpers that another plugin can call", () => {
  const plugin = new ZodPlugin();
  makeSpec("3.1.0", { plugins: [plugin] });
  const operations = { get: { responses: { 204: z.void() } } };
  plugin.operationHelper("/x", operations, {});
  expect(operations.get.responses).toEqual({ 204: { description: "No Content" } });
});

it("copies what a documentHelper puts in", () => {
  const kept = { a: 1 };
  const spec = makeSpec("3.1.0", {
    plugins: [{ documentHelper: (document) => Object.assign(document, { "x-a": kept }) }],
  });
  spec.toDict()["x-a"].a = 2;
  expect(spec.toDict()["x-a"]).toEqual({ a: 1 });
});

it("lets one ZodPlugin serve specs of different versions, call by call", () => {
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
