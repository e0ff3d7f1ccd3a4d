// A rule respells one keyword of one draft, in place, and does not look into subschemas.
import type { RenderPlace } from "../../core/render/converter.js";
import type { Finding } from "../../support/diagnostics.js";
import type { Dict } from "../../support/dict.js";
import type { Draft } from "../convert/draft.js";
import type { PerSpec } from "../forms/context.js";
import type { Metadata } from "../options.js";
import type { Node } from "../read/node.js";

/** The document that drafts are being written into. */
export interface Target {
  readonly place: RenderPlace;
  readonly spec: PerSpec;
  /** The draft that a reference leads to. */
  readonly follow: (draft: Draft) => Draft;
  metaThrough(node: Node): Metadata;
}

export type Rule = (json: Dict, lose: (loss: Finding | string) => void, target: Target) => void;

export function take(json: Dict, key: string): unknown {
  const value = json[key];
  delete json[key];
  return value;
}
