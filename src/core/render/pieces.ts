// What a render makes of a document before names are settled, and which of those pieces are equal.

import type { ComponentKind } from "../../openapi/sections.js";
import type { Side } from "../../openapi/walker.js";
import type { Finding } from "../../support/diagnostics.js";
import { append, type Dict } from "../../support/dict.js";
import type { Path } from "../../support/pointer.js";
import type { Place } from "../collect/expander.js";
import type { Component, Tags } from "./converter.js";

/** One side of one component, or the rest of the document, rendered with its references blank. */
export interface Piece {
  readonly component?: Component;
  body: unknown;
  readonly references: Reference[];
  readonly discriminators: Discriminator[];
  readonly findings: { finding: Finding; path: Path }[];
  /** The tags of a subtype, by the name of each ancestor that has a discriminator. */
  tags?: ReadonlyMap<string, Tags>;
}

export interface ComponentPiece extends Piece {
  readonly component: Component;
  readonly side: Side;
  /** False if it is rendered only to be compared. */
  readonly used: boolean;
  group: EqualPieces;
}

/** Pieces that are equal share a group, and become one component. */
interface EqualPieces {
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

export type ComponentsByName = Record<ComponentKind, Map<string, Component>>;

export const namesakeKey = ({ kind, name }: Component): string => (kind === "schema" ? name : `${kind}/${name}`);

/**
 * Gives one group to the pieces that share a name and are equal: their bodies are, and their references lead to equal
 * groups. It starts from "all equal" and splits, which is what lets two recursive schemas be equal. Only the pieces
 * that refer to a moved piece are looked at again, which keeps long chains near linear.
 */
export function groupEqualPieces(pieces: readonly ComponentPiece[]): void {
  const namesakes = new Map<string, ComponentPiece[]>();
  for (const piece of pieces) append(namesakes, namesakeKey(piece.component), piece);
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

/** A suspect refers to a group that is new, so it cannot equal the members that are not suspected. */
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
