// The options of `ZodPlugin`, and the types of the callbacks that it accepts.

import type { ZodType } from "zod/v4";
import type { SchemaType, ZodSchema } from "../openapi/schema-types.js";
import type { OpenAPIVersion } from "../openapi/version.js";
import type { Side } from "../openapi/walker.js";
import { isObject } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";

/** The metadata of a Zod schema, as set with `.meta()` and `.describe()`. */
export interface Metadata {
  /** The name of the component that the schema becomes. */
  readonly id?: string;
  /** A short title, which is written as the Schema Object's `title`. */
  readonly title?: string;
  /** The text from `.describe()` or `.meta({ description })`. */
  readonly description?: string;
  readonly [key: string]: unknown;
}

/** The second argument of a `schemaNameResolver` function. */
export interface ResolverContext {
  /** The schema's metadata. It has the same form for Zod 4, Zod Mini and Zod 3. */
  readonly meta: Metadata;
  /** The schema's key in the `schemas` option, or undefined if the schema is not in that option. */
  readonly key: string | undefined;
}

/** The second argument of a function that is passed to `addAttributeFunction` or `addParameterAttributeFunction`. */
export interface AttributeContext {
  /** `"input"` if the schema describes data that the API receives, or `"output"` if the API sends the data. */
  readonly side: Side;
  /** The OpenAPI version of the document that is being written. */
  readonly openapiVersion: OpenAPIVersion;
  /** The schema's metadata. It has the same form for Zod 4, Zod Mini and Zod 3. */
  readonly meta: Metadata;
  /**
   * The fields that have been generated so far. For a schema, these are JSON Schema 2020-12 keywords, except those that
   * contain subschemas, such as `properties`.
   */
  readonly generated: Readonly<Record<string, unknown>>;
}

/**
 * The type of the schema that your callbacks receive. It is typed as a Zod 4 schema. Zod Mini and Zod 3 schemas have
 * different methods, so read `context.meta` instead of calling `.meta()` if you use those.
 */
export type GivenSchema = ZodSchema & ZodType;

// The next two types use method syntax, because TypeScript then accepts a callback whose parameter is a narrower type
// of schema.

/** Returns the component name for a schema. If it returns no name, the schema is written inline. */
export type SchemaNameResolver = {
  resolve(schema: GivenSchema, context: ResolverContext): string | false | null | undefined;
}["resolve"];

/** Returns extra fields to merge into a Schema Object or a parameter. Return undefined to add no fields. */
export type AttributeFunction = {
  read(schema: GivenSchema, context: AttributeContext): object | false | null | undefined;
}["read"];

/** A source of schema metadata: a Zod registry, or a function that takes a schema and returns its metadata. */
export type MetadataSource =
  | { has(schema: never): boolean; get(schema: never): unknown }
  | { read(schema: GivenSchema): object | false | null | undefined }["read"];

/** The options of `new ZodPlugin()`. */
export interface ZodPluginOptions {
  /**
   * Chooses the component name of each schema that is not registered with `spec.components.schema()`. Return undefined
   * to write the schema inline. The default is the exported function `resolver`, which uses `.meta({ id })` or the
   * schema's key in `schemas`.
   */
  schemaNameResolver?: SchemaNameResolver;
  /**
   * An object of Zod schemas, such as the result of `import * as models`. Each schema is named after its key, without a
   * trailing `Schema`. Only the schemas that the document uses become components. Values that are not Zod schemas are
   * ignored.
   */
  schemas?: object;
  /**
   * An extra source of metadata, such as the `zodToOpenAPIRegistry` of zod-to-openapi. Its values take precedence over
   * those of `.meta()`.
   */
  metadata?: MetadataSource;
  /**
   * Names the request version of a component. A schema that differs between requests and responses, for example because
   * a field has a default, becomes two components. By default, the request version of `Pet` is named `PetInput`.
   */
  inputName?: (name: string) => string;
  /**
   * If true, Zod's own regular expression is added as a `pattern` next to a standard `format`, such as `email`. The
   * default is false.
   */
  formatPatterns?: boolean;
  /**
   * How a nullable reference is written in OpenAPI 3.0.
   *
   * - `"anyOf"`, the default, is correct by the specification.
   * - `"allOf"` writes `{ type, nullable: true, allOf: [{ $ref }] }`, which many tools expect. A validator that follows
   * OpenAPI 3.0.3 rejects null in this form.
   */
  nullableStyle?: "anyOf" | "allOf";
  /**
   * If true, schemas are written in the form that works best with client generators. The members of named discriminated
   * unions become components, enum values get names, and large integers get `format: int64`. Turning this on changes
   * names and types in a generated client. The default is false.
   */
  codegen?: boolean;
}

/** Any class. A constructor type is not used here, because it would reject a class with a private constructor. */
export type Class = { readonly prototype: unknown };

export type MappingKey = ZodSchema | Class | string;

/**
 * The mappings that were added with `mapToOpenAPIType`. Each key is a Zod schema, a class, or a name such as "email".
 */
export type TypeMappings = Map<MappingKey, { type?: SchemaType; format?: string; schema?: ZodSchema }>;

/** The whole configuration of one `ZodPlugin`: its options, and everything that was added through its methods. */
export interface Settings {
  readonly options: ZodPluginOptions;
  readonly mappings: TypeMappings;
  readonly attributeFunctions: AttributeFunction[];
  readonly parameterFunctions: AttributeFunction[];
}

export function checkFunction<T>(place: string, value: T): T {
  if (typeof value === "function") return value;
  throw new APISpecError(`${place}: expected a function, not ${typeof value}.`);
}

const OPTION_NAMES = [
  "schemaNameResolver",
  "schemas",
  "metadata",
  "inputName",
  "formatPatterns",
  "nullableStyle",
  "codegen",
];

export function checkOptions(options: ZodPluginOptions): void {
  const unknown = Object.keys(options).find((key) => !OPTION_NAMES.includes(key));
  if (unknown) throw new APISpecError(`ZodPlugin: there is no option "${unknown}". Use ${OPTION_NAMES.join(", ")}.`);
  for (const key of ["schemaNameResolver", "inputName"] as const) {
    if (options[key] !== undefined) checkFunction(`ZodPlugin's ${key}`, options[key]);
  }
  const { metadata } = options;
  const isRegistry = isObject(metadata) && "get" in metadata && "has" in metadata;
  if (metadata !== undefined && typeof metadata !== "function" && !isRegistry) {
    throw new APISpecError("ZodPlugin's metadata: expected a Zod registry, or a function of a schema.");
  }
  if (options.codegen !== undefined && typeof options.codegen !== "boolean") {
    throw new APISpecError(`ZodPlugin's codegen: expected true or false, not ${typeof options.codegen}.`);
  }
  if (![undefined, "anyOf", "allOf"].includes(options.nullableStyle)) {
    throw new APISpecError(`ZodPlugin's nullableStyle: "${options.nullableStyle}" is unknown. Use "anyOf" or "allOf".`);
  }
}
