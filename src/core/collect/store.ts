import { type ComponentKind, parseRef, perKind, sectionPath } from "../../openapi/sections.js";
import { type OpenAPIVersion, type Release, releaseOf } from "../../openapi/version.js";
import { clone } from "../../support/copier.js";
import type { Diagnostic } from "../../support/diagnostics.js";
import { type Dict, isDict, pick } from "../../support/dict.js";
import { valueAt } from "../../support/pointer.js";
import type { Collected, Expander } from "./expander.js";
import type { Hooks } from "./hooks.js";

export const isInherited = (key: string): boolean => /^(?:consumes|produces|security)$/.test(key);

/** The paths and webhooks that some calls have given, and what there is to say of those calls. */
export class PathItems {
  readonly paths = new Map<string, unknown>();
  readonly webhooks = new Map<string, unknown>();
  readonly diagnostics: Diagnostic[] = [];
}

/** What the calls of `spec.components` have given. A new one starts with all that `below` has. */
class Registrations {
  readonly components: Record<ComponentKind, Map<string, { value: unknown; lazy: boolean }>>;
  /** The names that `getRef` was asked for. */
  readonly wanted: Record<ComponentKind, Set<string>>;
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[], below?: Registrations) {
    this.components = perKind((kind) => new Map(below?.components[kind]));
    this.wanted = perKind((kind) => new Set(below?.wanted[kind]));
    this.diagnostics = diagnostics;
  }
}

/** Everything that a spec's calls have given, checked and copied. A render reads it and never changes it. */
export class Store<E extends Expander = Expander> extends PathItems implements Collected {
  readonly version: OpenAPIVersion;
  readonly release: Release;
  readonly inherited: Dict;
  readonly expander: E | undefined;
  readonly hooks: Hooks;
  /** Top-level fields that the calls add to: the version, `info`, and the rest of a loaded document. */
  head: Dict = {};
  /** Top-level options, which win over all else. */
  options: Dict = {};
  /** What the loaded document has under symbol keys. No document gets it, but a plugin may need it. */
  symbols: object = {};
  /** The spec, which `routesHelper` is given. */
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

  /** Where `spec.components` reads and writes. */
  get registered(): Registrations {
    return this.#overlay ?? this.#registered;
  }

  /** While `render` runs, what is registered goes to an overlay, and so counts for that render alone. */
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

  /** The parameter that a name stands for so far. Anything else is itself. */
  readonly followParameter = (value: unknown): unknown =>
    typeof value === "string" ? (this.component("parameter", value) ?? value) : value;

  component(kind: ComponentKind, name: string): unknown {
    const registered = this.registered.components[kind].get(name);
    return registered?.value ?? valueAt(this.options, [...sectionPath(kind, this.release), name]);
  }
}
