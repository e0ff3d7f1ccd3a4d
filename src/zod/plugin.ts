import { BASE, type Caller, CallWalker, type Collected, EXTENDS, type Start } from "../core/collect/expander.js";
import { expandInPlace } from "../core/collect/hooks.js";
import { BasePlugin } from "../core/plugin.js";
import { CONVERTER, type Converter } from "../core/render/converter.js";
import type { HeaderObject, Operations, ParameterIn, ParameterObject, ResponseObject } from "../openapi/path-types.js";
import type { SchemaObject, SchemaType, ZodSchema } from "../openapi/schema-types.js";
import type { Kind } from "../openapi/structure.js";
import { mainSide, type Side } from "../openapi/walker.js";
import { type Dict, fill, mapValues } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { CALLER } from "../support/symbols.js";
import { converterFor, type ZodConverter } from "./converter.js";
import { ExpandContext } from "./expand/context.js";
import {
  type AttributeFunction,
  type Class,
  checkFunction,
  checkOptions,
  type Settings,
  type ZodPluginOptions,
} from "./options.js";
import { isZodSchema } from "./read/node.js";
import {
  type ConvertedParameters,
  type ConvertedSchema,
  type ConvertOptions,
  toParameters,
  toSchema,
} from "./standalone.js";

const SCHEMA_TYPES = ["string", "number", "integer", "boolean", "array", "object", "null", "file"];

type ToSchemaOptions = ConvertOptions & {
  /** `"input"` describes the schema as a request, and `"output"` as a response. The default is `"output"`. */
  side?: Side;
};

/** The options that `ZodPlugin` adds to `spec.components.schema()`. */
interface SchemaOptions {
  /** The component's Zod schema, or the key of a schema in the plugin's `schemas` option. */
  schema: ZodSchema | string;
  /**
   * The parent of this schema, as a component name or a Zod schema. The component is then written as an `allOf` of a
   * reference to the parent and the fields that this schema adds.
   */
  extends: ZodSchema | string;
}

/**
 * Lets you use a Zod schema wherever OpenAPI expects a Schema Object. The plugin also enables short forms, such as
 * `responses: { 200: Pet }` for a JSON response. It supports Zod 4, Zod Mini and Zod 3.
 *
 * @example
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins: [new ZodPlugin()] });
 * spec.components.schema("Pet", Pet);
 * spec.path("/pets", { operations: { post: { requestBody: Pet, responses: { 201: Pet } } } });
 */
export class ZodPlugin extends BasePlugin<{ schema: SchemaOptions }> {
  readonly #settings: Settings;
  /**
   * The converter of the spec that most recently received this plugin. It is the fallback when other code calls a hook
   * such as `schemaHelper` directly, because the arguments then do not say which spec is meant.
   */
  #latest: ZodConverter | undefined;

  /** Creates the plugin. Pass it in the `plugins` option of `new APISpec()`. */
  constructor(options: ZodPluginOptions = {}) {
    super();
    checkOptions(options);
    this.#settings = { options: { ...options }, mappings: new Map(), attributeFunctions: [], parameterFunctions: [] };
  }

  /**
   * Sets the OpenAPI type that is documented for a Zod schema, in place of the type that the plugin would choose.
   *
   * `target` is one Zod schema, a class (one of Zod's, or one passed to `z.instanceof`), or the name of a format.
   * Returns the plugin, so that calls can be chained.
   *
   * @example
   * plugin.mapToOpenAPIType(Decimal, "string", "decimal").mapToOpenAPIType(ObjectId, z.string().length(24));
   */
  mapToOpenAPIType(target: ZodSchema | Class | string, type: SchemaType, format?: string): this;
  /**
   * Documents `target` as if it were the Zod schema `schema`. Validation is not affected. `target` is one Zod schema, a
   * class, or the name of a format. Returns the plugin, so that calls can be chained.
   */
  mapToOpenAPIType(target: ZodSchema | Class | string, schema: ZodSchema): this;
  mapToOpenAPIType(target: ZodSchema | Class | string, type: SchemaType | ZodSchema, format?: string): this {
    if (typeof target !== "string" && typeof target !== "function" && !isZodSchema(target)) {
      throw new APISpecError("mapToOpenAPIType: the first argument is a Zod schema, a class, or the name of a format.");
    }
    if (!isZodSchema(type) && !SCHEMA_TYPES.includes(type)) {
      const advice = `Use one of ${SCHEMA_TYPES.join(", ")}, or a Zod schema`;
      throw new APISpecError(`mapToOpenAPIType: "${type}" is not an OpenAPI type. ${advice}.`);
    }
    this.#settings.mappings.set(target, isZodSchema(type) ? { schema: type } : { type, format });
    return this;
  }

  /**
   * Converts one Zod schema to a Schema Object, without an `APISpec`. The result's `components` contains the named
   * schemas that the schema refers to.
   *
   * @example
   * const { schema, components } = plugin.toSchema(Pet, { openapiVersion: "3.0.3", side: "input" });
   */
  toSchema(schema: ZodSchema, options: ToSchemaOptions = {}): ConvertedSchema {
    const { side = "output" } = options;
    return toSchema(schema, side, options, this.#settings);
  }

  /**
   * Converts a Zod object to a list of Parameter Objects, one for each field, without an `APISpec`. `location` becomes
   * the `in` of each parameter.
   *
   * @example
   * const { parameters } = plugin.toParameters(z.object({ limit: z.int() }), "query");
   */
  toParameters(schema: ZodSchema, location: ParameterIn, options: ConvertOptions = {}): ConvertedParameters {
    return toParameters(schema, location, options, this.#settings);
  }

  /**
   * Adds a function that can add fields to the generated Schema Objects. The function is called for every Zod schema,
   * including wrappers such as `.optional()`. The fields that it returns are merged into that schema's Schema Object.
   * Returns the plugin, so that calls can be chained.
   *
   * @example
   * plugin.addAttributeFunction((_schema, { meta }) => (meta.unit ? { "x-unit": meta.unit } : undefined));
   */
  addAttributeFunction(read: AttributeFunction): this {
    this.#settings.attributeFunctions.push(checkFunction("addAttributeFunction", read));
    return this;
  }

  /**
   * Adds a function that is called for every parameter and header generated from a Zod schema. The fields that it
   * returns are merged into the Parameter Object or Header Object. Returns the plugin, so that calls can be chained.
   */
  addParameterAttributeFunction(read: AttributeFunction): this {
    this.#settings.parameterFunctions.push(checkFunction("addParameterAttributeFunction", read));
    return this;
  }

  /** The hook that reads the `schema` and `extends` options of `spec.components.schema()`. The spec calls it. */
  override schemaHelper(name: string, _definition: SchemaObject, options: Dict): object | undefined {
    const { schema, extends: given } = options;
    const { expander, ...start } = this.#caller(options, "schema", name);
    const context = new ExpandContext(expander, new CallWalker(expander.store.release, start), "call");
    const node = typeof schema === "string" ? context.named(schema) : context.node(schema);
    if (!node && typeof schema === "string") {
      context.fail(`"${schema}" is not a key of ZodPlugin's schemas option. Pass the Zod schema itself.`);
    }
    const parent = typeof given === "string" ? given : context.node(given);
    if (!parent && given !== undefined) context.fail('"extends" takes the name of one component, or its Zod schema.');
    if (parent === name) context.fail('a schema cannot extend itself. Give "extends" the name of its parent.');
    // Ignore a `schema` option that is not a Zod schema. Another plugin may use that option. If none does, the spec
    // rejects it.
    if (!node && (schema !== undefined || !parent)) return undefined;
    return fill({}, { [BASE]: node, [EXTENDS]: parent });
  }

  /**
   * The hook that expands shorthand, such as the name of a Zod schema in `schema`, in a parameter component. The spec
   * calls this hook.
   */
  override parameterHelper(parameter: ParameterObject, options: Dict): object | undefined {
    return this.#expanded("parameter", parameter, options);
  }

  /**
   * The hook that expands shorthand in a response component: for example, `{ schema: Pet }` becomes `{ description,
   * content }`. The spec calls this hook.
   */
  override responseHelper(response: ResponseObject, options: Dict): object | undefined {
    return this.#expanded("response", response, options);
  }

  /**
   * The hook that expands shorthand, such as the name of a Zod schema in `schema`, in a header component. The spec
   * calls this hook.
   */
  override headerHelper(header: HeaderObject, options: Dict): object | undefined {
    return this.#expanded("header", header, options);
  }

  /** The hook that expands shorthand, such as `200: Pet`, in the operations of a path. The spec calls this hook. */
  override operationHelper(path: string, operations: Operations, options: Dict): void {
    const caller = this.#caller(options, "pathItem", path);
    expandInPlace("pathItem", operations as Dict, caller.expander.store.release, caller);
  }

  /** @internal */
  [CONVERTER](store: Collected): Converter {
    this.#latest = converterFor(store, this.#settings, [ZodPlugin.prototype.operationHelper]);
    return this.#latest;
  }

  #caller(options: Dict | undefined, kind: Kind, name: string): Start & { expander: ZodConverter } {
    const caller = (options as { [CALLER]?: Caller } | undefined)?.[CALLER];
    const expander = (caller?.expander ?? this.#latest) as ZodConverter | undefined;
    if (expander) return { path: [name], side: mainSide(kind), diagnostics: [], ...caller, expander };
    throw new APISpecError(
      "ZodPlugin: a helper was called without a spec. Add the plugin, once, to the spec's `plugins`.",
    );
  }

  /**
   * Returns a component with its shorthand expanded into standard OpenAPI. The spec merges the result over the user's
   * object, so a field that the expansion removed is returned as undefined, which deletes that field in the merge.
   */
  #expanded(kind: Kind, component: object, options: Dict): object | undefined {
    const { expander, ...start } = this.#caller(options, kind, kind);
    const place = new CallWalker(expander.store.release, start);
    const { schema } = options;
    if (schema !== undefined && typeof schema !== "string" && !expander.reads(schema)) return undefined;
    const written: Dict = { ...(schema ? { schema } : {}), ...component };
    return { ...mapValues(written, () => undefined), ...(expander.expand(kind, written, place) as Dict) };
  }
}
