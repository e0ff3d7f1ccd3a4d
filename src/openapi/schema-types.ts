/**
 * The forms of each OpenAPI type. `"written"`, the default, admits Zod schemas and component names, and `"frozen"` is
 * the same with read-only lists. `"rendered"` is what `toDict()` returns: plain OpenAPI. Calls take any form.
 */
export type Form = "written" | "frozen" | "rendered";

/** `T` in what you write, and nothing in a rendered document. */
export type Written<F extends Form, T> = F extends "rendered" ? never : T;

export type List<F extends Form, T> = F extends "frozen" ? readonly T[] : T[];

/** A schema of Zod 4, Zod Mini or Zod 3, from any installed copy. */
export interface ZodSchema {
  readonly "~standard": { readonly version: 1; readonly vendor: string };
}

/** Specification extensions: any key that starts with `x-`. */
export interface Extensions {
  [extension: `x-${string}`]: unknown;
}

/** A pointer to an object that is defined elsewhere. */
export interface ReferenceObject {
  $ref: string;
  /** Replaces the target's summary. From 3.1. */
  summary?: string;
  /** Replaces the target's description. From 3.1. */
  description?: string;
}

/** Whatever may stand for a schema: a Schema Object, a Zod schema, or a component's name. */
export type Schema<F extends Form = "written"> = SchemaObject<F> | Written<F, ZodSchema | string | boolean>;

/** A JSON type. `null` is one from 3.1, and `file` in 2.0 only. */
export type SchemaType = "string" | "number" | "integer" | "boolean" | "array" | "object" | "null" | "file";

/** The keywords that a Schema Object shares with 2.0's parameters and headers. */
export interface ValueKeywords<F extends Form = "written"> extends Extensions {
  /** A list of types needs 3.1. */
  type?: SchemaType | List<F, SchemaType>;
  /** Refines the type: `date-time`, `uuid`, `int32`… */
  format?: string;
  /** The value that an absent one stands for. */
  default?: unknown;
  /** The only values allowed. */
  enum?: List<F, unknown>;
  multipleOf?: number;
  minimum?: number;
  maximum?: number;
  /** A number from 3.1; before that, a flag on `minimum`. */
  exclusiveMinimum?: number | boolean;
  /** A number from 3.1; before that, a flag on `maximum`. */
  exclusiveMaximum?: number | boolean;
  minLength?: number;
  maxLength?: number;
  /** A regular expression that must match somewhere in the string. */
  pattern?: string;
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;
}

/** Describes a value. From 3.1 it is JSON Schema 2020-12. */
export interface SchemaObject<F extends Form = "written"> extends ValueKeywords<F> {
  $ref?: string;
  $id?: string;
  $schema?: string;
  $anchor?: string;
  $dynamicAnchor?: string;
  $dynamicRef?: string;
  $comment?: string;
  $defs?: Record<string, Schema<F>>;
  title?: string;
  /** CommonMark text. */
  description?: string;
  /** The only value allowed. From 3.1. */
  const?: unknown;
  /** The schema of every item of an array. */
  items?: Schema<F> | false;
  /** The schemas of an array's first items. From 3.1. */
  prefixItems?: List<F, Schema<F>>;
  contains?: Schema<F>;
  minContains?: number;
  maxContains?: number;
  unevaluatedItems?: Schema<F> | boolean;
  /** The schema of each named field of an object. */
  properties?: Record<string, Schema<F>>;
  /** The fields that must be present. */
  required?: List<F, string>;
  /** The schema of the fields that `properties` does not name; `false` forbids them. */
  additionalProperties?: Schema<F> | boolean;
  unevaluatedProperties?: Schema<F> | boolean;
  patternProperties?: Record<string, Schema<F>>;
  propertyNames?: Schema<F>;
  minProperties?: number;
  maxProperties?: number;
  dependentRequired?: Record<string, List<F, string>>;
  dependentSchemas?: Record<string, Schema<F>>;
  /** The value matches every one of these. */
  allOf?: List<F, Schema<F>>;
  /** The value matches at least one of these. From 3.0. */
  anyOf?: List<F, Schema<F>>;
  /** The value matches exactly one of these. From 3.0. */
  oneOf?: List<F, Schema<F>>;
  not?: Schema<F>;
  if?: Schema<F>;
  then?: Schema<F>;
  else?: Schema<F>;
  contentEncoding?: string;
  contentMediaType?: string;
  contentSchema?: Schema<F>;
  /** Admits null beside `type`. In 3.0 only. */
  nullable?: boolean;
  /** The field that tells variants apart: a string in 2.0, an object in 3.x. Beside a Zod schema, either will do. */
  discriminator?: string | DiscriminatorObject<F>;
  /** Sent in responses only. */
  readOnly?: boolean;
  /** Sent in requests only. From 3.0. */
  writeOnly?: boolean;
  deprecated?: boolean;
  example?: unknown;
  /** From 3.1. */
  examples?: List<F, unknown>;
  xml?: XMLObject;
  externalDocs?: ExternalDocumentationObject;
}

/** Says which field names an object's variant. */
export interface DiscriminatorObject<F extends Form = "written"> extends Extensions {
  propertyName: string;
  /** The schema for each value of that field. */
  mapping?: Record<string, string | Written<F, ZodSchema>>;
  /** The schema for any other value. From 3.2. */
  defaultMapping?: string | Written<F, ZodSchema>;
}

/** How a value is written as XML. */
export interface XMLObject extends Extensions {
  /** From 3.2. */
  nodeType?: "element" | "attribute" | "text" | "cdata" | "none";
  name?: string;
  namespace?: string;
  prefix?: string;
  attribute?: boolean;
  wrapped?: boolean;
}

/** A link to more documentation. */
export interface ExternalDocumentationObject extends Extensions {
  url: string;
  description?: string;
}
