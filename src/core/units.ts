import type { ComponentKind } from "../openapi/sections.js";
import type { Side } from "../openapi/walker.js";
import type { Finding } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import type { Path } from "../support/pointer.js";
import type { Definition } from "./converter.js";

/** A rendered tree whose references are still blank: the document without its components, or one component. */
export interface Part {
  body: unknown;
  readonly links: Link[];
  readonly notes: { finding: Finding; path: Path }[];
}

/** One side of one component. */
export interface Unit extends Part {
  readonly definition: Definition;
  readonly side: Side;
  /** False if it is rendered only to be compared. */
  readonly used: boolean;
  /** The units that render alike, and so become one component. */
  group: Group;
}

export interface Group {
  readonly id: number;
  /** The component's final name, and the `$ref` to it. */
  name: string;
  ref: string;
}

/** A blank that waits for its target's final name. */
export interface Link {
  readonly holder: Dict;
  readonly key: string;
  readonly target: Unit;
  /** The name that the user's own text gives. That text stays if the name does. */
  readonly written: string | undefined;
}

export type Sides = Partial<Record<Side, Unit>>;

const RECEIVED = new Set<ComponentKind>(["parameter", "requestBody", "pathItem"]);

/** The side that keeps a component's plain name, and that an unused component shows. */
export function mainSide(kind: ComponentKind): Side {
  return RECEIVED.has(kind) ? "input" : "output";
}
