import type { Dict } from "../../support/dict.js";
import { PluginMethodNotImplementedError } from "../../support/errors.js";
import { CALLER, type Caller } from "./expander.js";

/** Marks a plugin that merges what the user wrote with text of its own, and so needs to see it as written. */
export const READS_SHORT_FORMS = Symbol.for("zod-apispec.reads-short-forms");

/** On a hook, names the option without which it does nothing. A call without that option is then spared its copies. */
export const NEEDS_OPTION = Symbol.for("zod-apispec.needs-option");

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
          (error instanceof Error && error.name === "PluginMethodNotImplementedError");
        if (!declined) throw error;
      }
    }
  }
}

export function calledFrom(options: Dict, caller: Caller): Dict {
  return Object.defineProperty(options, CALLER, { value: caller, configurable: true });
}
