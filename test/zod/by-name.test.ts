import { describe, expect, it } from "vitest";
import { z } from "zod";
import { DuplicateParameterError } from "zod-apispec";
import { expectValid, json, makeSpec, operationOf, ref, VERSIONS, withPlugin } from "../support/specs.js";

const SCHEMAS = {
  Pet: z.object({ name: z.string() }).describe("A pet"),
  Maybe: z.object({}).optional(),
  Kind: z.enum(["a", "b"]),
  Upload: z.object({ file: z.file() }),
};

describe.each(VERSIONS)(
  "in %s, a component name works like its Zod schema, whether it is registered first or last",
  (version) => {
    it.each([
      [
        "the schema of query parameters",
        (of) => ({
          parameters: [
            { in: "query", schema: of("Pet") },
            { in: "query", name: "kind", schema: of("Kind") },
          ],
        }),
      ],
      ["the content of a parameter", (of) => ({ parameters: [{ in: "query", name: "filter", ...json(of("Pet")) }] })],
      ["a request body with files", (of) => ({ requestBody: { schema: of("Upload") } })],
      ["an optional request body", (of) => ({ requestBody: { schema: of("Maybe") } })],
      ["the content of a request body", (of) => ({ requestBody: json(of("Pet")) })],
      [
        "the schema of responses and headers",
        (of) => ({
          responses: { 200: { schema: of("Pet"), headers: { Kind: { schema: of("Kind") } } }, 201: json(of("Kind")) },
        }),
      ],
    ])("as %s", async (_, write) => {
      const build = (of, registerFirst) => {
        const spec = makeSpec(version);
        const register = () => Object.entries(SCHEMAS).map(([name, schema]) => spec.components.schema(name, schema));
        if (registerFirst) register();
        spec.path("/x", { operations: { post: { responses: { 204: z.void() }, ...write(of) } } });
        if (!registerFirst) register();
        return spec.toDict();
      };
      const expected = build((name) => SCHEMAS[name], true);
      await expectValid(expected);
      expect([build(String, true), build(String, false)]).toEqual([expected, expected]);
    });
  },
);

it("resolves a name to the registered component rather than to the schemas option", () => {
  const spec = withPlugin({ schemas: { KindSchema: SCHEMAS.Kind } });
  spec.components.schema("Kind", { type: "integer" });
  expect(operationOf({ parameters: [{ in: "query", name: "k", schema: "Kind" }] }, spec).parameters[0].schema).toEqual(
    ref("Kind"),
  );
});

it("finds a duplicate parameter behind a name: at the call if the name is registered, and otherwise at render", () => {
  const operation = { parameters: ["name", { in: "query", schema: SCHEMAS.Pet }] };
  const spec = makeSpec();
  operationOf(operation, spec);
  spec.components.parameter("name", "query", z.string());
  expect(spec.diagnostics()).toMatchObject([{ code: "bad-parameter", pointer: "/paths/~1x/post" }]);
  expect(() => operationOf(operation, spec)).toThrow(DuplicateParameterError);
});

it("gives a 2.0 operation the media types of the components that it refers to", () => {
  const spec = makeSpec("2.0");
  spec.components.response("Table", { content: { "text/csv": z.string() } }).parameter("file", "formData", z.file());
  expect(operationOf({ parameters: ["file"], responses: { 200: "Table", 400: SCHEMAS.Pet } }, spec)).toMatchObject({
    consumes: ["multipart/form-data"],
    produces: ["text/csv", "application/json"],
  });
});
