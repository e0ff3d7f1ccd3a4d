import { expect } from "vitest";
import { validatorFor } from "../support/judges.js";
import { resolvePointer, schemasOf } from "../support/specs.js";

/** The operation lists this answer's status and media type, and Ajv finds that the body fits their schema. */
export function expectDocumented({ status, type, body }, { responses, produces }, document) {
  const listed = responses[status] ?? responses.default;
  const response = listed.$ref ? resolvePointer(document, listed.$ref) : listed;
  expect(produces ?? Object.keys(response.content)).toContain(type);
  const validate = validatorFor(
    response.schema ?? response.content[type].schema,
    schemasOf(document),
    document.openapi ?? "2.0",
  );
  validate(body);
  expect(validate.errors).toBeNull();
}
