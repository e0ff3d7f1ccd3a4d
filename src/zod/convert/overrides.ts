// Merges the fields that a user gives to `components.schema()` over the converted Zod schema.

import { type Dict, isDict, isObject } from "../../support/dict.js";
import type { Dialect } from "./context.js";
import { retyped } from "./declared-types.js";
import { Draft, isAnnotation, orNull, typesOf } from "./draft.js";

/**
 * Returns the user's discriminator in the form that the OpenAPI version requires. If the generated discriminator has
 * the same `propertyName`, the two are merged, so that the generated `mapping` is kept unless the user gives one.
 */
export function discriminatorFor(given: unknown, generated: unknown, dialect: Dialect): unknown {
  const object = typeof given === "string" ? { propertyName: given } : given;
  if (!isObject(object)) return given;
  const isSame = isObject(generated) && generated.propertyName === object.propertyName;
  return dialect.spellDiscriminator(isSame ? { ...generated, ...object } : object);
}

/**
 * Merges the keywords that the user wrote for a component into `given`, the component's converted Zod schema.
 * `properties` are merged by name, and the `required` and `allOf` lists are concatenated. Any other keyword replaces
 * the generated one.
 */
export function override(given: Draft, fields: Dict, dialect: Dialect): Draft {
  const draft = retyped(given, fields.type);
  const { json } = draft;
  const overrides = { ...fields };
  if (fields.discriminator !== undefined) {
    overrides.discriminator = discriminatorFor(fields.discriminator, json.discriminator, dialect);
  }
  if (Array.isArray(fields.required) && Array.isArray(json.required)) {
    overrides.required = [...new Set([...json.required, ...fields.required])];
  }
  if (isDict(fields.properties) && isDict(json.properties)) {
    const generated = new Map(Object.entries(json.properties));
    for (const [key, added] of Object.entries(fields.properties)) {
      const field = generated.get(key);
      generated.set(key, field instanceof Draft && refines(added, field) ? override(field, added, dialect) : added);
    }
    overrides.properties = Object.fromEntries(generated);
  }
  if (Array.isArray(fields.allOf) && Array.isArray(json.allOf)) overrides.allOf = [...fields.allOf, ...json.allOf];
  let result = draft.with().declaredBy(fields);
  // A nullable schema stays nullable when the user overrides its `type`.
  if (draft.isNullable && typeof fields.type === "string" && !json.anyOf) {
    result = orNull(result.with({ type: fields.type }));
    delete overrides.type;
  }
  result.overrides = overrides;
  return result;
}

/**
 * Tests whether the user's schema for a property should be merged into the generated schema. A `$ref` or a different
 * `type` replaces the generated schema instead.
 */
function refines(given: unknown, generated: Draft): given is Dict {
  if (!isDict(given) || given.$ref !== undefined) return false;
  const isOpaque = !generated.ref && Object.keys(generated.json).every(isAnnotation);
  return given.type === undefined || isOpaque || typesOf(generated).includes(given.type as string);
}
