// Small documents in any version, and their faults as lines of text.
import { expect } from "vitest";
import { OpenAPIError } from "zod-apispec";
import { validateSpec } from "zod-apispec/validate";
import { deepFreeze, ref } from "../support/specs.js";

export const responses = { 200: { description: "OK" } };

export async function issuesOf(document) {
  const outcome = await validateSpec(deepFreeze(document)).catch((error) => error);
  if (outcome === true) return [];
  expect(outcome).toBeInstanceOf(OpenAPIError);
  return outcome.issues.map(({ pointer, message }) => `${pointer}: ${message}`);
}

export function kitFor(version) {
  const isSwagger = version === "2.0";
  const text = isSwagger ? { type: "string" } : { schema: { type: "string" } };
  return {
    head: { [isSwagger ? "swagger" : "openapi"]: version, info: { title: "T", version: "1" }, paths: {} },
    text,
    inPath: (name) => ({ name, in: "path", required: true, ...text }),
    get: (operation, path = "/a", item = {}) => ({ paths: { [path]: { get: { responses, ...operation }, ...item } } }),
    schemas: (named) => (isSwagger ? { definitions: named } : { components: { schemas: named } }),
    schemes: (named) => (isSwagger ? { securityDefinitions: named } : { components: { securitySchemes: named } }),
    shared: (section, named) => (isSwagger ? { [section]: named } : { components: { [section]: named } }),
    refTo: (section, name) => ({ $ref: `#/${isSwagger ? "" : "components/"}${section}/${name}` }),
    schemaRef: (name) => ref(name, version),
  };
}
