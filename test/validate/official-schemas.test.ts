// This package runs the official schemas with its own evaluator. These tests check that it reads them correctly.
import fc from "fast-check";
import { expect, it } from "vitest";
import { petStore } from "../../examples/petstore/spec.js";
import { KEYWORDS } from "../../src/validate/evaluator.js";
import { LocatedValue } from "../../src/validate/locations.js";
import { DOCUMENT_SCHEMAS, SCHEMA_OBJECT_SCHEMAS } from "../../src/validate/official-schemas.js";
import { shapeChecker } from "../../src/validate/shape.js";
import { VERSIONS, validator } from "../support/specs.js";

function keywordsIn(schema) {
  if (typeof schema !== "object") return [];
  return Object.entries(schema).flatMap(([key, value]) => {
    if (/^(properties|patternProperties|dependentSchemas|definitions|\$defs)$/.test(key))
      return [key, ...Object.values(value).flatMap(keywordsIn)];
    const holdsSchemas = /Of$|^(items|not|if|then|else|propertyNames|(additional|unevaluated)Properties)$/.test(key);
    return [key, ...(holdsSchemas ? [value].flat().flatMap(keywordsIn) : [])];
  });
}

it("runs every keyword that the schemas use", () => {
  const used = new Set([...Object.values(DOCUMENT_SCHEMAS).flat(), ...SCHEMA_OBJECT_SCHEMAS].flatMap(keywordsIn));
  const describes = /^(\$|(id|title|description|default|deprecated|definitions|then|else)$)/;
  expect([...used].filter((key) => !(key in KEYWORDS) && !describes.test(key)).sort()).toEqual([
    "additionalItems", // It has no effect, because the schemas never use it next to a tuple.
    "contains", // The rule for querystring parameters checks this and its two bounds.
    "dependencies", // It appears only at the root of draft 4, which no OpenAPI schema refers to.
    "maxContains",
    "minContains",
  ]);
});

const pathsIn = (value, path = []) =>
  Object.entries(typeof value === "object" ? (value ?? {}) : {}).flatMap(([key, inner]) => [
    [...path, key],
    ...pathsIn(inner, [...path, key]),
  ]);

const VALUES = [undefined, null, true, -1, 0, "query", "path", "array", [], ["a", "a"], {}, { a: {} }];
const FIELDS = ["style", "content", "schema", "example", "required", "type", "in", "name", "x-a", "unknown"];

it.each(VERSIONS)("agrees with Ajv on 150 random changes to the pet store in %s", async (version) => {
  const text = JSON.stringify(petStore(version).toDict());
  const choices = [pathsIn(JSON.parse(text)), [false, false, true], FIELDS, VALUES];
  const changes = fc.sample(fc.tuple(...choices.map((each) => fc.constantFrom(...each))), { numRuns: 150, seed: 1 });
  let faults = [];
  const check = shapeChecker(Number(version.slice(0, 3)), (place, message) => faults.push([place.pointer, message]));
  let refused = 0;
  for (const [path, isAdded, field, value] of changes) {
    const changed = JSON.parse(text);
    const owner = path.slice(0, -1).reduce((outer, key) => outer[key], changed);
    // The official schema of 2.0 refuses fields beside a reference, which its text allows.
    if (isAdded && owner.$ref) continue;
    owner[isAdded ? field : path.at(-1)] = value;
    const document = JSON.parse(JSON.stringify(changed));
    faults = [];
    check({ kind: "document", place: new LocatedValue(document) });
    // The other validator returns a string for a broken reference, which is not a schema error.
    const { errors } = await validator.validate(document);
    if (typeof errors === "string") continue;
    expect(faults.length > 0, JSON.stringify({ path, isAdded, field, value, faults, errors })).toBe(
      errors !== undefined,
    );
    refused += Number(faults.length > 0);
  }
  expect(refused).toBeGreaterThan(30);
});
