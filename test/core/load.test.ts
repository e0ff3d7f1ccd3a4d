import { expect, it } from "vitest";
import { z } from "zod";
import { APISpec, DuplicateComponentNameError, ZodPlugin } from "zod-apispec";
import { petStore } from "../../examples/petstore/spec.js";
import { deepFreeze, json, operationOf, ref, VERSIONS } from "../support/specs.js";

const info = { title: "T", version: "1" };
const options = () => ({ plugins: [new ZodPlugin()] });

it.each([
  ...VERSIONS.map((version) => [`the pet store in ${version}`, petStore(version).toDict()]),
  ["a document with an empty title and no paths", { openapi: "3.1.0", info: { title: "", version: "" }, webhooks: {} }],
  [
    "a path parameter that lacks required",
    { openapi: "3.1.0", info, components: { parameters: { a: { name: "a", in: "path", content: { "a/b": {} } } } } },
  ],
  [
    "a boolean schema, empty sections and an extension",
    { openapi: "3.1.0", info, components: { schemas: { A: true }, headers: {}, "x-a": 1 }, tags: [] },
  ],
  [
    "an extension and an external $ref in paths",
    { openapi: "3.0.3", info, paths: { "x-a": "text", "/a": { $ref: "other.yaml" } }, components: {} },
  ],
  [
    "a 2.0 definition with a non-ASCII name",
    { swagger: "2.0", info, paths: {}, definitions: { "Page«A»": { items: [{ $ref: "#/definitions/Page«A»" }] } } },
  ],
])("loads and renders %s unchanged", (_, document) => {
  const spec = APISpec.fromDict(deepFreeze(document), options());
  expect(spec.toDict()).toStrictEqual(document);
  expect(APISpec.fromYaml(spec.toYaml(), options()).toDict()).toStrictEqual(document);
  expect(spec.diagnostics()).toEqual([]);
});

it("lets options override the fields of the loaded YAML", () => {
  const text = "openapi: 3.1\ninfo: { title: T, version: 1.10, summary: S }\nservers: [{ url: /a }]";
  expect(APISpec.fromYaml(text, { title: "U", servers: [{ url: "/b" }] }).toDict()).toEqual({
    openapi: "3.1.0",
    info: { title: "U", version: "1.10", summary: "S" },
    servers: [{ url: "/b" }],
    paths: {},
  });
});

it("replaces one operation of a loaded document and keeps the others", () => {
  const old = { responses: { 200: { description: "Old" } } };
  const components = { schemas: { Pet: { type: "object" } } };
  const spec = APISpec.fromDict(
    { openapi: "3.1.0", info, paths: { "/x": { get: old, post: old } }, components },
    options(),
  );
  expect(operationOf({ requestBody: z.int(), responses: { 200: { schema: "Pet" } } }, spec).responses).toEqual({
    200: { description: "OK", ...json(ref("Pet")) },
  });
  expect(spec.toDict().paths["/x"].get).toEqual(old);
  expect(() => spec.components.schema("Pet", z.object({}))).toThrow(DuplicateComponentNameError);
});

it.each([
  ["an array", [], "expected an object"],
  ["a document without an OpenAPI version", { info }, "names no OpenAPI version"],
  ["a document without info", { openapi: "3.1.0" }, "info.title"],
])("throws when it loads %s", (_, document, message) => {
  expect(() => APISpec.fromDict(document)).toThrow(message);
});
