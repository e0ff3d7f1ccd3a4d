// The interface between the core and the schema plugin (ZodPlugin) while a document is being built. The interface that
// they use earlier, during calls such as `spec.path`, is in collect/expander.ts.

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
  /**
   * Returns the object that converts schemas for one build of the document. `registered` lists the schema components.
   */
  startRender(place: RenderPlace, registered: Iterable<Component>): SchemaWriter;
}

/** A component before it is rendered. */
export interface Component {
  readonly kind: ComponentKind;
  /**
   * The preferred name. A `derived` component is an unnamed member of a union, and is named after that union. A
   * `placed` one is an unnamed recursive schema, and is named after the place where it is used. The user chose the name
   * of a `registered` or `resolved` component, so those keep their names in a collision with the other two.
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

/** The location in the document that is being written, with the methods that the schema plugin calls there. */
export interface RenderPlace extends Walker, Pick<Place, "inRoute" | "report"> {
  /** Returns a `{ $ref }` to a component. The `$ref` stays empty until the components have their final names. */
  reference(component: Component): Dict;
  /**
   * Records which discriminator values select the schema that is being written, such as "dog" for `Dog`. The map's keys
   * are the names of the schema's ancestors that have a discriminator, such as "Pet".
   */
  declareTags(tags: ReadonlyMap<string, Tags>): void;
}

export interface SchemaWriter {
  /**
   * Adapts an object, such as a response, to the OpenAPI version. Also expands the shorthand that had to wait until now
   * because it refers to a schema by name, as in `{ schema: "Pet" }`.
   */
  finish(kind: Kind, value: Dict): Dict;
  /** Returns a component name if an object that was written inline should become a shared component. */
  sharedAs(kind: Kind, value: Dict): string | undefined;
  /** Converts a Zod schema at the place where it is used, to a `$ref` or to an inline schema. */
  schema(value: object): unknown;
  /**
   * Writes a schema component that was registered with a Zod schema (`BASE`) or with a parent to extend (`EXTENDS`).
   */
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
