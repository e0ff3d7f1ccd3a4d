import type { OpenAPIDocument } from "../openapi/document-types.js";
import type { HeaderObject, Operations, ParameterObject, Referable, ResponseObject } from "../openapi/path-types.js";
import type { SchemaObject } from "../openapi/schema-types.js";
import type { Diagnostic } from "../support/diagnostics.js";
import type { HookOptions, PluginOptions } from "./collect/hooks.js";
import type { APISpec, PathOptions } from "./spec.js";

// biome-ignore lint/suspicious/noConfusingVoidType: a hook that returns nothing must be able to say `void`
type Maybe<T> = T | null | undefined | void;

/**
 * The base class of plugins. Override only the hooks that you need. Hooks run in the order of the spec's `plugins`
 * list, and receive copies of the user's objects. The type parameter declares the options that your plugin adds to
 * calls such as `spec.path`.
 *
 * @example
 * class Owner extends BasePlugin<{ path: { owner: string } }> {
 *   override operationHelper(_path: string, operations: Operations, options: { owner?: string }) {
 *     operations["x-owner"] = options.owner;
 *   }
 * }
 */
export class BasePlugin<O extends PluginOptions = PluginOptions> {
  /** Only TypeScript uses this property, to track the options that the plugin adds. It does not exist at runtime. */
  declare readonly "~options"?: O;

  /** Called once, at the end of the `APISpec` constructor. */
  initSpec(_spec: APISpec): void {}

  /** Called by `components.schema`. The fields that it returns are merged into the schema. */
  schemaHelper(_name: string, _definition: SchemaObject, _options: HookOptions<O, "schema">): Maybe<object> {}

  /** Called by `components.parameter`. The fields that it returns are merged into the parameter. */
  parameterHelper(_parameter: ParameterObject, _options: HookOptions<O, "parameter">): Maybe<object> {}

  /** Called by `components.response`. The fields that it returns are merged into the response. */
  responseHelper(_response: ResponseObject, _options: HookOptions<O, "response">): Maybe<object> {}

  /** Called by `components.header`. The fields that it returns are merged into the header. */
  headerHelper(_header: HeaderObject, _options: HookOptions<O, "header">): Maybe<object> {}

  /**
   * Called by `spec.path` and `spec.webhook`, before any `operationHelper`. It may change `operations` and `parameters`
   * in place. If it returns a string, that string becomes the path.
   */
  pathHelper(
    _path: string | undefined,
    _operations: Operations,
    _parameters: Referable<"written", ParameterObject>[],
    _options: HookOptions<O, "path">,
  ): Maybe<string> {}

  /** Called by `spec.path` and `spec.webhook`, after every `pathHelper`. It may change `operations` in place. */
  operationHelper(_path: string, _operations: Operations, _options: HookOptions<O, "path">): void {}

  /**
   * Called each time that the document is built, to add paths that the plugin discovers. It returns `[path, options]`
   * pairs, which are treated as calls of `spec.path` for this build only. If the user has passed the same operation to
   * `spec.path`, the user's operation wins.
   *
   * @param report Adds a diagnostic to this build.
   * @param spec The spec. A component that is registered during this hook exists for this build only.
   * @param given The path items that the user has added, by path. Do not change them.
   */
  routesHelper?(
    report: (diagnostic: Diagnostic) => void,
    spec: APISpec,
    given: ReadonlyMap<string, unknown>,
  ): Maybe<Iterable<readonly [string, PathOptions]>>;

  /** Called by `toDict()` and `toYaml()` with the finished document, which it may change in place. */
  documentHelper(_document: OpenAPIDocument): void {}
}

/** A plugin: an instance of `BasePlugin`, or a plain object that has some of the same hooks. */
export type Plugin = Partial<BasePlugin>;
