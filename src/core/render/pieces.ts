import type { ComponentKind } from "../../openapi/sections.js";
import type { Side } from "../../openapi/walker.js";
import type { Finding } from "../../support/diagnostics.js";
import type { Dict } from "../../support/dict.js";
import type { Path } from "../../support/pointer.js";
import type { Place } from "../collect/expander.js";
import type { Component } from "./converter.js";

/** One side of one component, or the rest of the document, rendered with its references blank. */
export interface Piece {
  readonly component?: Component;
  body: unknown;
  readonly references: Reference[];
  readonly discriminators: Discriminator[];
  readonly findings: { finding: Finding; path: Path }[];
}

export interface ComponentPiece extends Piece {
  readonly component: Component;
  readonly side: Side;
  /** False if it is rendered only to be compared. */
  readonly used: boolean;
  group: Group;
}

/** Pieces that are equal share a group, and become one component. */
export interface Group {
  readonly id: number;
  /** Its name in the document, and the `$ref` to that. Empty until then, and if it is not published. */
  name: string;
  ref: string;
}

export type Sides = Partial<Record<Side, ComponentPiece>>;

/** A blank, `holder[key]`, that waits for its target's final name. */
export interface Reference {
  readonly holder: Dict;
  readonly key: string;
  target: ComponentPiece | undefined;
  /** What the user's own text names. That text stays if the name does, and a written `$ref` is kept in any case. */
  readonly written: WrittenReference | undefined;
}

export interface WrittenReference extends Pick<Place, "path" | "side" | "inRoute"> {
  readonly kind: ComponentKind;
  readonly name: string;
  isKept: boolean;
}

/** A schema that has a discriminator. */
export interface Discriminator extends Pick<Place, "path" | "side" | "inRoute"> {
  readonly piece: Piece;
  /** The components whose names are its tags, once those are known. */
  named?: Component[];
}

export type Registry = Record<ComponentKind, Map<string, Component>>;
