// What a user can tell ZodPlugin, and what their functions are told.

import type { ZodType } from "zod/v4";
import type { SchemaType, ZodSchema } from "../openapi/schema-types.js";
import type { OpenAPIVersion } from "../openapi/version.js";
import type { Side } from "../openapi/walker.js";
import { isObject } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";

/** What `.meta()` and `.describe()` attached to a schema. */
export interface Metadata {
  readonly id?: string;
  readonly title?: string;
  readonly description?: string;
  readonly [key: string]: unknown;
}

/** What a resolver is told about a schema. */
export interface ResolverContext {
  /** Its metadata, read the same way for Zod 4, Zod Mini and Zod 3. */
  readonly meta: Metadata;
  /** Its key in the `schemas` option, if it is there. */
  readonly key: string | undefined;
}

/** What an attribute function is told about a schema. */
export interface AttributeContext {
  /** `input` in a request, `output` in a response. */
  readonly side: Side;
  readonly openapiVersion: OpenAPIVersion;
  readonly meta: Metadata;
  /** The fields made so far. A schema's are in JSON Schema 2020-12, without its subschemas. */
  readonly generated: Readonly<Record<string, unknown>>;
}

/**
 * A schema as your functions are given it. It is typed as Zod 4's, which most are; for Zod Mini or Zod 3, read
 * `context.meta` and not its methods.
 */
export type GivenSchema = ZodSchema & ZodType;

// These two are declared as methods so that a function may name a narrower kind of schema.

/** Returns a schema's component name, or nothing to write it in place. */
export type SchemaNameResolver = {
  resolve(schema: GivenSchema, context: ResolverContext): string | false | null | undefined;
}["resolve"];

/** Returns fields to merge into a schema or a parameter, or nothing. */
export type AttributeFunction = {
  read(schema: GivenSchema, context: AttributeContext): object | false | null | undefined;
}["read"];

/** A Zod registry, or a function that gives a schema's metadata. */
export type MetadataSource =
  | { has(schema: never): boolean; get(schema: never): unknown }
  | { read(schema: GivenSchema): object | false | null | undefined }["read"];

/** What `new ZodPlugin()` takes. */
export interface ZodPluginOptions {
  /** Names the schemas that are not registered. The default is `resolver`. */
  schemaNameResolver?: SchemaNameResolver;
  /** Schemas by name, such as `import * as models`. Only the ones in use are published; other values are ignored. */
  schemas?: object;
  /** Metadata that wins over `.meta()`, such as the `zodToOpenAPIRegistry` of zod-to-openapi. */
  metadata?: MetadataSource;
  /** Names the request side of a component whose two sides differ. The default appends `Input`. */
  inputName?: (name: string) => string;
  /** Adds Zod's own pattern beside a standard `format`. */
  formatPatterns?: boolean;
  /** How 3.0 writes a nullable reference: `anyOf` is exact, `allOf` is what many tools expect. */
  nullableStyle?: "anyOf" | "allOf";
  /**
   * Spells the same meaning as client generators read it best: it names the members of discriminated unions and of
   * enums, and gives large integers `format: int64`. This changes names and types in a generated client.
   */
  codegen?: boolean;
}

/** Not a constructor type, which a class with a private constructor does not fit. */
export type Class = { readonly prototype: unknown };

export type MappingKey = ZodSchema | Class | string;

/** What `mapToOpenAPIType` was told, by schema, class or name. */
export type TypeMappings = Map<MappingKey, { type?: SchemaType; format?: string; schema?: ZodSchema }>;

/** All that a plugin instance was told. */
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
