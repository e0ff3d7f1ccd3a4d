// A document is rendered in separate parts, called pieces: one for each input or output version of a component, and one
// for everything else. This file defines their types, and finds the equal pieces, which can share one component.

import type { ComponentKind } from "../../openapi/sections.js";
import type { Side } from "../../openapi/walker.js";
import type { Finding } from "../../support/diagnostics.js";
import { append, type Dict } from "../../support/dict.js";
import type { Path } from "../../support/pointer.js";
import type { Place } from "../collect/expander.js";
import type { Component, Tags } from "./converter.js";

/**
 * A rendered part of the document whose `$ref` values are still blank. A piece is the input or output version of one
 * component, or else the whole document without its components.
 */
export interface Piece {
  readonly component?: Component;
  body: unknown;
  readonly references: Reference[];
  readonly discriminators: Discriminator[];
  readonly findings: { finding: Finding; path: Path }[];
  /** Set on a subtype: the discriminator values that select it, keyed by the ancestor that has the discriminator. */
  tags?: ReadonlyMap<string, Tags>;
}

export interface ComponentPiece extends Piece {
  readonly component: Component;
  readonly side: Side;
  /**
   * False if the document does not use this version of the component. It was then rendered only to test whether two
   * components with the same name are equal.
   */
  readonly used: boolean;
  group: EqualPieces;
}

/** The identity that equal rendered components share, so that the document lists them once and under one name. */
interface EqualPieces {
  readonly id: number;
  /**
   * The component's final name, and the `$ref` to it. Both are empty until `settleNames` has run, and stay empty if the
   * component does not appear in the document.
   */
  name: string;
  ref: string;
}

export type Sides = Partial<Record<Side, ComponentPiece>>;

/** A reference whose text, at `holder[key]`, is filled in once its target has a final name. */
export interface Reference {
  readonly holder: Dict;
  readonly key: string;
  target: ComponentPiece | undefined;
  /**
   * Set if the user wrote this reference as a name or a `$ref`. The user's text is replaced only if the target is
   * renamed, and never if `isKept` is true.
   */
  readonly written: WrittenReference | undefined;
}

export interface WrittenReference extends Pick<Place, "path" | "side" | "inRoute"> {
  readonly kind: ComponentKind;
  readonly name: string;
  isKept: boolean;
}

/** The location of a schema that has a discriminator. */
export interface Discriminator extends Pick<Place, "path" | "side" | "inRoute"> {
  readonly piece: Piece;
  /** The subtypes or union members that the discriminator can select. `followTags` sets this list. */
  named?: Component[];
}

export type ComponentsByName = Record<ComponentKind, Map<string, Component>>;

export const nameKey = ({ kind, name }: Component): string => (kind === "schema" ? name : `${kind}/${name}`);

/**
 * Finds the rendered components (pieces) that can be merged, and gives them the same `group` object. Two pieces can be
 * merged if they have the same name, their bodies are equal, and their references point to the same groups.
 *
 * The algorithm is partition refinement. It assumes that all pieces with one name are equal, and splits groups until
 * nothing changes, so two recursive schemas can be found equal. Each round looks only at pieces that refer to a piece
 * that has just moved to a new group, which keeps the time nearly linear for long chains.
 */
export function groupEqualPieces(pieces: readonly ComponentPiece[]): void {
  const namesakes = new Map<string, ComponentPiece[]>();
  for (const piece of pieces) append(namesakes, nameKey(piece.component), piece);
  const groups = new Map<EqualPieces, Set<ComponentPiece>>();
  const addGroup = (members: ComponentPiece[]): void => {
    const group = { id: pieces.length + groups.size, name: "", ref: "" };
    for (const piece of members) piece.group = group;
    groups.set(group, new Set(members));
  };
  const membersWith = ({ group }: ComponentPiece): Set<ComponentPiece> => groups.get(group) as Set<ComponentPiece>;
  for (const members of namesakes.values()) if (members.length > 1) addGroup(members);

  const rivals = pieces.filter(membersWith);
  const referrers = new Map<ComponentPiece | undefined, ComponentPiece[]>();
  const bodies = new Map<string, number>();
  const bodyIds = new Map<ComponentPiece, number | undefined>();
  for (const piece of rivals) {
    for (const { target } of piece.references) append(referrers, target, piece);
    const text = JSON.stringify(piece.body);
    if (!bodies.has(text)) bodies.set(text, bodies.size);
    bodyIds.set(piece, bodies.get(text));
  }
  const signature = (piece: ComponentPiece): string =>
    `${bodyIds.get(piece)}:${piece.references.map(({ target, written }) => !written?.isKept && target?.group.id)}`;

  for (let suspects = new Set(rivals); suspects.size > 0; ) {
    const touched = new Map<Set<ComponentPiece>, ComponentPiece[]>();
    for (const piece of suspects) if (membersWith(piece).size > 1) append(touched, membersWith(piece), piece);
    const leavers = [...touched].flatMap(([group, members]) => partsThatLeave(group, members, signature));
    for (const piece of leavers.flat()) membersWith(piece).delete(piece);
    for (const part of leavers) addGroup(part);
    suspects = new Set(leavers.flat().flatMap((piece) => referrers.get(piece) ?? []));
  }
}

/**
 * Splits a `group` of rendered components that were assumed to be equal, and returns the sets that must leave it.
 * `suspects` are the members that refer to a component that has just changed groups, so they cannot equal the other
 * members. Suspects with the same `signature` stay together. If all members are suspects, the largest set remains.
 */
function partsThatLeave(
  group: Set<ComponentPiece>,
  suspects: ComponentPiece[],
  signature: (piece: ComponentPiece) => string,
): ComponentPiece[][] {
  const bySignature = new Map<string, ComponentPiece[]>();
  for (const piece of suspects) append(bySignature, signature(piece), piece);
  const parts = [...bySignature.values()];
  if (suspects.length < group.size) return parts;
  const largest = parts.reduce((a, b) => (b.length > a.length ? b : a));
  return parts.filter((part) => part !== largest);
}
