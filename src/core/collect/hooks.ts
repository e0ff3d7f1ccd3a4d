// How a spec calls its plugins' hooks, and what it hands them.

import type { Kind } from "../../openapi/structure.js";
import type { Release } from "../../openapi/version.js";
import { assign, type Dict, isDict, isError } from "../../support/dict.js";
import { APISpecError, PluginMethodNotImplementedError } from "../../support/errors.js";
import { CALLER, LOAD_YAML, NEEDS_OPTION, READS_SHORT_FORMS } from "../../support/symbols.js";
import { loadOptionalYaml } from "../../yaml/load.js";
import { type Caller, CallWalker, type Expander, type Start } from "./expander.js";

type Hook = ((...values: unknown[]) => unknown) & { [NEEDS_OPTION]?: string };

/** A spec's plugins. Their hooks are looked up by name, since the plugin type names the spec that holds this. */
export class Hooks {
  readonly plugins: readonly object[];
  readonly #reader: number;
  readonly #idle: ReadonlySet<unknown>;

  /** `reader` is the plugin that reads schemas, and `idle` holds the hooks that there is no point in calling. */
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

  /** Hands each plugin's hook to `call`, in order, and skips the plugins that decline. */
  each(name: string, call: (hook: Hook, wantsLongForms: boolean) => void): void {
    for (const [index, plugin] of this.plugins.entries()) {
      const hook = (plugin as Dict)[name] as Hook;
      try {
        if (!this.#idle.has(hook)) call(hook.bind(plugin), index > this.#reader && !(READS_SHORT_FORMS in plugin));
      } catch (error) {
        // By name too: a plugin may bring its own copy of this package.
        const declined =
          error instanceof PluginMethodNotImplementedError ||
          (isError(error) && error.name === "PluginMethodNotImplementedError");
        if (!declined) throw error;
      }
    }
  }
}

export function calledFrom(options: Dict, caller: Caller): Dict {
  return Object.defineProperties(options, {
    [CALLER]: { value: caller, configurable: true },
    [LOAD_YAML]: { value: loadOptionalYaml },
  });
}

/** Copies a value with its short forms expanded at every depth. It refuses nothing, since a hook may yet mend it. */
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

/** Expands an object for a hook to see. In place, since the hooks before it may hold on to the object. */
export function expandInPlace(kind: Kind, target: Dict, release: Release, caller: Caller): void {
  const { expander } = caller;
  if (!expander) return;
  const long = new LongForms(release, expander, caller).node(kind, target) as Dict;
  for (const key of Object.keys(target)) delete target[key];
  assign(target, long);
}

// The types by which a plugin adds options to the calls of a spec.

/** The options that a plugin adds, by the call that takes them. `path` also serves `webhook`. */
export interface PluginOptions {
  path?: object;
  schema?: object;
  parameter?: object;
  response?: object;
  header?: object;
}

type CallWithOptions = keyof PluginOptions;

/** The options that a hook is given: its plugin's own, and whatever else the caller passed. */
export type HookOptions<O extends PluginOptions, C extends CallWithOptions> = (O extends Record<C, infer Own>
  ? Partial<Own>
  : unknown) &
  Record<string, unknown>;

type Intersection<U> = (U extends unknown ? (value: U) => void : never) extends (value: infer I) => void ? I : never;

type DeclaredOptions<P> = P extends { readonly "~options"?: infer O } ? O : unknown;

type OptionsOf<O, C extends CallWithOptions> = O extends Record<C, infer Own> ? Partial<Own> : object;

/**
 * The options that the plugins `P` add to a call. Any option is allowed where the plugins are not known, or one of
 * them declares none.
 */
export type AddedOptions<P, C extends CallWithOptions> = [P] extends [never]
  ? unknown
  : PluginOptions extends DeclaredOptions<P>
    ? Record<string, unknown> | object
    : Intersection<OptionsOf<DeclaredOptions<P>, C>>;

/** What the plugins `P` promise of the document, as NestPlugin does that it is one of Nest's. */
export type PromisedDocument<P> = Intersection<P extends { readonly "~document"?: infer D } ? D : never>;

/**
 * The arguments of an overload that applies only if a plugin makes such a promise. Without it, a generic subclass would
 * get a document of a generic type, which it could not change.
 */
export type OnlyIfPromised<P> = unknown extends PromisedDocument<P> ? [never] : [];

/**
 * Carries a spec's plugins in its type. Methods take them from `this`, not from the class's parameter, so that a
 * spec with any plugins can be passed as a plain `APISpec`.
 */
export interface HasPlugins<P> {
  readonly "~plugins"?: P;
}
