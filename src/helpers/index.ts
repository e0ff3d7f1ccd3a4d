// For documents that are written by hand: builders of schemas, classes for components and paths, and constants.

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

/** The keywords that suit any type, and `Own`. */
type BuilderFields<Own extends TypedKeywords = never> = Omit<SchemaObject, "type" | Exclude<TypedKeywords, Own>>;

/**
 * An object.
 *
 * @example
 * object({ properties: { name: string({ minLength: 1 }) }, required: ["name"] });
 */
export function object(fields?: BuilderFields<ObjectKeywords>): SchemaObject {
  return { type: "object", ...fields };
}

/**
 * A list.
 *
 * @example
 * array({ items: "Pet", maxItems: 100 });
 */
export function array(fields?: BuilderFields<ArrayKeywords>): SchemaObject {
  // OpenAPI 3.0 requires `items`.
  return { type: "array", items: {}, ...fields };
}

/** A string. */
export function string(fields?: BuilderFields<StringKeywords>): SchemaObject {
  return { type: "string", ...fields };
}

/** Any number. */
export function number(fields?: BuilderFields<NumberKeywords>): SchemaObject {
  return { type: "number", ...fields };
}

/** A whole number. */
export function integer(fields?: BuilderFields<NumberKeywords>): SchemaObject {
  return { type: "integer", ...fields };
}

/** True or false. */
export function boolean(fields?: BuilderFields): SchemaObject {
  return { type: "boolean", ...fields };
}

/** Null alone. From OpenAPI 3.1. */
export function nullType(fields?: BuilderFields): SchemaObject {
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

// Declared in an interface, since only then may a subclass override these with either a field or a getter.
export interface ComponentBase<Definition> {
  /** What was passed to `super`. */
  componentDefinition: Definition;
  /** The class's name. Override it if a minifier renames your classes. */
  componentName: string;
}

/**
 * A component as a class, so that others can extend or wrap it. It is a schema unless you give another `Definition`.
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

  /** The arguments for a registering method of `spec.components`. */
  get apispecParameter(): [id: string, component: Definition] {
    return [this.componentName, this.componentDefinition];
  }
}

const isOperation = (key: string): boolean => METHODS.includes(key) || key === "additionalOperations";

/**
 * A path as a class. Its methods may stand directly in `pathItem`, or under `operations`.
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
  readonly path: string;
  readonly operations: Operations<Form>;
  readonly summary: string | undefined;
  readonly description: string | undefined;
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

  /** The arguments for `spec.path`. */
  get apispecParameter(): [path: string, options: PathOptions] {
    const { path, operations, summary, description, parameters } = this;
    const options: Dict = { ...this.#others, operations, summary, description, parameters };
    return [path, pick(options, (key) => options[key] !== undefined) as PathOptions];
  }
}

/** Where a parameter travels. */
export const ParameterLocation = Object.freeze({
  QUERY: "query",
  HEADER: "header",
  PATH: "path",
  COOKIE: "cookie",
} as const);

/** How a parameter's list or object is written as text. */
export const ParameterStyle = Object.freeze({
  MATRIX: "matrix",
  LABEL: "label",
  FORM: "form",
  SIMPLE: "simple",
  SPACE_DELIMITED: "spaceDelimited",
  PIPE_DELIMITED: "pipeDelimited",
  DEEP_OBJECT: "deepObject",
} as const);

/** Keys for `content`. */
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

/** The `type` of a security scheme in 3.x. */
export const SecuritySchemeType = Object.freeze({
  API_KEY: "apiKey",
  HTTP: "http",
  MUTUAL_TLS: "mutualTLS",
  OAUTH2: "oauth2",
  OPEN_ID_CONNECT: "openIdConnect",
} as const);

/** The `scheme` of an `http` security scheme. */
export const HTTPAuthenticationScheme = Object.freeze({
  BASIC: "basic",
  BEARER: "bearer",
  DIGEST: "digest",
  NEGOTIATE: "negotiate",
} as const);

/** Where an API key travels. */
export const APIKeyLocation = Object.freeze({
  QUERY: "query",
  HEADER: "header",
  COOKIE: "cookie",
} as const);

/** The `format` of a string. */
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

/** The `format` of a number. */
export const NumberFormat = Object.freeze({
  FLOAT: "float",
  DOUBLE: "double",
} as const);

/** The `format` of an integer. */
export const IntegerFormat = Object.freeze({
  INT32: "int32",
  INT64: "int64",
} as const);
