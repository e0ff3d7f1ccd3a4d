import type { DocumentFields, InfoObject, OpenAPIDocument, TagObject } from "../openapi/document-types.js";
import type { Operations, PathFields } from "../openapi/path-types.js";
import type { Form } from "../openapi/schema-types.js";
import { type OpenAPIVersion, parseVersion } from "../openapi/version.js";
import { toJson } from "../support/copier.js";
import { type Diagnostic, formatWarning, LATEST_WARNINGS } from "../support/diagnostics.js";
import { type Dict, isObject, merge, pick } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { DUMP_YAML } from "../support/symbols.js";
import { dumpYaml, type YamlOptions } from "../yaml/dump.js";
import { loadYaml, toText } from "../yaml/load.js";
import { collectTopLevel } from "./collect/collector.js";
import type { Collected } from "./collect/expander.js";
import { accessTo, FIELDS, type FieldAccess, loadDocument, settingsOf } from "./collect/fields.js";
import type { AddedOptions, HasPlugins, OnlyIfPromised, PromisedDocument } from "./collect/hooks.js";
import { Hooks } from "./collect/hooks.js";
import { addPathItem } from "./collect/paths.js";
import { Store } from "./collect/store.js";
import { Components } from "./components.js";
import { BasePlugin, type Plugin } from "./plugin.js";
import { CONVERTER, type Converter, type ReadsSchemas } from "./render/converter.js";
import { type Rendering, render } from "./render/document.js";

/** What `new APISpec()` takes. Every top-level field of a document may be added; it merges deeply and wins. */
export interface APISpecOptions<P = unknown> extends DocumentFields<Form> {
  /** The API's name. */
  title: string;
  /** The API's own version. */
  version: string;
  /** `"2.0"`, `"3.0.x"`, `"3.1.x"` or `"3.2.x"`. */
  openapiVersion: string;
  /** Their hooks run in this order. */
  plugins?: readonly (P & Plugin)[];
  /** Is given each warning once. The default prints it with `console.warn`. */
  onWarning?: (warning: Diagnostic) => void;
  info?: Partial<InfoObject>;
}

/** What `spec.path()` and `spec.webhook()` take, beside the plugins' own options. */
export interface PathOptions extends PathFields<Form> {
  /** By HTTP method, in lower case. */
  operations?: Operations<Form>;
}

/** How `fromDict` hands its document to the constructor, which loads it before any plugin sees the spec. */
const DOCUMENT = Symbol("document");

/**
 * Collects paths and components, and renders them as an OpenAPI document.
 *
 * @example
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins: [new ZodPlugin()] });
 * spec.path("/pets", { operations: { get: { responses: { 200: z.array(Pet) } } } });
 * console.log(spec.toYaml());
 */
export class APISpec<P = unknown> {
  /** Carries the type of the plugins. It has no value. */
  declare readonly "~plugins"?: P;
  readonly title: string;
  readonly version: string;
  readonly openapiVersion: OpenAPIVersion;
  readonly components: Components<P>;
  /** The plugins, in the order that their hooks run. */
  readonly plugins: readonly Plugin[];
  readonly #store: Store<Converter>;
  readonly #onWarning: (warning: Diagnostic) => void;
  readonly #warned = new Set<string>();
  #latestWarnings: Diagnostic[] | undefined;

  constructor(options: APISpecOptions<P>) {
    if (!isObject(options)) {
      throw new APISpecError("new APISpec: pass one object with a title, a version and an openapiVersion.");
    }
    const { title, version, openapiVersion, plugins = [], onWarning, ...rest } = options as APISpecOptions<P>;
    const { [DOCUMENT]: loaded, ...topLevel } = rest as Dict & { [DOCUMENT]?: Dict };
    this.openapiVersion = parseVersion(openapiVersion);
    this.title = requireText("title", title ?? rest.info?.title, loaded !== undefined);
    this.version = requireText("version", version ?? rest.info?.version, loaded !== undefined);
    if (!Array.isArray(plugins) || !plugins.every(isObject)) {
      throw new APISpecError("plugins: expected a list of plugin instances, such as [new ZodPlugin()].");
    }
    this.#onWarning = onWarning ?? ((warning) => console.warn(formatWarning(warning)));

    this.plugins = Object.freeze([...plugins]);
    const store = new Store(this.openapiVersion, merge(loaded, topLevel) as Dict, (known) =>
      connect(this.plugins, known),
    );
    store.head = {
      [store.release < 3 ? "swagger" : "openapi"]: String(this.openapiVersion),
      info: { title: this.title, version: this.version },
      paths: {},
    };
    if (loaded) loadDocument(store, loaded);
    store.options = collectTopLevel(store, topLevel);
    store.owner = this;
    this.#store = store;
    this.components = new Components(store);
    store.hooks.each("initSpec", (hook) => hook(this));
  }

  /**
   * Starts a spec from a whole document, or from settings (`openapi`, `info`, `servers`). `options` win over it.
   *
   * @example
   * const spec = APISpec.fromDict(JSON.parse(text), { plugins: [new ZodPlugin()] });
   */
  static fromDict<P = unknown>(document: object, options?: Partial<APISpecOptions<P>>): APISpec<P> {
    return specFrom(document, options);
  }

  /** Like `fromDict`, from YAML or JSON: a text, or the bytes of a UTF-8 or UTF-16 file. */
  static fromYaml<P = unknown>(text: string | Uint8Array, options?: Partial<APISpecOptions<P>>): APISpec<P> {
    const rounded: Diagnostic[] = [];
    const document = loadYaml(toText(text, "The YAML"), "The YAML", (warning) => rounded.push(warning));
    const spec = specFrom(document, options);
    for (const warning of rounded) spec.#store.diagnostics.push(warning);
    return spec;
  }

  /**
   * Adds operations to a path. A second call on the same path adds or replaces methods.
   * A string in place of the options names a `pathItem` component.
   *
   * @example
   * spec.path("/pets/{id}", {
   *   parameters: [{ in: "path", schema: z.object({ id: z.uuid() }) }],
   *   operations: { get: { responses: { 200: Pet } } },
   * });
   */
  path<Q>(this: HasPlugins<Q>, path: string, options?: (PathOptions & AddedOptions<Q, "path">) | string): this;
  path<Q>(this: HasPlugins<Q>, options: PathOptions & { path?: string } & AddedOptions<Q, "path">): this;
  path(first?: unknown, options: unknown = {}): this {
    if (isObject(first)) addPathItem(this.#store, this.#store, "paths", first.path, first);
    else addPathItem(this.#store, this.#store, "paths", first, options);
    return this;
  }

  /** Adds a request that the API makes unasked. From 3.1. */
  webhook<Q>(this: HasPlugins<Q>, name: string, options?: (PathOptions & AddedOptions<Q, "path">) | string): this;
  webhook(name: string, options?: unknown): this {
    if (this.#store.release < 3.1) {
      throw new APISpecError(`webhooks.${name}: webhooks need OpenAPI 3.1 or later. Raise openapiVersion.`);
    }
    addPathItem(this.#store, this.#store, "webhooks", name, options ?? {});
    return this;
  }

  /** Describes a group of operations. */
  tag(tag: TagObject): this {
    if (typeof tag?.name !== "string") {
      throw new APISpecError('tags: a tag is an object with a name. Write { name: "pets" }.');
    }
    this.#store.tags.push(toJson(tag, ["tags", tag.name]) as Dict);
    return this;
  }

  /** Renders the document as a fresh tree of plain JSON values. */
  toDict<Q>(this: HasPlugins<Q>, ...none: OnlyIfPromised<Q>): OpenAPIDocument & PromisedDocument<Q>;
  /** Renders the document as a fresh tree of plain JSON values. */
  toDict(): OpenAPIDocument;
  toDict(): OpenAPIDocument {
    const document = this.#render(false).document as Dict & OpenAPIDocument;
    const { hooks } = this.#store;
    if (!hooks.has("documentHelper")) return document;
    hooks.each("documentHelper", (hook) => hook(document));
    // A helper may have put in objects that it keeps, or one object twice.
    return toJson(document) as OpenAPIDocument;
  }

  /** The same as `toDict()`, so that `JSON.stringify(spec)` works. */
  toJSON(): OpenAPIDocument {
    return this.toDict();
  }

  /** Renders the document as YAML that has no anchors and reads the same in YAML 1.1 and 1.2. */
  toYaml(options?: YamlOptions): string {
    return dumpYaml(this.toDict(), options);
  }

  /** @internal */
  [DUMP_YAML](document: object): string {
    return dumpYaml(document);
  }

  /** Lists what the document gets wrong (warnings) and what it cannot say (infos). */
  diagnostics(): Diagnostic[] {
    return this.#render(true).diagnostics.map((diagnostic) => ({ ...diagnostic }));
  }

  /** @internal */
  get [FIELDS](): FieldAccess {
    return accessTo(this.#store);
  }

  /** @internal */
  get [LATEST_WARNINGS](): Diagnostic[] | undefined {
    return this.#latestWarnings;
  }

  #render(withInfo: boolean): Rendering {
    const rendering = render(this.#store, { withInfo });
    this.#latestWarnings = rendering.diagnostics.filter(({ severity }) => severity === "warning");
    for (const diagnostic of this.#latestWarnings) {
      if (this.#warned.has(formatWarning(diagnostic))) continue;
      this.#warned.add(formatWarning(diagnostic));
      this.#onWarning({ ...diagnostic });
    }
    return rendering;
  }
}

function connect(plugins: readonly Plugin[], store: Collected): [Hooks, Converter?] {
  const reader = plugins.find((plugin): plugin is Plugin & ReadsSchemas => CONVERTER in plugin);
  const converter = reader?.[CONVERTER](store);
  const defaults = Object.values(Object.getOwnPropertyDescriptors(BasePlugin.prototype)).map(({ value }) => value);
  return [new Hooks(plugins, reader, [...defaults, ...(converter?.ownHooks ?? [])]), converter];
}

// Outside the class, since the bundler renames a class that names itself.
function specFrom<P>(document: unknown, options: Partial<APISpecOptions<P>> = {}): APISpec<P> {
  const given = pick(options as Dict, (key) => (options as Dict)[key] !== undefined);
  const settings = { ...settingsOf(document), ...given, [DOCUMENT]: document } as Dict;
  if (settings.openapiVersion === undefined) {
    throw new APISpecError('The document: it names no OpenAPI version. Add "openapi: 3.1.0" at its top level.');
  }
  return new APISpec(settings as Dict & APISpecOptions<P>);
}

function requireText(key: "title" | "version", value: unknown, mayBeEmpty: boolean): string {
  if (typeof value === "string" && (value || mayBeEmpty)) return value;
  const example = key === "title" ? '"Pet store"' : '"1.0.0"';
  const problem = value === undefined || value === null || value === "" ? "is missing" : "must be a string";
  throw new APISpecError(`info.${key}: the API's ${key} ${problem}. Give one, such as ${key}: ${example}.`);
}
