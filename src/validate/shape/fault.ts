import type { Dict } from "../../support/dict.js";
import type { Place } from "../place.js";

/** A demand of an official schema that a value fails. */
export interface Fault {
  keyword: string;
  place: Place;
  /** The keyword's argument. */
  expected?: unknown;
  schema?: Dict;
}

/** Adds the faults of a value. `seen` gains the names of the fields that the schema has a place for. */
export type Check = (place: Place, faults: Fault[], seen?: Set<string>) => void;
