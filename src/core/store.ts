import { COMPONENT_KINDS, type ComponentKind, sectionPath } from "../openapi/sections.js";
import { type Kind, METHODS, methodsOf } from "../openapi/structure.js";
import { type OpenAPIVersion, type Release, releaseOf } from "../openapi/version.js";
import type { Diagnostic } from "../support/diagnostics.js";
import { type Dict, isDict, isExtension, own } from "../support/dict.js";
import { failAt } from "../support/errors.js";
import { type Path, valueAt } from "../support/pointer.js";
import { Collector } from "./collector.js";
import { BASE, CONVERTER, type Converter, type ConverterHost } from "./converter.js";
import { implementsHook, type Plugin } from "./plugin.js";

export function perKind<T>(make: (kind: ComponentKind) => T): Record<ComponentKind, T> {
  return Object.fromEntries(COMPONENT_KINDS.map((kind) => [kind, make(kind)])) as Record<ComponentKind, T>;
}

/** Everything that a spec's calls have given, checked and copied. A render reads it and never changes it. */
export class Store implements ConverterHost {
  readonly version: OpenAPIVersion;
  readonly release: Release;
  readonly plugins: readonly Plugin[];
  readonly converter: Converter | undefined;
  /** The keys that `operations` may have. */
  readonly methods: readonly string[];
  /** Does a plugin have a path or operation helper, other than the one that comes with the converter? */
  readonly hasPathHelpers: boolean;
  /** Top-level fields that the calls add to: the version, `info`, and the rest of a loaded document. */
  head: Dict = {};
  /** Top-level options, which win over all else. */
  options: Dict = {};
  readonly paths = new Map<string, unknown>();
  readonly webhooks = new Map<string, unknown>();
  readonly tags: Dict[] = [];
  readonly components = perKind(() => new Map<string, { value: unknown; lazy: boolean }>());
  /** The names that `getRef` was asked for. */
  readonly wanted = perKind(() => new Set<string>());
  /** What the calls themselves gave cause for. */
  readonly diagnostics: Diagnostic[] = [];

  constructor(version: OpenAPIVersion, plugins: readonly Plugin[]) {
    this.version = version;
    this.release = releaseOf(version);
    this.plugins = plugins;
    const reader = plugins.find((plugin) => CONVERTER in plugin);
    this.converter = (reader as { [CONVERTER](host: ConverterHost): Converter } | undefined)?.[CONVERTER](this);
    this.methods = this.release < 3.2 ? methodsOf(this.release) : [...METHODS, "additionalOperations"];
    this.hasPathHelpers = plugins.some(
      (plugin) =>
        implementsHook(plugin, "pathHelper") ||
        (implementsHook(plugin, "operationHelper") && plugin.operationHelper !== this.converter?.operationHelper),
    );
  }

  setting(key: string): unknown {
    return own(this.options, key) ?? own(this.head, key);
  }

  component(kind: ComponentKind, name: string): unknown {
    return this.components[kind].get(name)?.value ?? valueAt(this.options, [...sectionPath(kind, this.release), name]);
  }

  collect(kind: Kind, value: unknown, path: Path): unknown {
    const collector = new Collector(this, path);
    if (kind !== "schema" || !isDict(value) || value[BASE] === undefined) return collector.node(kind, value);
    const base = collector.node(kind, value[BASE]);
    return { ...collector.fields(kind, { ...value, [BASE]: undefined }), [BASE]: base };
  }

  /** Collects top-level fields. */
  collectDocument(fields: Dict, isLoaded = false): Dict {
    const collector = new Collector(this, []);
    collector.completes = !isLoaded;
    const document = collector.fields("document", fields);
    for (const path of Object.keys(document.paths ?? {})) if (!isExtension(path)) this.checkPath(path);
    return document;
  }

  checkPath(path: string): void {
    if (!path.startsWith("/")) failAt(["paths", path], `a path starts with a slash. Write "/${path}".`);
  }
}
