import type { OpenAPIDocument } from "../openapi/document-types.js";
import type { HeaderObject, Operations, ParameterObject, Referable, ResponseObject } from "../openapi/path-types.js";
import type { SchemaObject } from "../openapi/schema-types.js";
import type { Diagnostic } from "../support/diagnostics.js";
import type { HookOptions, PluginOptions } from "./collect/hooks.js";
import type { APISpec, PathOptions } from "./spec.js";

// biome-ignore lint/suspicious/noConfusingVoidType: a hook that returns nothing must be able to say `void`
type Maybe<T> = T | null | undefined | void;

/**
 * The base of plugins. Override the hooks that you need; they run in the order of the `plugins` list, on copies.
 *
 * @example
 * class Owner extends BasePlugin<{ path: { owner: string } }> {
 *   override operationHelper(_path: string, operations: Operations, options: { owner?: string }) {
 *     operations["x-owner"] = options.owner;
 *   }
 * }
 */
export class BasePlugin<O extends PluginOptions = PluginOptions> {
  /** Carries the type of the options. It has no value. */
  declare readonly "~options"?: O;

  /** Runs once, when the spec is made. */
  initSpec(_spec: APISpec): void {}

  /** Runs for `components.schema`. Returns fields to merge. */
  schemaHelper(_name: string, _definition: SchemaObject, _options: HookOptions<O, "schema">): Maybe<object> {}

  /** Runs for `components.parameter`. Returns fields to merge. */
  parameterHelper(_parameter: ParameterObject, _options: HookOptions<O, "parameter">): Maybe<object> {}

  /** Runs for `components.response`. Returns fields to merge. */
  responseHelper(_response: ResponseObject, _options: HookOptions<O, "response">): Maybe<object> {}

  /** Runs for `components.header`. Returns fields to merge. */
  headerHelper(_header: HeaderObject, _options: HookOptions<O, "header">): Maybe<object> {}

  /** Runs first for `path` and `webhook`. May change `operations` and `parameters`, and return the path. */
  pathHelper(
    _path: string | undefined,
    _operations: Operations,
    _parameters: Referable<"written", ParameterObject>[],
    _options: HookOptions<O, "path">,
  ): Maybe<string> {}

  /** Runs after every `pathHelper`. May change `operations`. */
  operationHelper(_path: string, _operations: Operations, _options: HookOptions<O, "path">): void {}

  /**
   * Runs at the start of each render. Returns `[path, options]` pairs, which count for that render as calls of
   * `spec.path`. An operation that the user gave to `spec.path` wins. `report` adds a diagnostic to that render,
   * and a component that is registered on `spec` meanwhile counts for it alone. `given` has the user's path items,
   * to be read only.
   */
  routesHelper?(
    report: (diagnostic: Diagnostic) => void,
    spec: APISpec,
    given: ReadonlyMap<string, unknown>,
  ): Maybe<Iterable<readonly [string, PathOptions]>>;

  /** Runs on each render. May change the finished document. */
  documentHelper(_document: OpenAPIDocument): void {}
}

/** An instance of `BasePlugin`, or a plain object with some of its hooks. */
export type Plugin = Partial<BasePlugin>;
