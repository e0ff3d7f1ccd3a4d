// The interface that a render uses to talk to the schema plugin (ZodPlugin). The interface for collecting calls is in
// collect/expander.ts.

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
   * The preferred name. A `derived` component is named after the union that it belongs to, and a `placed` one after its
   * location in the document. If names collide, components of the other two origins keep theirs.
   */
  name: string;
  readonly origin: "registered" | "resolved" | "derived" | "placed";
  readonly value: unknown;
}

/** The values of a discriminator's property that select one subtype. */
export interface Tags {
  readonly property: string;
  readonly values: string[];
  /** True if the property is optional in the subtype. */
  readonly isOptional: boolean;
}

/** The current location of a render, with the methods that the schema plugin calls there. */
export interface RenderPlace extends Walker, Pick<Place, "inRoute" | "report"> {
  /** Returns a `{ $ref }` to a component. The `$ref` stays empty until the components have their final names. */
  reference(component: Component): Dict;
  /** Records the current subtype's tag values, keyed by the name of each ancestor that has a discriminator. */
  declareTags(tags: ReadonlyMap<string, Tags>): void;
}

export interface SchemaWriter {
  /** Expands the short forms that depended on a component's name, and adapts the object to the OpenAPI version. */
  finish(kind: Kind, value: Dict): Dict;
  /** Returns a component name if an object that was written inline should become a shared component. */
  sharedAs(kind: Kind, value: Dict): string | undefined;
  /** Converts a Zod schema at the place where it is used, to a `$ref` or to an inline schema. */
  schema(value: object): unknown;
  /** Writes a schema component that has a `BASE` or an `EXTENDS`. */
  component(value: Dict): unknown;
  /** Writes a parameter or a header whose `schema` is a Zod schema. */
  parameter(kind: "parameter" | "header", source: Dict): Dict;
  /** Returns the component for a Zod schema, or for a schema name that the plugin knows. */
  componentOf(value: object | string): Component | undefined;
  /** Returns the Zod schema that the plugin knows under this name, if any. */
  lookup(name: string): object | undefined;
  /** Returns the components that extend a component, directly or indirectly. */
  subtypesOf(component: Component): readonly Component[];
  /** Returns diagnostics about the plugin's own options. It is called after the whole document has been written. */
  reviewSettings(): Finding[];
  /** Returns the name for the second version of a schema whose input and output differ, such as `PetInput`. */
  sideName(name: string, side: Side): string;
}
