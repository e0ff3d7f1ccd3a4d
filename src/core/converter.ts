// The private contract between the core and a plugin that reads a schema library. The public hooks cannot serve
// here: a schema's name and side are only known when the whole document is rendered.
import type { ComponentKind } from "../openapi/sections.js";
import type { Kind } from "../openapi/structure.js";
import type { OpenAPIVersion } from "../openapi/version.js";
import type { Side, Walker } from "../openapi/walker.js";
import type { Finding } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import type { Path } from "../support/pointer.js";

/** The key of a plugin's method that makes a `Converter` for one spec. */
export const CONVERTER = Symbol.for("zod-apispec.converter");

/** In a schema component, the key of the library schema that its other fields are merged over. */
export const BASE = "~base";

export interface ConverterHost {
  readonly version: OpenAPIVersion;
  /** Reads a top-level field of the document. */
  setting(key: string): unknown;
  /** The component that has this name so far, as it was collected. */
  component(kind: ComponentKind, name: string): unknown;
}

export interface Converter {
  /** The plugin's own hook, which does no more than `expand`. */
  readonly operationHelper: unknown;
  /** Is this one of the library's schemas, or the converter's placeholder for one? */
  reads(value: unknown): value is object;
  /** Says that the plugin's helpers are about to run for this spec and place. One plugin may serve many specs. */
  activate(path: Path): void;
  /** Gives the long form of an object, or the object itself if it has no short form in it. */
  expand(kind: Kind, value: unknown, path: Path): unknown;
  /** The same during a render, for what could not be known at the call. */
  finish(kind: Kind, value: Dict, path: Path): unknown;
  /** Starts a render, given the registered schema components. */
  begin(site: Site, registered: Iterable<Definition>): Conversion;
}

/** A component before it is rendered. */
export interface Definition {
  readonly kind: ComponentKind;
  /** The name it asks for. A `placed` one is named after where it stands, and gives way to the others. */
  name: string;
  readonly origin: "registered" | "resolved" | "placed";
  readonly value: unknown;
}

/** The place in the document that is being rendered. */
export interface Site extends Walker {
  /** Makes `{ $ref }`. The text is filled in when names are settled. */
  reference(definition: Definition): Dict;
  report(finding: Finding): void;
}

export interface Conversion {
  /** Renders a library schema where it is used. */
  schema(value: object): unknown;
  /** Renders a schema component that has a `BASE`. */
  component(value: Dict): unknown;
  /** Renders a parameter or header whose `schema` is the library's. */
  parameter(kind: "parameter" | "header", source: Dict): Dict;
  /** The component that a library schema, or a name that the plugin knows, stands for. */
  definitionOf(value: object | string): Definition | undefined;
  /** The library schema that a name stands for, if the plugin knows it. */
  lookup(name: string): object | undefined;
  /** The name of a component's second side. */
  sideName(name: string, side: Side): string;
}
