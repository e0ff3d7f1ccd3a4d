import { describe, expect, it } from "vitest";
import { z } from "zod";
import { expectValid, JSON_TYPE, json, makeSpec, operationOf, ref } from "../support/specs.js";

const Pet = z.object({ name: z.string() }).meta({ id: "Pet", description: "A pet" });
const Upload = z.object({ file: z.file(), more: z.array(z.instanceof(File)).optional() });

describe.each(["3.0.3", "3.1.0", "3.2.0"])("in %s", (version) => {
  const of = (operation) => operationOf(operation, makeSpec(version));

  it("writes each form of response", () => {
    const list = { type: "array", items: Pet };
    const responses = {
      200: Pet,
      201: { schema: Pet, description: "Mine" },
      204: z.void(),
      404: json(list),
      "5XX": z.undefined(),
    };
    expect(of({ responses }).responses).toStrictEqual({
      200: { description: "A pet", ...json(ref("Pet")) },
      201: { description: "Mine", ...json(ref("Pet")) },
      204: { description: "No Content" },
      404: { description: "Not Found", ...json({ type: "array", items: ref("Pet") }) },
      "5XX": { description: "Server Error" },
    });
  });

  it.each([
    ["a Zod schema", Pet, true],
    ["content with a schema field", json(Pet), true],
    ["content with a bare Zod schema", { content: { [JSON_TYPE]: Pet } }, true],
    ["an optional Zod schema", Pet.optional(), undefined],
    ["a schema field with required: false", { schema: Pet, required: false }, false],
  ])("writes a request body that is given as %s", (_, requestBody, required) => {
    expect(of({ requestBody }).requestBody).toEqual({ ...json(ref("Pet")), required });
  });

  it.each([
    ["uses multipart/form-data for an object with files", Upload, "multipart/form-data"],
    [
      "uses multipart/form-data for files in a nested lazy object",
      z.object({ deep: z.lazy(() => Upload).optional() }),
      "multipart/form-data",
    ],
    [
      "uses multipart/form-data for a field that is declared as binary",
      z.object({ file: z.any().meta({ type: "string", format: "binary" }) }),
      "multipart/form-data",
    ],
    ["uses application/octet-stream for a single file", z.file(), "application/octet-stream"],
    [
      "uses the MIME types of a single file that declares them",
      z.file().mime(["image/png", "image/gif"]),
      "image/png,image/gif",
    ],
  ])("%s", (_, requestBody, types) => {
    expect(Object.keys(of({ requestBody }).requestBody.content).join()).toBe(types);
  });

  it("leaves out a void request body", () => {
    expect(of({ requestBody: z.void() })).not.toHaveProperty("requestBody");
  });
});

it("converts a schema in itemSchema, a mapping and the top-level options", () => {
  const Dog = z.object({}).meta({ id: "Dog" });
  const spec = makeSpec("3.2.0", { components: { schemas: { Cat: z.int() }, responses: { Gone: z.void() } } });
  const itemSchema = { oneOf: [Pet], discriminator: { propertyName: "t", mapping: { dog: Dog } } };
  const { content } = operationOf(
    { requestBody: { content: { "application/jsonl": { itemSchema } } } },
    spec,
  ).requestBody;
  expect(content["application/jsonl"].itemSchema).toEqual({
    oneOf: [ref("Pet")],
    discriminator: { propertyName: "t", mapping: { dog: ref("Dog").$ref } },
  });
  expect(spec.toDict().components).toMatchObject({
    schemas: { Cat: { type: "integer" } },
    responses: { Gone: { description: "Gone" } },
  });
});

describe("in 2.0", () => {
  const schema = ref("Pet", "2.0");

  it("makes a body parameter, consumes and produces", () => {
    const responses = { 200: Pet, 400: { content: { "text/plain": { schema: z.string(), example: "No" } } } };
    expect(operationOf({ requestBody: Pet, responses }, makeSpec("2.0"))).toStrictEqual({
      consumes: [JSON_TYPE],
      produces: [JSON_TYPE, "text/plain"],
      parameters: [{ name: "body", in: "body", required: true, schema }],
      responses: {
        200: { description: "A pet", schema },
        400: { description: "Bad Request", schema: { type: "string" }, examples: { "text/plain": "No" } },
      },
    });
  });

  it.each([
    ["a request body", { requestBody: Upload }],
    ["a group of formData parameters", { parameters: [{ in: "formData", schema: Upload }] }],
  ])("writes formData parameters for files in %s", async (_, written) => {
    const spec = makeSpec("2.0");
    expect(operationOf(written, spec)).toMatchObject({
      consumes: ["multipart/form-data"],
      parameters: [
        { name: "file", in: "formData", required: true, type: "file" },
        { name: "more", in: "formData", type: "array", items: { type: "string", format: "binary" } },
      ],
    });
    await expectValid(spec.toDict());
  });

  it("reports media types with different schemas, and does not override the document's produces", () => {
    const spec = makeSpec("2.0", { produces: ["application/xml"] });
    const requestBody = { content: { "text/plain": z.string(), [JSON_TYPE]: Pet } };
    const operation = operationOf({ requestBody, responses: { 200: { schema: Pet } } }, spec);
    expect([operation.parameters[0].schema, operation.produces]).toEqual([schema, undefined]);
    expect(spec.diagnostics()).toMatchObject([{ code: "version-lacks" }]);
  });
});
