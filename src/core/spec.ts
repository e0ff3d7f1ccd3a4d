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

/**
 * The options of `new APISpec()`. You can also pass any top-level field of an OpenAPI document, such as `servers` or
 * `security`. Such a field is deeply merged into the generated document, and wins where the two conflict.
 */
export interface APISpecOptions<P = unknown> extends DocumentFields<Form> {
  /** The name of your API. It becomes `info.title`. */
  title: string;
  /** The version of your API, such as `"1.0.0"`. It becomes `info.version`. */
  version: string;
  /** The OpenAPI version to write: `"2.0"`, `"3.0.x"`, `"3.1.x"` or `"3.2.x"`. `"3.1"` is short for `"3.1.0"`. */
  openapiVersion: string;
  /** The plugins, such as `[new ZodPlugin()]`. Their hooks run in the order of this list. */
  plugins?: readonly (P & Plugin)[];
  /** Called once for each distinct warning about the document. The default prints it with `console.warn`. */
  onWarning?: (warning: Diagnostic) => void;
  /** Further fields of the Info Object, such as `description`, `contact` and `license`. */
  info?: Partial<InfoObject>;
}

/** The options of `spec.path()` and `spec.webhook()`. Plugins may add options of their own. */
export interface PathOptions extends PathFields<Form> {
  /** The operations, keyed by HTTP method in lower case, as in `{ get: { responses: { 200: Pet } } }`. */
  operations?: Operations<Form>;
}

/** The private option through which `fromDict` passes its document, so that it is loaded before any plugin runs. */
const DOCUMENT = Symbol("document");

/**
 * Builds an OpenAPI document. Add paths with `path()` and reusable objects with `components`, and then render the
 * document with `toDict()` or `toYaml()`.
 *
 * @example
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins: [new ZodPlugin()] });
 * spec.path("/pets", { operations: { get: { responses: { 200: z.array(Pet) } } } });
 * console.log(spec.toYaml());
 */
export class APISpec<P = unknown> {
  /** Only TypeScript uses this property, to track the options that the plugins add. It does not exist at runtime. */
  declare readonly "~plugins"?: P;
  /** The name of the API. */
  readonly title: string;
  /** The version of the API itself. For the version of OpenAPI, see `openapiVersion`. */
  readonly version: string;
  /** The OpenAPI version of the document, with `major`, `minor` and `toString()`. */
  readonly openapiVersion: OpenAPIVersion;
  /** Registers and reads reusable objects, such as schemas, responses and security schemes. */
  readonly components: Components<P>;
  /** The plugins, in the order that their hooks run. */
  readonly plugins: readonly Plugin[];
  readonly #store: Store<Converter>;
  readonly #onWarning: (warning: Diagnostic) => void;
  readonly #warned = new Set<string>();
  #latestWarnings: Diagnostic[] | undefined;

  /** @throws {APISpecError} If `title`, `version` or `openapiVersion` is missing or invalid. */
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
      connectPlugins(this.plugins, known),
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
   * Creates a spec from an existing OpenAPI document, or from just its top-level fields, such as `openapi`, `info` and
   * `servers`. You can then add paths and components to the spec. Values in `options` override the document's.
   *
   * @example
   * const spec = APISpec.fromDict(JSON.parse(text), { plugins: [new ZodPlugin()] });
   */
  static fromDict<P = unknown>(document: object, options?: Partial<APISpecOptions<P>>): APISpec<P> {
    return specFrom(document, options);
  }

  /**
   * Creates a spec from an OpenAPI document in YAML or JSON, as `fromDict` does from an object. `text` is a string, or
   * the bytes of a UTF-8 or UTF-16 file.
   *
   * @example
   * const spec = APISpec.fromYaml(readFileSync("base.yaml"), { plugins: [new ZodPlugin()] });
   */
  static fromYaml<P = unknown>(text: string | Uint8Array, options?: Partial<APISpecOptions<P>>): APISpec<P> {
    const rounded: Diagnostic[] = [];
    const document = loadYaml(toText(text, "The YAML"), "The YAML", (warning) => rounded.push(warning));
    const spec = specFrom(document, options);
    for (const warning of rounded) spec.#store.diagnostics.push(warning);
    return spec;
  }

  /**
   * Adds operations to a path, and returns the spec. If you call it again with the same path, new methods are added and
   * repeated methods are replaced. To use a `pathItem` component, pass its name instead of the options.
   *
   * @example
   * spec.path("/pets/{id}", {
   *   parameters: [{ in: "path", schema: z.object({ id: z.uuid() }) }],
   *   operations: { get: { responses: { 200: Pet } } },
   * });
   */
  path<Q>(this: HasPlugins<Q>, path: string, options?: (PathOptions & AddedOptions<Q, "path">) | string): this;
  /**
   * Adds operations to the path in `options.path`, and returns the spec. Omit `path` if a plugin supplies it, as a
   * framework plugin does for the `view` option.
   */
  path<Q>(this: HasPlugins<Q>, options: PathOptions & { path?: string } & AddedOptions<Q, "path">): this;
  path(first?: unknown, options: unknown = {}): this {
    if (isObject(first)) addPathItem(this.#store, this.#store, "paths", first.path, first);
    else addPathItem(this.#store, this.#store, "paths", first, options);
    return this;
  }

  /**
   * Adds a webhook, which is a request that your API sends to its users. It takes the same options as `path()`, and
   * needs OpenAPI 3.1 or later.
   *
   * @example
   * spec.webhook("newPet", { operations: { post: { requestBody: Pet, responses: { 204: z.void() } } } });
   */
  webhook<Q>(this: HasPlugins<Q>, name: string, options?: (PathOptions & AddedOptions<Q, "path">) | string): this;
  webhook(name: string, options?: unknown): this {
    if (this.#store.release < 3.1) {
      throw new APISpecError(`webhooks.${name}: webhooks need OpenAPI 3.1 or later. Raise openapiVersion.`);
    }
    addPathItem(this.#store, this.#store, "webhooks", name, options ?? {});
    return this;
  }

  /**
   * Adds a tag to the document's top-level `tags`, and returns the spec. A tag describes a group of operations.
   *
   * @example
   * spec.tag({ name: "pets", description: "Everything about pets" });
   */
  tag(tag: TagObject): this {
    if (typeof tag?.name !== "string") {
      throw new APISpecError('tags: a tag is an object with a name. Write { name: "pets" }.');
    }
    this.#store.tags.push(toJson(tag, ["tags", tag.name]) as Dict);
    return this;
  }

  /** Builds the OpenAPI document. Each call returns a new object of plain JSON values, which you may change. */
  toDict<Q>(this: HasPlugins<Q>, ...none: OnlyIfPromised<Q>): OpenAPIDocument & PromisedDocument<Q>;
  /** Builds the OpenAPI document. Each call returns a new object of plain JSON values, which you may change. */
  toDict(): OpenAPIDocument;
  toDict(): OpenAPIDocument {
    const document = this.#render(false).document as Dict & OpenAPIDocument;
    const { hooks } = this.#store;
    if (!hooks.has("documentHelper")) return document;
    hooks.each("documentHelper", (hook) => hook(document));
    // The document is copied, because a hook may have inserted an object that it still holds, or one object twice.
    return toJson(document) as OpenAPIDocument;
  }

  /** Returns the same as `toDict()`, so that `JSON.stringify(spec)` writes the document. */
  toJSON(): OpenAPIDocument {
    return this.toDict();
  }

  /** Builds the document and returns it as YAML. The text has no anchors, and means the same in YAML 1.1 and 1.2. */
  toYaml(options?: YamlOptions): string {
    return dumpYaml(this.toDict(), options);
  }

  /** @internal */
  [DUMP_YAML](document: object): string {
    return dumpYaml(document);
  }

  /**
   * Builds the document and returns its diagnostics. A `warning` reports a probable mistake. An `info` is a hint, or
   * reports something that the document cannot express. Each diagnostic has a code, a message and a JSON Pointer.
   */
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

function connectPlugins(plugins: readonly Plugin[], store: Collected): [Hooks, Converter?] {
  const reader = plugins.find((plugin): plugin is Plugin & ReadsSchemas => CONVERTER in plugin);
  const converter = reader?.[CONVERTER](store);
  const defaults = Object.values(Object.getOwnPropertyDescriptors(BasePlugin.prototype)).map(({ value }) => value);
  return [new Hooks(plugins, reader, [...defaults, ...(converter?.ownHooks ?? [])]), converter];
}

// This function is outside the class, because the bundler renames a class that refers to itself by name, which would
// change `APISpec.name`.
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
