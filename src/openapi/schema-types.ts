/**
 * Selects a variant of an OpenAPI type. The methods of a spec accept all three variants.
 *
 * - `"written"`, the default, is for objects that you write. It allows Zod schemas and component names.
 * - `"frozen"` is the same with read-only arrays, as `as const` produces them.
 * - `"rendered"` is plain OpenAPI, as `toDict()` returns it.
 */
export type Form = "written" | "frozen" | "rendered";

/** Allows `T` in objects that you write, but not in a rendered document. */
export type Written<F extends Form, T> = F extends "rendered" ? never : T;

/** An array of `T`, which is read-only in the `"frozen"` variant. */
export type List<F extends Form, T> = F extends "frozen" ? readonly T[] : T[];

/** A schema made with Zod 4, Zod Mini or Zod 3. It may come from any installed copy of Zod. */
export interface ZodSchema {
  /** The Standard Schema property, by which a schema is recognized. */
  readonly "~standard": { readonly version: 1; readonly vendor: string };
}

/** Specification extensions: any key that starts with `x-`. */
export interface Extensions {
  [extension: `x-${string}`]: unknown;
}

/** A pointer to an object that is defined elsewhere. */
export interface ReferenceObject {
  /** The location of the target, such as `#/components/schemas/Pet`. */
  $ref: string;
  /** Overrides the target's summary. Requires OpenAPI 3.1. */
  summary?: string;
  /** Overrides the target's description. Requires OpenAPI 3.1. */
  description?: string;
}

/** Anything that is accepted where OpenAPI expects a schema: a Schema Object, a Zod schema or a component's name. */
export type Schema<F extends Form = "written"> = SchemaObject<F> | Written<F, ZodSchema | string | boolean>;

/** The name of a JSON type. `null` requires OpenAPI 3.1, and `file` is for OpenAPI 2.0 only. */
export type SchemaType = "string" | "number" | "integer" | "boolean" | "array" | "object" | "null" | "file";

/** The keywords that are valid both in a Schema Object and on an OpenAPI 2.0 parameter or header. */
export interface ValueKeywords<F extends Form = "written"> extends Extensions {
  /** The JSON type of the value. An array of several types requires OpenAPI 3.1. */
  type?: SchemaType | List<F, SchemaType>;
  /** A more specific type, such as `date-time`, `uuid` or `int32`. */
  format?: string;
  /** The value that is assumed when none is given. */
  default?: unknown;
  /** The only values allowed. */
  enum?: List<F, unknown>;
  /** The number must be a multiple of this value. */
  multipleOf?: number;
  /** The smallest number allowed. */
  minimum?: number;
  /** The largest number allowed. */
  maximum?: number;
  /** Since OpenAPI 3.1, a bound that the number must be above. In earlier versions, `true` excludes `minimum`. */
  exclusiveMinimum?: number | boolean;
  /** Since OpenAPI 3.1, a bound that the number must be below. In earlier versions, `true` excludes `maximum`. */
  exclusiveMaximum?: number | boolean;
  /** The fewest characters that the string may have. */
  minLength?: number;
  /** The most characters that the string may have. */
  maxLength?: number;
  /** A regular expression that must match somewhere in the string. */
  pattern?: string;
  /** The fewest items that the array may have. */
  minItems?: number;
  /** The most items that the array may have. */
  maxItems?: number;
  /** Whether all items of the array must be different. */
  uniqueItems?: boolean;
}

/** Describes the type and constraints of a value. Since OpenAPI 3.1, this is JSON Schema 2020-12. */
export interface SchemaObject<F extends Form = "written"> extends ValueKeywords<F> {
  /** A reference to another schema, such as `#/components/schemas/Pet`. */
  $ref?: string;
  /** The URI of this schema, against which references inside it are resolved. Requires OpenAPI 3.1. */
  $id?: string;
  /** The URI of the JSON Schema dialect that this schema uses. Requires OpenAPI 3.1. */
  $schema?: string;
  /** A name by which `$ref: "#name"` can refer to this schema. Requires OpenAPI 3.1. */
  $anchor?: string;
  /** A name by which `$dynamicRef` can refer to this schema. Requires OpenAPI 3.1. */
  $dynamicAnchor?: string;
  /** A reference to the outermost `$dynamicAnchor` of this name that is in scope. Requires OpenAPI 3.1. */
  $dynamicRef?: string;
  /** A note for the schema's maintainers, which is not shown to users. Requires OpenAPI 3.1. */
  $comment?: string;
  /** Local schemas that `$ref` can refer to, by name. Requires OpenAPI 3.1. */
  $defs?: Record<string, Schema<F>>;
  /** A short name for the value. */
  title?: string;
  /** A description of the value. It may use Markdown. */
  description?: string;
  /** The only value allowed. Requires OpenAPI 3.1. */
  const?: unknown;
  /** The schema of each array item, except the items that `prefixItems` describes. */
  items?: Schema<F> | false;
  /** The schemas of an array's first items, by position, as in a tuple. Requires OpenAPI 3.1. */
  prefixItems?: List<F, Schema<F>>;
  /** At least one array item must match this schema. Requires OpenAPI 3.1. */
  contains?: Schema<F>;
  /** The fewest items that must match `contains`. Requires OpenAPI 3.1. */
  minContains?: number;
  /** The most items that may match `contains`. Requires OpenAPI 3.1. */
  maxContains?: number;
  /** The schema of array items that no other keyword or subschema covers. Requires OpenAPI 3.1. */
  unevaluatedItems?: Schema<F> | boolean;
  /** The schema of each property of an object, by name. */
  properties?: Record<string, Schema<F>>;
  /** The names of the properties that must be present. */
  required?: List<F, string>;
  /** The schema of properties that are not listed in `properties`. Use `false` to forbid them. */
  additionalProperties?: Schema<F> | boolean;
  /** Like `additionalProperties`, but also counts the properties of subschemas as listed. Requires OpenAPI 3.1. */
  unevaluatedProperties?: Schema<F> | boolean;
  /** Maps a regular expression to the schema of properties whose names match it. Requires OpenAPI 3.1. */
  patternProperties?: Record<string, Schema<F>>;
  /** A schema that every property name must match. Requires OpenAPI 3.1. */
  propertyNames?: Schema<F>;
  /** The fewest properties that the object may have. */
  minProperties?: number;
  /** The most properties that the object may have. */
  maxProperties?: number;
  /** Maps a property to the other properties that are required when it is present. Requires OpenAPI 3.1. */
  dependentRequired?: Record<string, List<F, string>>;
  /** Maps a property to a schema that the object must match when that property is present. Requires OpenAPI 3.1. */
  dependentSchemas?: Record<string, Schema<F>>;
  /** The value must match all of these schemas. */
  allOf?: List<F, Schema<F>>;
  /** The value must match at least one of these schemas. Requires OpenAPI 3.0. */
  anyOf?: List<F, Schema<F>>;
  /** The value must match exactly one of these schemas. Requires OpenAPI 3.0. */
  oneOf?: List<F, Schema<F>>;
  /** The value must not match this schema. Requires OpenAPI 3.0. */
  not?: Schema<F>;
  /** A condition that selects whether `then` or `else` applies. Requires OpenAPI 3.1. */
  if?: Schema<F>;
  /** The value must match this schema if it matches `if`. Requires OpenAPI 3.1. */
  then?: Schema<F>;
  /** The value must match this schema if it does not match `if`. Requires OpenAPI 3.1. */
  else?: Schema<F>;
  /** How binary data is encoded in the string, such as `base64`. Requires OpenAPI 3.1. */
  contentEncoding?: string;
  /** The media type of the string's content, such as `image/png`. Requires OpenAPI 3.1. */
  contentMediaType?: string;
  /** The schema of the string's content after it is parsed. Requires OpenAPI 3.1. */
  contentSchema?: Schema<F>;
  /** Whether `null` is allowed in addition to `type`. OpenAPI 3.0 only. */
  nullable?: boolean;
  /**
   * Names the property whose value selects a subtype. This is a string in OpenAPI 2.0 and an object in 3.x. When you
   * register a Zod schema, both forms are accepted in every version.
   */
  discriminator?: string | DiscriminatorObject<F>;
  /** Whether the property appears only in responses. */
  readOnly?: boolean;
  /** Whether the property appears only in requests. Requires OpenAPI 3.0. */
  writeOnly?: boolean;
  /** Whether clients should stop using this value. Requires OpenAPI 3.0. */
  deprecated?: boolean;
  /** An example of the value. Since OpenAPI 3.1, prefer `examples`. */
  example?: unknown;
  /** Examples of the value. Requires OpenAPI 3.1. */
  examples?: List<F, unknown>;
  /** How the value is represented in XML. */
  xml?: XMLObject;
  /** A link to more documentation about the schema. */
  externalDocs?: ExternalDocumentationObject;
}

/** Tells clients which of several schemas an object matches, based on the value of one property. */
export interface DiscriminatorObject<F extends Form = "written"> extends Extensions {
  /** The name of the property whose value selects the schema. */
  propertyName: string;
  /** Maps each value of the property to a schema. */
  mapping?: Record<string, string | Written<F, ZodSchema>>;
  /** The schema to use when the property is missing or its value selects no schema. Requires OpenAPI 3.2. */
  defaultMapping?: string | Written<F, ZodSchema>;
}

/** How a value is written as XML. */
export interface XMLObject extends Extensions {
  /** The kind of XML node that holds the value. Requires OpenAPI 3.2. */
  nodeType?: "element" | "attribute" | "text" | "cdata" | "none";
  /** The name of the element or attribute. */
  name?: string;
  /** The URI of the XML namespace. */
  namespace?: string;
  /** The namespace prefix for the name. */
  prefix?: string;
  /** Whether the value is an attribute instead of an element. */
  attribute?: boolean;
  /** Whether the items of an array are wrapped in an outer element. */
  wrapped?: boolean;
}

/** A link to more documentation. */
export interface ExternalDocumentationObject extends Extensions {
  /** The URL of the documentation. */
  url: string;
  /** A description of the documentation. It may use Markdown. */
  description?: string;
}
