// Compares Zod's verdict on a value with the verdict that Ajv reaches from the document.
import Ajv2020 from "ajv/dist/2020.js";
import AjvDraft04 from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect } from "vitest";
import { expectValid, makeSpec, resolvePointer, roundTrip } from "./specs.js";

const OPTIONS = { strict: false, logger: false, multipleOfPrecision: 9, ownProperties: true };
const modern = addFormats(new Ajv2020(OPTIONS));
const legacy = addFormats(new AjvDraft04(OPTIONS));

/** Reads a 2.0 or 3.0 Schema Object by the letter of its specification. */
function asDraft04(schema, isSwagger) {
  if (typeof schema !== "object") return schema;
  if (schema.$ref) return { $ref: schema.$ref };
  const { nullable, discriminator: _, ...result } = schema;
  for (const [key, value] of Object.entries(result)) {
    if (/^(items|not|additionalProperties)$/.test(key)) result[key] = asDraft04(value, isSwagger);
    if (/^(all|any|one)Of$/.test(key)) result[key] = value.map((member) => asDraft04(member, isSwagger));
    if (key === "properties") result[key] = eachAsDraft04(value, isSwagger);
  }
  if (isSwagger && schema["x-nullable"]) return { anyOf: [{ type: "null" }, result] };
  return nullable && schema.type ? { ...result, type: [schema.type, "null"] } : result;
}

const eachAsDraft04 = (schemas, isSwagger) =>
  Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [name, asDraft04(schema, isSwagger)]));

function validatorFor(schema, schemas, version) {
  const isLegacy = version < "3.1";
  const named = isLegacy ? eachAsDraft04(schemas, version === "2.0") : schemas;
  const root = {
    definitions: named,
    components: { schemas: named },
    allOf: [isLegacy ? asDraft04(schema, version === "2.0") : schema],
  };
  const ajv = isLegacy ? legacy : modern;
  const validate = ajv.compile(root);
  ajv.removeSchema(root);
  return validate;
}

function parse(schema, value) {
  try {
    return schema["~standard"].validate(value);
  } catch {
    // Zod throws on an intersection whose results it cannot merge.
    return { issues: [] };
  }
}

/**
 * Fails if the document is invalid or rejects what Zod accepts. Returns the values that it wrongly admits, and its
 * diagnostics.
 */
export async function compareVerdicts(schema, values, version, { requestOnly = false, neverReturned = [] } = {}) {
  const { document, request, response, schemas, diagnostics } = roundTrip(schema, makeSpec(version));
  await expectValid(document);
  for (const { pointer } of diagnostics) expect(resolvePointer(document, pointer), pointer).toBeDefined();
  const [accepts, returns] = [request, response].map((side = {}) => validatorFor(side, schemas, version));
  const admitted = neverReturned.filter((value) => returns(value));
  let good = 0;
  for (const value of values) {
    const result = await Promise.resolve(parse(schema, value)).catch(() => ({ issues: [] }));
    if (result.issues) {
      if (accepts(value)) admitted.push(value);
      continue;
    }
    good++;
    const shown = () => `${JSON.stringify(value)} in ${version}: ${JSON.stringify({ request, response, schemas })}`;
    if (!accepts(value)) expect.fail(`The request rejects ${shown()}`);
    const sent = requestOnly ? undefined : JSON.stringify(result.value);
    if (sent && !returns(JSON.parse(sent))) expect.fail(`The response rejects ${sent}, made from ${shown()}`);
  }
  return { admitted, good, diagnostics, request, schemas };
}
