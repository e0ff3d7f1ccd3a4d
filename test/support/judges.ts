// The two judges of a value: Ajv, reading a document by the rules of its version, and Zod.
import Ajv2020 from "ajv/dist/2020.js";
import AjvDraft04 from "ajv-draft-04";
import addFormats from "ajv-formats";

// Each schema judges a few values, so the time goes into compiling it, and most of that into the optimizer.
const QUICK = { code: { optimize: false }, messages: false, inlineRefs: false };
const OPTIONS = { strict: false, logger: false, multipleOfPrecision: 9, ownProperties: true, ...QUICK };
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

/** The two sides of a schema, and neighbouring versions, are mostly the same text. */
const compiled = new Map();

export function validatorFor(schema, schemas, version) {
  const isLegacy = version < "3.1";
  const named = isLegacy ? eachAsDraft04(schemas, version === "2.0") : schemas;
  const root = {
    definitions: named,
    components: { schemas: named },
    allOf: [isLegacy ? asDraft04(schema, version === "2.0") : schema],
  };
  const ajv = isLegacy ? legacy : modern;
  const key = `${isLegacy} ${JSON.stringify(root)}`;
  if (!compiled.has(key)) compiled.set(key, ajv.compile(root));
  ajv.removeSchema(root);
  return compiled.get(key);
}

/** Zod's own verdict. Zod throws on an intersection whose results it cannot merge, which counts as a rejection. */
export async function parse(schema, value) {
  try {
    return await schema["~standard"].validate(value);
  } catch {
    return { issues: [] };
  }
}
