// What a render asks of the plugin that reads a schema library. collect/expander.ts holds the other half.

import type { ComponentKind } from "../../openapi/sections.js";
import type { Kind } from "../../openapi/structure.js";
import type { Side, Walker } from "../../openapi/walker.js";
import type { Finding } from "../../support/diagnostics.js";
import type { Dict } from "../../support/dict.js";
import type { Collected, Expander, Place } from "../collect/expander.js";

/** The key of a plugin's method that makes a `Converter` for one spec. */
export const CONVERTER = Symbol.for("zod-apispec.converter");

export interface ReadsSchemas {
  [CONVERTER](store: Collected): Converter;
}

export interface Converter extends Expander {
  /** Starts a render, given the registered schema components. */
  startRender(place: RenderPlace, registered: Iterable<Component>): SchemaWriter;
}

/** A component before it is rendered. */
export interface Component {
  readonly kind: ComponentKind;
  /**
   * The name it asks for. A `derived` one is named after the union that it is a member of, and a `placed` one after
   * where it stands. Both give way to the others.
   */
  name: string;
  readonly origin: "registered" | "resolved" | "derived" | "placed";
  readonly value: unknown;
}

/** The values of a discriminator's property that lead to one subtype. */
export interface Tags {
  readonly property: string;
  readonly values: string[];
  /** May the subtype do without the property? */
  readonly isOptional: boolean;
}

/** The place that a render has reached. */
export interface RenderPlace extends Walker, Pick<Place, "inRoute" | "report"> {
  /** Makes `{ $ref }`. The text is filled in when names are settled. */
  reference(component: Component): Dict;
  /** Gives the tags of the subtype that is being written, by the name of each ancestor that has a discriminator. */
  declareTags(tags: ReadonlyMap<string, Tags>): void;
}

export interface SchemaWriter {
  /** Expands what has waited for a name, and gives an object the form that its version has. */
  finish(kind: Kind, value: Dict): Dict;
  /** The name under which an object asks to be a component, though it is written in place. */
  sharedAs(kind: Kind, value: Dict): string | undefined;
  /** Writes a library schema where it is used. */
  schema(value: object): unknown;
  /** Writes a schema component that has a `BASE` or an `EXTENDS`. */
  component(value: Dict): unknown;
  /** Writes a parameter or header whose `schema` is the library's. */
  parameter(kind: "parameter" | "header", source: Dict): Dict;
  /** The component that a library schema, or a name that the plugin knows, stands for. */
  componentOf(value: object | string): Component | undefined;
  /** The library schema that a name stands for, if the plugin knows it. */
  lookup(name: string): object | undefined;
  /** The components that extend this one, directly or not. */
  subtypesOf(component: Component): readonly Component[];
  /** What there is to say of the plugin's settings, once the whole document is written. */
  reviewSettings(): Finding[];
  /** The name of a component's second side. */
  sideName(name: string, side: Side): string;
}
