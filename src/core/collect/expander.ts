// The interface that the core uses, while it collects calls, to talk to the schema plugin (ZodPlugin). The interface
// for rendering is in render/converter.ts. Both are private. The public hooks are not enough for ZodPlugin, because a
// schema's name, and whether it is input or output, depend on the whole document.

import type { ComponentKind } from "../../openapi/sections.js";
import type { Kind } from "../../openapi/structure.js";
import type { OpenAPIVersion, Release } from "../../openapi/version.js";
import { type Side, Walker } from "../../openapi/walker.js";
import type { Diagnostic, Finding } from "../../support/diagnostics.js";
import { type Dict, isDict } from "../../support/dict.js";
import { type Path, toPointer } from "../../support/pointer.js";

/** The key under which a schema component stores its Zod schema. The component's other fields override the result. */
export const BASE = "~base";

/** The key under which a schema component stores its parent, which is a name or a Zod schema. */
export const EXTENDS = "~extends";

/** Tests whether a schema component has a `BASE` or an `EXTENDS`, so that the schema plugin must write it. */
export function isForWriter(value: unknown): value is Dict {
  return isDict(value) && (value[BASE] !== undefined || value[EXTENDS] !== undefined);
}

/** Marks an operation that a `routesHelper` found. The key is a symbol, so that it never appears in a document. */
export const ROUTE = Symbol("route");

/** The location of a value in the document. */
export interface Place {
  readonly path: Path;
  readonly side: Side;
  /** The object that holds the value. */
  readonly parent: unknown;
  /** True inside an operation that a `routesHelper` found, or inside a component that such an operation uses. */
  readonly inRoute: boolean;
  report(finding: Finding): void;
}

/** The location in the document that a call such as `spec.path` writes to, and the list for the call's diagnostics. */
export interface Start {
  readonly path: Path;
  readonly side: Side;
  readonly diagnostics: Diagnostic[];
  readonly inRoute?: boolean;
}

/** Walks the value that was passed to one call, and reports diagnostics at the current location. */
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

/** The view of a spec's collected data that the schema plugin gets. */
export interface Collected {
  readonly version: OpenAPIVersion;
  readonly release: Release;
  /** The top-level fields that operations inherit. */
  readonly inherited: Dict;
  /** Returns the component that is currently registered under this name, in its unrendered form. */
  component(kind: ComponentKind, name: string): unknown;
  /** Resolves a name or a `$ref` to its component, or to undefined. Any other value is returned unchanged. */
  follow(kind: ComponentKind, value: unknown): unknown;
}

export interface Expander {
  /** The schema plugin's path hooks. They do the same work as `expand`, so the core skips them. */
  readonly ownHooks: readonly unknown[];
  /** Tests whether a value is a Zod schema, or the plugin's placeholder for one. */
  reads(value: unknown): value is object;
  /**
   * Expands one object's short forms, such as `200: Pet`, into standard OpenAPI. Nested objects are not expanded. A
   * short form that depends on a component's name is left for the render.
   */
  expand(kind: Kind, value: unknown, place: Place): unknown;
}

export interface Caller extends Start {
  readonly expander: Expander | undefined;
}
