// What collecting asks of the plugin that reads a schema library. The contract is private, and render/converter.ts
// holds its other half. The public hooks cannot serve: a schema's name and side depend on the whole document.

import type { ComponentKind } from "../../openapi/sections.js";
import type { Kind } from "../../openapi/structure.js";
import type { OpenAPIVersion, Release } from "../../openapi/version.js";
import { type Side, Walker } from "../../openapi/walker.js";
import type { Diagnostic, Finding } from "../../support/diagnostics.js";
import { type Dict, isDict } from "../../support/dict.js";
import { type Path, toPointer } from "../../support/pointer.js";

/** In a schema component, the key of the library's schema that its other fields are merged over. */
export const BASE = "~base";

/** In a schema component, the key of its parent: a name, or a schema of the library's. */
export const EXTENDS = "~extends";

/** Is this a schema component that the plugin writes, since it has a `BASE` or an `EXTENDS`? */
export function isForWriter(value: unknown): value is Dict {
  return isDict(value) && (value[BASE] !== undefined || value[EXTENDS] !== undefined);
}

/** Marks an operation that a `routesHelper` found. It is a symbol, so no document gets it. */
export const ROUTE = Symbol("route");

/** Where in a document a value stands. */
export interface Place {
  readonly path: Path;
  readonly side: Side;
  /** The object that holds the value. */
  readonly parent: unknown;
  /** Is this in an operation that a `routesHelper` found, or in a component that one leads to? */
  readonly inRoute: boolean;
  report(finding: Finding): void;
}

/** Where a call puts its value, and the list that takes what there is to say of it. */
export interface Start {
  readonly path: Path;
  readonly side: Side;
  readonly diagnostics: Diagnostic[];
  readonly inRoute?: boolean;
}

/** Walks what one call gave. */
export class CallWalker extends Walker implements Place {
  readonly inRoute: boolean;
  readonly #diagnostics: Diagnostic[];

  constructor(release: Release, { path, side, diagnostics, inRoute = false }: Start) {
    super(release, path, side);
    this.inRoute = inRoute;
    this.#diagnostics = diagnostics;
  }

  report(finding: Finding): void {
    this.#diagnostics.push({ ...finding, pointer: toPointer(this.path) });
  }
}

/** What the plugin may ask of a spec. */
export interface Collected {
  readonly version: OpenAPIVersion;
  readonly release: Release;
  /** The top-level fields that operations inherit. */
  readonly inherited: Dict;
  /** The component that has this name so far, as it was collected. */
  component(kind: ComponentKind, name: string): unknown;
  /** The component that a name or a `$ref` leads to, or nothing if there is none so far. Anything else is itself. */
  follow(kind: ComponentKind, value: unknown): unknown;
}

export interface Expander {
  /** The plugin's own path hooks. They do no more than `expand`, so the core need not call them. */
  readonly ownHooks: readonly unknown[];
  /** Is this one of the library's schemas, or the plugin's placeholder for one? */
  reads(value: unknown): value is object;
  /** Gives the long form of one object, but not of those inside it. What depends on a name stays short. */
  expand(kind: Kind, value: unknown, place: Place): unknown;
}

export interface Caller extends Start {
  readonly expander: Expander | undefined;
}
