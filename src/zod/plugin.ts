import { BASE, CONVERTER, type Converter, type ConverterHost } from "../core/converter.js";
import { BasePlugin } from "../core/plugin.js";
import type { HeaderObject, Operations, ParameterObject, ResponseObject } from "../openapi/path-types.js";
import type { SchemaObject, SchemaType, ZodSchema } from "../openapi/schema-types.js";
import { type Kind, METHODS } from "../openapi/structure.js";
import { type Dict, mapValues } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { ZodConversion } from "./conversion.js";
import { Draft } from "./convert/draft.js";
import type { Settings } from "./convert/drafter.js";
import type { Class } from "./convert/mappings.js";
import { expand, expandOperation } from "./forms/expand.js";
import { Scope } from "./forms/scope.js";
import { isZodSchema, Node } from "./read/node.js";
import type { AttributeFunction, ZodPluginOptions } from "./types.js";

const SCHEMA_TYPES = ["string", "number", "integer", "boolean", "array", "object", "null", "file"];

/**
 * Lets a Zod schema stand wherever a Schema Object may, and in the short forms. It reads Zod 4, Zod Mini and Zod 3.
 *
 * @example
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins: [new ZodPlugin()] });
 * spec.components.schema("Pet", Pet);
 * spec.path("/pets", { operations: { post: { requestBody: Pet, responses: { 201: Pet } } } });
 */
export class ZodPlugin extends BasePlugin<{ schema: { schema: ZodSchema | string } }> {
  readonly #settings: Settings;
  #active: Scope | undefined;

  constructor(options: ZodPluginOptions = {}) {
    super();
    checkOptions(options);
    this.#settings = { options: { ...options }, mappings: new Map(), attributeFunctions: [], parameterFunctions: [] };
  }

  /**
   * Gives an OpenAPI type to one schema, to a class (Zod's, or one given to `z.instanceof`), or to a format's name.
   *
   * @example
   * plugin.mapToOpenAPIType(Decimal, "string", "decimal");
   */
  mapToOpenAPIType(target: ZodSchema | Class | string, type: SchemaType, format?: string): this {
    if (typeof target !== "string" && typeof target !== "function" && !isZodSchema(target)) {
      throw new APISpecError("mapToOpenAPIType: the first argument is a Zod schema, a class, or the name of a format.");
    }
    if (!SCHEMA_TYPES.includes(type)) {
      throw new APISpecError(
        `mapToOpenAPIType: "${type}" is not an OpenAPI type. Use one of ${SCHEMA_TYPES.join(", ")}.`,
      );
    }
    this.#settings.mappings.set(target, { type, format });
    return this;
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

  override schemaHelper(_name: string, _definition: SchemaObject, options: Dict): object | undefined {
    const node = this.#option(options);
    return node && { [BASE]: node };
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

  override operationHelper(_path: string, operations: Operations, _options: Dict): void {
    const scope = this.#scope;
    const { path } = scope;
    for (const method of Object.keys(operations)) {
      if (!METHODS.includes(method)) continue;
      scope.path = [...path, method];
      (operations as Dict)[method] = expandOperation((operations as Dict)[method], scope, true);
    }
  }

  /** @internal */
  [CONVERTER](host: ConverterHost): Converter {
    const scope = new Scope(host, this.#settings);
    this.#active = scope;
    return {
      operationHelper: ZodPlugin.prototype.operationHelper,
      reads: (value): value is object => value instanceof Node || value instanceof Draft || isZodSchema(value),
      activate: (path) => {
        this.#active = scope;
        scope.path = path;
        scope.isRendering = false;
      },
      expand: (kind, value, path) => {
        scope.path = path;
        scope.isRendering = false;
        return expand(kind, value, scope);
      },
      finish: (kind, value, path) => {
        if (!scope.sawName && scope.release >= 3) return value;
        scope.path = path;
        scope.isRendering = true;
        return expand(kind, value, scope);
      },
      begin: (site, registered) => new ZodConversion(site, scope.reader, host.version, this.#settings, registered),
    };
  }

  get #scope(): Scope {
    if (this.#active) return this.#active;
    throw new APISpecError("ZodPlugin: its helpers are called by a spec. List it, once, in the spec's `plugins`.");
  }

  #option({ schema }: Dict): Node | undefined {
    const node = typeof schema === "string" ? this.#scope.named(schema) : this.#scope.node(schema);
    if (node || typeof schema !== "string") return node;
    return this.#scope.fail(`"${schema}" is not a key of ZodPlugin's schemas option. Pass the Zod schema itself.`);
  }

  /** The fields of the long form. Those that it does without are given as undefined, which removes them. */
  #expanded(kind: Kind, component: object, options: Dict): object | undefined {
    const schema =
      this.#scope.node(options.schema) ?? (typeof options.schema === "string" ? options.schema : undefined);
    if (!schema && options.schema !== undefined) return undefined;
    const written: Dict = { ...(schema ? { schema } : {}), ...component };
    return { ...mapValues(written, () => undefined), ...(expand(kind, written, this.#scope) as Dict) };
  }
}

function checkFunction<T>(place: string, value: T): T {
  if (typeof value === "function") return value;
  throw new APISpecError(`${place}: expected a function, not ${typeof value}.`);
}

const OPTION_NAMES = ["schemaNameResolver", "schemas", "inputName", "formatPatterns", "nullableStyle"];

function checkOptions(options: ZodPluginOptions): void {
  const unknown = Object.keys(options).find((key) => !OPTION_NAMES.includes(key));
  if (unknown) throw new APISpecError(`ZodPlugin: there is no option "${unknown}". Use ${OPTION_NAMES.join(", ")}.`);
  for (const key of ["schemaNameResolver", "inputName"] as const) {
    if (options[key] !== undefined) checkFunction(`ZodPlugin's ${key}`, options[key]);
  }
  if (![undefined, "anyOf", "allOf"].includes(options.nullableStyle)) {
    throw new APISpecError(`ZodPlugin's nullableStyle: "${options.nullableStyle}" is unknown. Use "anyOf" or "allOf".`);
  }
}
