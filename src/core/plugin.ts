import type { OpenAPIDocument } from "../openapi/document-types.js";
import type { HeaderObject, Operations, ParameterObject, Referable, ResponseObject } from "../openapi/path-types.js";
import type { SchemaObject } from "../openapi/schema-types.js";
import { PluginMethodNotImplementedError } from "../support/errors.js";
import type { APISpec } from "./spec.js";

/** The options that a plugin adds, by the call that takes them. `path` also serves `webhook`. */
export interface PluginOptions {
  path?: object;
  schema?: object;
  parameter?: object;
  response?: object;
  header?: object;
}

type Call = keyof PluginOptions;

/** The options that a hook is given: its plugin's own, and whatever else the caller passed. */
export type HookOptions<O extends PluginOptions, C extends Call> = (O extends Record<C, infer Own>
  ? Partial<Own>
  : unknown) &
  Record<string, unknown>;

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

  /** Runs on each render. May change the finished document. */
  documentHelper(_document: OpenAPIDocument): void {}
}

/** An instance of `BasePlugin`, or a plain object with some of its hooks. */
export type Plugin = Partial<BasePlugin>;

type Intersection<U> = (U extends unknown ? (value: U) => void : never) extends (value: infer I) => void ? I : never;

type Declared<P> = P extends { readonly "~options"?: infer O } ? O : unknown;

type OptionsOf<O, C extends Call> = O extends Record<C, infer Own> ? Partial<Own> : object;

/**
 * The options that the plugins `P` add to a call. Any option is allowed where the plugins are not known, or one of
 * them declares none.
 */
export type AddedOptions<P, C extends Call> = [P] extends [never]
  ? unknown
  : PluginOptions extends Declared<P>
    ? Record<string, unknown> | object
    : Intersection<OptionsOf<Declared<P>, C>>;

/**
 * Carries a spec's plugins in its type. Methods take them from `this`, not from the class's parameter, so that a
 * spec with any plugins can be passed as a plain `APISpec`.
 */
export interface HasPlugins<P> {
  readonly "~plugins"?: P;
}

type Hook = Exclude<keyof BasePlugin, "~options">;

export function implementsHook(plugin: Plugin, hook: Hook): boolean {
  return plugin[hook] !== undefined && plugin[hook] !== BasePlugin.prototype[hook];
}

/** Calls `run` for each plugin, and skips the ones that decline. */
export function eachPlugin(plugins: readonly Plugin[], run: (plugin: Plugin) => void): void {
  for (const plugin of plugins) {
    try {
      run(plugin);
    } catch (error) {
      // By name too: a plugin may bring its own copy of this package.
      const declined =
        error instanceof PluginMethodNotImplementedError ||
        (error instanceof Error && error.name === "PluginMethodNotImplementedError");
      if (!declined) throw error;
    }
  }
}
