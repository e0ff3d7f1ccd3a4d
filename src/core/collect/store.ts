import { type ComponentKind, parseRef, perKind, sectionPath } from "../../openapi/sections.js";
import { type OpenAPIVersion, type Release, releaseOf } from "../../openapi/version.js";
import { clone } from "../../support/copier.js";
import type { Diagnostic } from "../../support/diagnostics.js";
import { type Dict, isDict, pick } from "../../support/dict.js";
import { valueAt } from "../../support/pointer.js";
import type { Collected, Expander } from "./expander.js";
import type { Hooks } from "./hooks.js";

export const isInherited = (key: string): boolean => /^(?:consumes|produces|security)$/.test(key);

/** The paths and webhooks that have been added, and the diagnostics from adding them. */
export class PathItems {
  readonly paths = new Map<string, unknown>();
  readonly webhooks = new Map<string, unknown>();
  readonly diagnostics: Diagnostic[] = [];
}

/** The components that have been registered. If `below` is passed, the new object starts as a copy of it. */
class Registrations {
  readonly components: Record<ComponentKind, Map<string, { value: unknown; lazy: boolean }>>;
  /** The names that were passed to `getRef`. These components appear in the document even if they are `lazy`. */
  readonly wanted: Record<ComponentKind, Set<string>>;
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[], below?: Registrations) {
    this.components = perKind((kind) => new Map(below?.components[kind]));
    this.wanted = perKind((kind) => new Set(below?.wanted[kind]));
    this.diagnostics = diagnostics;
  }
}

/** Holds a validated copy of everything that was added to a spec. Building the document does not change this data. */
export class Store<E extends Expander = Expander> extends PathItems implements Collected {
  readonly version: OpenAPIVersion;
  readonly release: Release;
  readonly inherited: Dict;
  readonly expander: E | undefined;
  readonly hooks: Hooks;
  /** The base of the document, which paths are added to: the version, `info`, and the rest of a loaded document. */
  head: Dict = {};
  /** The top-level fields from the constructor's options. They override every other source. */
  options: Dict = {};
  /**
   * The symbol-keyed properties of the document passed to `fromDict`. They are never output, but NestPlugin reads them.
   */
  symbols: object = {};
  /** The `APISpec` that owns this store. It is passed to `routesHelper`. */
  owner: unknown;
  readonly tags: Dict[] = [];
  readonly #registered = new Registrations(this.diagnostics);
  #overlay: Registrations | undefined;

  constructor(version: OpenAPIVersion, topLevel: Dict, connect: (store: Collected) => [Hooks, E?]) {
    super();
    this.version = version;
    this.release = releaseOf(version);
    this.inherited = clone(pick(topLevel, isInherited));
    [this.hooks, this.expander] = connect(this);
  }

  /**
   * The registered components that `spec.components` reads and adds to. While `withOverlay` runs, this is a temporary
   * copy, which is discarded afterwards.
   */
  get registered(): Registrations {
    return this.#overlay ?? this.#registered;
  }

  /** Calls `render` with a temporary copy of the registrations, so that what it registers is discarded afterwards. */
  withOverlay<T>(render: () => T): T {
    const outer = this.#overlay;
    this.#overlay = new Registrations([...this.registered.diagnostics], this.registered);
    try {
      return render();
    } finally {
      this.#overlay = outer;
    }
  }

  follow(kind: ComponentKind, given: unknown): unknown {
    const seen = new Set<unknown>();
    for (let value = given; !seen.has(value); ) {
      const text = isDict(value) ? value.$ref : value;
      if (typeof text !== "string") return value;
      seen.add(value);
      value = this.component(kind, parseRef(text, this.release)?.name ?? text);
    }
    return undefined;
  }

  /** Resolves a parameter's name to the registered parameter. Any other value is returned unchanged. */
  readonly followParameter = (value: unknown): unknown =>
    typeof value === "string" ? (this.component("parameter", value) ?? value) : value;

  component(kind: ComponentKind, name: string): unknown {
    const registered = this.registered.components[kind].get(name);
    return registered?.value ?? valueAt(this.options, [...sectionPath(kind, this.release), name]);
  }
}
