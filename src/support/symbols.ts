// Private property keys that a spec, its plugins and the command line use to communicate. They are made with
// `Symbol.for`, so that they also work between two installed copies of this package.

/** A plugin method that the command line awaits before rendering, so that an app can finish registering its routes. */
export const LOAD = Symbol.for("zod-apispec.load");
/**
 * Marks a plugin whose hooks must receive the user's input before short forms such as `200: Pet` are expanded. Such a
 * plugin merges that input with data of its own, and defaults added by the expansion would override that data.
 */
export const READS_SHORT_FORMS = Symbol.for("zod-apispec.reads-short-forms");

/**
 * A property of a plugin hook that names the option which the hook needs. The hook is skipped for a call without that
 * option, which avoids copying the call's arguments.
 */
export const NEEDS_OPTION = Symbol.for("zod-apispec.needs-option");

/**
 * A hidden property of a hook's options that identifies the calling spec and the location in its document. Hooks need
 * it because one plugin instance may be used by several specs.
 */
export const CALLER = Symbol.for("zod-apispec.caller");

/**
 * A hidden property of a hook's options that holds the spec's YAML parser. Framework adapters use it instead of
 * importing a parser, which would slow down a cold start.
 */
export const LOAD_YAML = Symbol.for("zod-apispec.load-yaml");
/** A spec method that serializes any document as YAML, so that framework adapters need not import a YAML library. */
export const DUMP_YAML = Symbol.for("zod-apispec.dump-yaml");
