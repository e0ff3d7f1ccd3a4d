import type { Schema, SchemaObject } from "../openapi/schema-types.js";

type StringKeywords = "minLength" | "maxLength" | "pattern" | "contentEncoding" | "contentMediaType" | "contentSchema";
type NumberKeywords = "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum" | "multipleOf";
type ArrayKeywords = `${"min" | "max" | "unique" | "prefix" | "unevaluated"}Items` | "items" | "contains";
type ObjectKeywords =
  `${"min" | "max" | "additional" | "pattern" | "unevaluated"}Properties` | "properties" | "required" | "propertyNames";
type TypedKeywords = StringKeywords | NumberKeywords | ArrayKeywords | ObjectKeywords;

/** The keywords that suit any type, and `Own`. */
type Fields<Own extends TypedKeywords = never> = Omit<SchemaObject, "type" | Exclude<TypedKeywords, Own>>;

/**
 * An object.
 *
 * @example
 * object({ properties: { name: string({ minLength: 1 }) }, required: ["name"] });
 */
export function object(fields?: Fields<ObjectKeywords>): SchemaObject {
  return { type: "object", ...fields };
}

/**
 * A list.
 *
 * @example
 * array({ items: "Pet", maxItems: 100 });
 */
export function array(fields?: Fields<ArrayKeywords>): SchemaObject {
  // OpenAPI 3.0 requires `items`.
  return { type: "array", items: {}, ...fields };
}

/** A string. */
export function string(fields?: Fields<StringKeywords>): SchemaObject {
  return { type: "string", ...fields };
}

/** Any number. */
export function number(fields?: Fields<NumberKeywords>): SchemaObject {
  return { type: "number", ...fields };
}

/** A whole number. */
export function integer(fields?: Fields<NumberKeywords>): SchemaObject {
  return { type: "integer", ...fields };
}

/** True or false. */
export function boolean(fields?: Fields): SchemaObject {
  return { type: "boolean", ...fields };
}

/** Null alone. From OpenAPI 3.1. */
export function nullType(fields?: Fields): SchemaObject {
  return { type: "null", ...fields };
}

/**
 * Exactly one of several schemas. From OpenAPI 3.0.
 *
 * @example
 * oneOf(["Cat", "Dog"], { discriminator: { propertyName: "petType" } });
 */
export function oneOf(members: readonly Schema[], fields?: Omit<SchemaObject, "oneOf">): SchemaObject {
  return { oneOf: [...members], ...fields };
}
