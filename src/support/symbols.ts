// The private keys by which a spec, its plugins and the command line talk. Copies of this package share them.

/** A plugin's method that the command line awaits before it renders, for an app that adds its routes later. */
export const LOAD = Symbol.for("zod-apispec.load");
/** Marks a plugin that merges what the user wrote with text of its own, and so needs to see it as written. */
export const READS_SHORT_FORMS = Symbol.for("zod-apispec.reads-short-forms");

/** On a hook, names the option without which it does nothing. A call without that option is then spared its copies. */
export const NEEDS_OPTION = Symbol.for("zod-apispec.needs-option");

/** The key under which a hook's options say which spec and place it runs for. One plugin may serve many specs. */
export const CALLER = Symbol.for("zod-apispec.caller");

/** Beside it: the spec's own reader of YAML. A framework's entry then need not load one, which slows a cold start. */
export const LOAD_YAML = Symbol.for("zod-apispec.load-yaml");
/** A spec's method that writes any document as YAML, for the same reason. */
export const DUMP_YAML = Symbol.for("zod-apispec.dump-yaml");
