// Helpers for writing OpenAPI without Zod: schema builders, base classes for components and paths, and constants.

import type { PathOptions } from "../core/spec.js";
import { METHODS } from "../openapi/methods.js";
import type { Operations, PathItemObject } from "../openapi/path-types.js";
import type { Form, Schema, SchemaObject, ZodSchema } from "../openapi/schema-types.js";
import { type Dict, pick } from "../support/dict.js";

type StringKeywords = "minLength" | "maxLength" | "pattern" | "contentEncoding" | "contentMediaType" | "contentSchema";
type NumberKeywords = "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum" | "multipleOf";
type ArrayKeywords = `${"min" | "max" | "unique" | "prefix" | "unevaluated"}Items` | "items" | "contains";
type ObjectKeywords =
  `${"min" | "max" | "additional" | "pattern" | "unevaluated"}Properties` | "properties" | "required" | "propertyNames";
type TypedKeywords = StringKeywords | NumberKeywords | ArrayKeywords | ObjectKeywords;

/** The keywords that a builder accepts: those that apply to every type, plus the type-specific keywords in `Own`. */
type BuilderFields<Own extends TypedKeywords = never> = Omit<SchemaObject, "type" | Exclude<TypedKeywords, Own>>;

/**
 * Builds the schema of an object.
 *
 * @example
 * object({ properties: { name: string({ minLength: 1 }) }, required: ["name"] });
 */
export function object(fields?: BuilderFields<ObjectKeywords>): SchemaObject {
  return { type: "object", ...fields };
}

/**
 * Builds the schema of an array. If you omit `items`, any item is allowed.
 *
 * @example
 * array({ items: "Pet", maxItems: 100 });
 */
export function array(fields?: BuilderFields<ArrayKeywords>): SchemaObject {
  // OpenAPI 3.0 requires `items`.
  return { type: "array", items: {}, ...fields };
}

/** Builds the schema of a string, as in `string({ format: "email" })`. */
export function string(fields?: BuilderFields<StringKeywords>): SchemaObject {
  return { type: "string", ...fields };
}

/** Builds the schema of a number, which may have a fraction. */
export function number(fields?: BuilderFields<NumberKeywords>): SchemaObject {
  return { type: "number", ...fields };
}

/** Builds the schema of an integer, as in `integer({ minimum: 1 })`. */
export function integer(fields?: BuilderFields<NumberKeywords>): SchemaObject {
  return { type: "integer", ...fields };
}

/** Builds the schema of a boolean. */
export function boolean(fields?: BuilderFields): SchemaObject {
  return { type: "boolean", ...fields };
}

/** Builds a schema that allows only `null`. Requires OpenAPI 3.1. */
export function nullType(fields?: BuilderFields): SchemaObject {
  return { type: "null", ...fields };
}

/**
 * Builds a schema for a value that must match exactly one of `members`. Requires OpenAPI 3.0.
 *
 * @example
 * oneOf(["Cat", "Dog"], { discriminator: { propertyName: "petType" } });
 */
export function oneOf(members: readonly Schema[], fields?: Omit<SchemaObject, "oneOf">): SchemaObject {
  return { oneOf: [...members], ...fields };
}

// These members are declared in an interface so that TypeScript lets a subclass override them with a field or a getter.
export interface ComponentBase<Definition> {
  /** The component's definition, as passed to the constructor. */
  componentDefinition: Definition;
  /** The name to register the component under. It defaults to the class name, so override it if you minify classes. */
  componentName: string;
}

/**
 * A base class for defining a component as a class, which other classes can extend. The component is a schema by
 * default. For another kind, set the type argument, as in `ComponentBase<ResponseObject>`.
 *
 * @example
 * class Pet extends ComponentBase {
 *   constructor() {
 *     super(z.object({ name: z.string() }));
 *   }
 * }
 * spec.components.schema(...new Pet().apispecParameter);
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the constructor sets the merged fields
export class ComponentBase<Definition = SchemaObject<Form> | ZodSchema> {
  constructor(definition: Definition) {
    this.componentDefinition = definition;
    if (!("componentName" in new.target.prototype)) this.componentName = new.target.name;
  }

  /** The name and the definition, to spread into a method such as `spec.components.schema`. */
  get apispecParameter(): [id: string, component: Definition] {
    return [this.componentName, this.componentDefinition];
  }
}

const isOperation = (key: string): boolean => METHODS.includes(key) || key === "additionalOperations";

/**
 * A base class for defining a path as a class. Write the operations directly in the constructor's `pathItem` argument,
 * or under its `operations` key.
 *
 * @example
 * class Pets extends PathBase {
 *   constructor() {
 *     super("/pets", { get: { responses: { 200: { description: "OK" } } } });
 *   }
 * }
 * spec.path(...new Pets().apispecParameter);
 */
export class PathBase {
  /** The path, such as `/pets/{id}`. */
  readonly path: string;
  /** The path's operations, by HTTP method. */
  readonly operations: Operations<Form>;
  /** A short summary of all operations on the path. */
  readonly summary: string | undefined;
  /** A description of all operations on the path. */
  readonly description: string | undefined;
  /** Parameters shared by every operation on the path. */
  readonly parameters: PathItemObject<Form>["parameters"];
  readonly #others: Dict;

  constructor(path: string, pathItem: PathItemObject<Form> & PathOptions = {}) {
    const { summary, description, parameters, operations, ...rest } = pathItem;
    this.path = path;
    this.operations = { ...pick(rest as Dict, isOperation), ...operations };
    this.summary = summary;
    this.description = description;
    this.parameters = parameters;
    this.#others = pick(rest as Dict, (key) => !isOperation(key));
  }

  /** The path and its options, to spread into `spec.path`. */
  get apispecParameter(): [path: string, options: PathOptions] {
    const { path, operations, summary, description, parameters } = this;
    const options: Dict = { ...this.#others, operations, summary, description, parameters };
    return [path, pick(options, (key) => options[key] !== undefined) as PathOptions];
  }
}

/** Values for a parameter's `in`: the part of the request that holds the parameter. */
export const ParameterLocation = Object.freeze({
  QUERY: "query",
  HEADER: "header",
  PATH: "path",
  COOKIE: "cookie",
} as const);

/** Values for a parameter's `style`: how an array or an object is serialized. */
export const ParameterStyle = Object.freeze({
  MATRIX: "matrix",
  LABEL: "label",
  FORM: "form",
  SIMPLE: "simple",
  SPACE_DELIMITED: "spaceDelimited",
  PIPE_DELIMITED: "pipeDelimited",
  DEEP_OBJECT: "deepObject",
} as const);

/** Common media types, for use as keys of `content`. */
export const CommonMediaTypeName = Object.freeze({
  APPLICATION_JSON: "application/json",
  APPLICATION_PROBLEM_JSON: "application/problem+json",
  APPLICATION_XML: "application/xml",
  APPLICATION_X_WWW_FORM_URLENCODED: "application/x-www-form-urlencoded",
  APPLICATION_OCTET_STREAM: "application/octet-stream",
  APPLICATION_PDF: "application/pdf",
  MULTIPART_FORM_DATA: "multipart/form-data",
  TEXT_PLAIN: "text/plain",
  TEXT_HTML: "text/html",
  TEXT_CSV: "text/csv",
  TEXT_EVENT_STREAM: "text/event-stream",
  IMAGE_PNG: "image/png",
  IMAGE_JPEG: "image/jpeg",
} as const);

/** Values for the `type` of a security scheme in OpenAPI 3.x. */
export const SecuritySchemeType = Object.freeze({
  API_KEY: "apiKey",
  HTTP: "http",
  MUTUAL_TLS: "mutualTLS",
  OAUTH2: "oauth2",
  OPEN_ID_CONNECT: "openIdConnect",
} as const);

/** Values for the `scheme` of an `http` security scheme. */
export const HTTPAuthenticationScheme = Object.freeze({
  BASIC: "basic",
  BEARER: "bearer",
  DIGEST: "digest",
  NEGOTIATE: "negotiate",
} as const);

/** Values for the `in` of an `apiKey` security scheme: the part of the request that holds the key. */
export const APIKeyLocation = Object.freeze({
  QUERY: "query",
  HEADER: "header",
  COOKIE: "cookie",
} as const);

/** Common values for the `format` of a string. */
export const StringFormat = Object.freeze({
  DATE: "date",
  DATE_TIME: "date-time",
  TIME: "time",
  DURATION: "duration",
  PASSWORD: "password",
  BYTE: "byte",
  BINARY: "binary",
  EMAIL: "email",
  UUID: "uuid",
  URI: "uri",
  HOSTNAME: "hostname",
  IPV4: "ipv4",
  IPV6: "ipv6",
} as const);

/** Values for the `format` of a number. */
export const NumberFormat = Object.freeze({
  FLOAT: "float",
  DOUBLE: "double",
} as const);

/** Values for the `format` of an integer. */
export const IntegerFormat = Object.freeze({
  INT32: "int32",
  INT64: "int64",
} as const);
