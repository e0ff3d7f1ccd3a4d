// Calls the hooks of a spec's plugins, and prepares the arguments for them.

import type { Kind } from "../../openapi/structure.js";
import type { Release } from "../../openapi/version.js";
import { assign, type Dict, isDict, isError } from "../../support/dict.js";
import { APISpecError, PluginMethodNotImplementedError } from "../../support/errors.js";
import { CALLER, LOAD_YAML, NEEDS_OPTION, READS_SHORT_FORMS } from "../../support/symbols.js";
import { loadOptionalYaml } from "../../yaml/load.js";
import { type Caller, CallWalker, type Expander, type Start } from "./expander.js";

type Hook = ((...values: unknown[]) => unknown) & { [NEEDS_OPTION]?: string };

/** A spec's plugins. Hooks are looked up by name, because importing the `Plugin` type here would be circular. */
export class Hooks {
  readonly plugins: readonly object[];
  readonly #reader: number;
  readonly #idle: ReadonlySet<unknown>;

  /** `reader` is the schema plugin (ZodPlugin). `idle` lists hooks to skip, such as the empty ones of `BasePlugin`. */
  constructor(plugins: readonly object[], reader: object | undefined, idle: readonly unknown[]) {
    this.plugins = plugins;
    this.#reader = reader ? plugins.indexOf(reader) : plugins.length;
    this.#idle = new Set([undefined, null, ...idle]);
  }

  has(name: string, options: Dict = {}): boolean {
    return this.plugins.some((plugin) => {
      const hook = (plugin as Dict)[name] as Hook;
      if (this.#idle.has(hook)) return false;
      return hook[NEEDS_OPTION] === undefined || options[hook[NEEDS_OPTION]] !== undefined;
    });
  }

  /**
   * Passes each plugin's hook of this name to `call`, in order. A hook that throws `PluginMethodNotImplementedError` is
   * skipped. `wantsLongForms` is true if the hook expects standard OpenAPI in place of shorthand such as `200: Pet`.
   * That holds for the plugins that are listed after ZodPlugin, unless they are marked with `READS_SHORT_FORMS`.
   */
  each(name: string, call: (hook: Hook, wantsLongForms: boolean) => void): void {
    for (const [index, plugin] of this.plugins.entries()) {
      const hook = (plugin as Dict)[name] as Hook;
      try {
        if (!this.#idle.has(hook)) call(hook.bind(plugin), index > this.#reader && !(READS_SHORT_FORMS in plugin));
      } catch (error) {
        // The error's name is also compared, because a plugin may use its own copy of this package.
        const declined =
          error instanceof PluginMethodNotImplementedError ||
          (isError(error) && error.name === "PluginMethodNotImplementedError");
        if (!declined) throw error;
      }
    }
  }
}

export function withCaller(options: Dict, caller: Caller): Dict {
  return Object.defineProperties(options, {
    [CALLER]: { value: caller, configurable: true },
    [LOAD_YAML]: { value: loadOptionalYaml },
  });
}

/**
 * Copies a value, and expands shorthand such as `200: Pet` into standard OpenAPI at every depth. An invalid value is
 * kept without an error, because a later hook may still correct it.
 */
class LongForms extends CallWalker {
  readonly #expander: Expander;

  constructor(release: Release, expander: Expander, start: Start) {
    super(release, start);
    this.#expander = expander;
  }

  override node(kind: Kind, written: unknown): unknown {
    let value = written;
    try {
      value = this.#expander.expand(kind, written, this);
    } catch (error) {
      if (!(error instanceof APISpecError)) throw error;
    }
    return isDict(value) ? this.fields(kind, value) : this.data(value);
  }

  protected override other(value: unknown): unknown {
    return value;
  }
}

/**
 * Expands shorthand such as `200: Pet` into standard OpenAPI, before `target` is passed to a plugin's hook. `target` is
 * changed in place, because earlier hooks may have kept a reference to it.
 */
export function expandInPlace(kind: Kind, target: Dict, release: Release, caller: Caller): void {
  const { expander } = caller;
  if (!expander) return;
  const long = new LongForms(release, expander, caller).node(kind, target) as Dict;
  for (const key of Object.keys(target)) delete target[key];
  assign(target, long);
}

// The types below let a plugin add options to calls such as `spec.path`.

/** Declares the options that a plugin adds, for each method that accepts them. Pass it to `BasePlugin<...>`. */
export interface PluginOptions {
  /** The options that the plugin adds to `spec.path` and `spec.webhook`. */
  path?: object;
  /** The options that the plugin adds to `components.schema`. */
  schema?: object;
  /** The options that the plugin adds to `components.parameter`. */
  parameter?: object;
  /** The options that the plugin adds to `components.response`. */
  response?: object;
  /** The options that the plugin adds to `components.header`. */
  header?: object;
}

type CallWithOptions = keyof PluginOptions;

/** The options that a hook receives: those that its plugin declares, and any others that the caller passed. */
export type HookOptions<O extends PluginOptions, C extends CallWithOptions> = (O extends Record<C, infer Own>
  ? Partial<Own>
  : unknown) &
  Record<string, unknown>;

type Intersection<U> = (U extends unknown ? (value: U) => void : never) extends (value: infer I) => void ? I : never;

type DeclaredOptions<P> = P extends { readonly "~options"?: infer O } ? O : unknown;

type OptionsOf<O, C extends CallWithOptions> = O extends Record<C, infer Own> ? Partial<Own> : object;

/**
 * The options that the plugins `P` add to a call. Any option is allowed if the plugins' types are unknown, or if one of
 * the plugins does not declare its options.
 */
export type AddedOptions<P, C extends CallWithOptions> = [P] extends [never]
  ? unknown
  : PluginOptions extends DeclaredOptions<P>
    ? Record<string, unknown> | object
    : Intersection<OptionsOf<DeclaredOptions<P>, C>>;

/** An extra type that the plugins `P` give the document. For example, NestPlugin makes it fit Nest's document type. */
export type PromisedDocument<P> = Intersection<P extends { readonly "~document"?: infer D } ? D : never>;

/**
 * The parameter list of the `toDict` overload that returns a plugin's document type. Unless a plugin declares such a
 * type, the list is `[never]`, which no call can match. Without this, a generic subclass of `APISpec` would get a
 * document of a generic type, whose properties it could not assign.
 */
export type OnlyIfPromised<P> = unknown extends PromisedDocument<P> ? [never] : [];

/**
 * Tracks a spec's plugins in its type. Methods infer the plugins from `this`, and not from the class's type parameter,
 * so that a spec with any plugins is assignable to a plain `APISpec`.
 */
export interface HasPlugins<P> {
  readonly "~plugins"?: P;
}
