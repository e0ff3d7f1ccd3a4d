// The interface between the core and the schema plugin (ZodPlugin) during calls such as `spec.path`. The interface for
// building the document is in render/converter.ts. Both are private. The public hooks are not enough for ZodPlugin,
// because a schema's name, and whether it is input or output, depend on the whole document.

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

/**
 * Tests whether a schema component holds a Zod schema (`BASE`) or a parent to extend (`EXTENDS`). Only ZodPlugin can
 * write such a component.
 */
export function isForWriter(value: unknown): value is Dict {
  return isDict(value) && (value[BASE] !== undefined || value[EXTENDS] !== undefined);
}

/** Marks an operation that was made from a `route()`. The key is a symbol, so that it never appears in a document. */
export const ROUTE = Symbol("route");

/** The location of a value in the document. */
export interface Place {
  readonly path: Path;
  readonly side: Side;
  /** The object that holds the value. */
  readonly parent: unknown;
  /** True inside an operation that was made from a `route()`, or inside a component that such an operation uses. */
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

/** The part of a spec's stored data that the schema plugin (ZodPlugin) can read. */
export interface Collected {
  readonly version: OpenAPIVersion;
  readonly release: Release;
  /** The top-level fields that operations inherit: `consumes`, `produces` and `security`. */
  readonly inherited: Dict;
  /** Returns the component that is currently registered under this name. Its Zod schemas are not converted yet. */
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
   * Expands one object's shorthand, such as `200: Pet`, into standard OpenAPI. Nested objects are not expanded.
   * Shorthand that gives the name of a schema that is not registered yet is left until the document is built.
   */
  expand(kind: Kind, value: unknown, place: Place): unknown;
}

export interface Caller extends Start {
  readonly expander: Expander | undefined;
}
