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

/** What ZodPlugin adds to the options of `components.schema`. */
interface SchemaOptions {
  schema: ZodSchema | string;
  /** The parent of this subtype: a component's name, or its Zod schema. The subtype is written with `allOf`. */
  extends: ZodSchema | string;
}

/**
 * Lets a Zod schema stand wherever a Schema Object may, and in the short forms. It reads Zod 4, Zod Mini and Zod 3.
 *
 * @example
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins: [new ZodPlugin()] });
 * spec.components.schema("Pet", Pet);
 * spec.path("/pets", { operations: { post: { requestBody: Pet, responses: { 201: Pet } } } });
 */
export class ZodPlugin extends BasePlugin<{ schema: SchemaOptions }> {
  readonly #settings: Settings;
  /** Serves hooks that are called by hand, with no word of a spec. */
  #latest: ZodConverter | undefined;

  constructor(options: ZodPluginOptions = {}) {
    super();
    checkOptions(options);
    this.#settings = { options: { ...options }, mappings: new Map(), attributeFunctions: [], parameterFunctions: [] };
  }

  /**
   * Gives an OpenAPI type, or the form of another Zod schema, to one schema, to a class (Zod's, or one given to
   * `z.instanceof`), or to a format's name.
   *
   * @example
   * plugin.mapToOpenAPIType(Decimal, "string", "decimal").mapToOpenAPIType(ObjectId, z.string().length(24));
   */
  mapToOpenAPIType(target: ZodSchema | Class | string, type: SchemaType, format?: string): this;
  mapToOpenAPIType(target: ZodSchema | Class | string, schema: ZodSchema): this;
  mapToOpenAPIType(target: ZodSchema | Class | string, type: SchemaType | ZodSchema, format?: string): this {
    if (typeof target !== "string" && typeof target !== "function" && !isZodSchema(target)) {
      throw new APISpecError("mapToOpenAPIType: the first argument is a Zod schema, a class, or the name of a format.");
    }
    if (!isZodSchema(type) && !SCHEMA_TYPES.includes(type)) {
      const cure = `Use one of ${SCHEMA_TYPES.join(", ")}, or a Zod schema`;
      throw new APISpecError(`mapToOpenAPIType: "${type}" is not an OpenAPI type. ${cure}.`);
    }
    this.#settings.mappings.set(target, isZodSchema(type) ? { schema: type } : { type, format });
    return this;
  }

  /**
   * Converts one schema, with no spec. `components` holds the named schemas that it refers to, by name.
   *
   * @example
   * const { schema, components } = plugin.toSchema(Pet, { openapiVersion: "3.0.3", side: "input" });
   */
  toSchema(schema: ZodSchema, options: ConvertOptions & { side?: Side } = {}): ConvertedSchema {
    const { side = "output" } = options;
    return toSchema(schema, side, options, this.#settings);
  }

  /**
   * Makes one parameter of each field of a Zod object, with no spec.
   *
   * @example
   * const { parameters } = plugin.toParameters(z.object({ limit: z.int() }), "query");
   */
  toParameters(schema: ZodSchema, location: ParameterIn, options: ConvertOptions = {}): ConvertedParameters {
    return toParameters(schema, location, options, this.#settings);
  }

  /**
   * Adds a function that is called for every schema, wrappers too. The fields that it returns are merged in.
   *
   * @example
   * plugin.addAttributeFunction((_schema, { meta }) => (meta.unit ? { "x-unit": meta.unit } : undefined));
   */
  addAttributeFunction(read: AttributeFunction): this {
    this.#settings.attributeFunctions.push(checkFunction("addAttributeFunction", read));
    return this;
  }

  /** The same for every parameter and header that is made from a Zod schema. */
  addParameterAttributeFunction(read: AttributeFunction): this {
    this.#settings.parameterFunctions.push(checkFunction("addParameterAttributeFunction", read));
    return this;
  }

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
    // A `schema` option that is not Zod's is left for the core to refuse, or for another plugin to read.
    if (!node && (schema !== undefined || !parent)) return undefined;
    return fill({}, { [BASE]: node, [EXTENDS]: parent });
  }

  override parameterHelper(parameter: ParameterObject, options: Dict): object | undefined {
    return this.#expanded("parameter", parameter, options);
  }

  override responseHelper(response: ResponseObject, options: Dict): object | undefined {
    return this.#expanded("response", response, options);
  }

  override headerHelper(header: HeaderObject, options: Dict): object | undefined {
    return this.#expanded("header", header, options);
  }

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
    throw new APISpecError("ZodPlugin: its helpers are called by a spec. List it, once, in the spec's `plugins`.");
  }

  /** The fields of the long form. Those that it does without are given as undefined, which removes them. */
  #expanded(kind: Kind, component: object, options: Dict): object | undefined {
    const { expander, ...start } = this.#caller(options, kind, kind);
    const place = new CallWalker(expander.store.release, start);
    const { schema } = options;
    if (schema !== undefined && typeof schema !== "string" && !expander.reads(schema)) return undefined;
    const written: Dict = { ...(schema ? { schema } : {}), ...component };
    return { ...mapValues(written, () => undefined), ...(expander.expand(kind, written, place) as Dict) };
  }
}
