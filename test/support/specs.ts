import { Validator } from "@seriousme/openapi-schema-validator";
import { expect } from "vitest";
import { z } from "zod";
import { APISpec, ZodPlugin } from "zod-apispec";

export const VERSIONS = ["2.0", "3.0.3", "3.1.0", "3.2.0"];
export const JSON_TYPE = "application/json";

export function makeSpec(openapiVersion = "3.1.0", options = {}) {
  return new APISpec({
    title: "T",
    version: "1",
    openapiVersion,
    plugins: [new ZodPlugin()],
    onWarning() {},
    ...options,
  });
}

export const withPlugin = (options, version = "3.1.0") => makeSpec(version, { plugins: [new ZodPlugin(options)] });

export const schemasOf = (document) => document.definitions ?? document.components?.schemas ?? {};

export const ref = (name, version = "3.1.0") => ({
  $ref: `${version === "2.0" ? "#/definitions" : "#/components/schemas"}/${name}`,
});

export const json = (schema) => ({ content: { [JSON_TYPE]: { schema } } });

export function bodiesOf({ parameters, requestBody, responses }) {
  return {
    request: parameters?.[0]?.schema ?? requestBody?.content[JSON_TYPE].schema,
    response: responses[200].schema ?? responses[200].content?.[JSON_TYPE].schema,
  };
}

/** Renders one operation that takes and returns the schema. */
export function roundTrip(schema, spec = makeSpec()) {
  spec.path("/x", { operations: { post: { requestBody: json(schema), responses: { 200: json(schema) } } } });
  const document = spec.toDict();
  const diagnostics = spec.diagnostics();
  const codes = [...new Set(diagnostics.map(({ code }) => code))];
  return { document, diagnostics, codes, schemas: schemasOf(document), ...bodiesOf(document.paths["/x"].post) };
}

export const operationOf = (operation, spec = makeSpec()) =>
  spec.path("/x", { operations: { post: { responses: { 204: { description: "Done" } }, ...operation } } }).toDict()
    .paths["/x"].post;

export const validator = new Validator();

/** By a validator that is not ours. */
export async function expectValid(document) {
  expect((await validator.validate(structuredClone(document))).errors).toBeUndefined();
}

export function resolvePointer(document, pointer) {
  const keys = pointer.split("/").slice(1);
  return keys.reduce((value, key) => value?.[key.replaceAll("~1", "/").replaceAll("~0", "~")], document);
}

export function deepFreeze(value) {
  if (typeof value !== "object" || value === null || Object.isFrozen(value)) return value;
  for (const inner of Object.values(value)) deepFreeze(inner);
  return Object.freeze(value);
}

/** The parameters that a Zod object of these fields gives in a location. */
export const located = (location, shape, spec) =>
  operationOf({ parameters: [{ in: location, schema: z.object(shape) }] }, spec).parameters;

export const codesOf = (spec) => [...new Set(spec.diagnostics().map(({ code }) => code))];
