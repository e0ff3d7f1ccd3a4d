// A rule respells one keyword of one draft, in place, and does not look into subschemas.
import type { Place } from "../../core/collect/expander.js";

import type { Finding } from "../../support/diagnostics.js";
import type { Dict } from "../../support/dict.js";
import type { Draft } from "../convert/draft.js";

/** The version that a draft is respelled for. */
export interface Target {
  release: number;
  place: Place;
  nullableStyle: "anyOf" | "allOf";
  /** The draft that a reference leads to. */
  follow(draft: Draft): Draft;
}

export type Rule = (json: Dict, lose: (loss: Finding | string) => void, target: Target) => void;

export function take(json: Dict, key: string): unknown {
  const value = json[key];
  delete json[key];
  return value;
}
