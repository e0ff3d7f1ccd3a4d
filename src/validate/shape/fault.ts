import type { Dict } from "../../support/dict.js";
import { MAX_ISSUES } from "../../support/limits.js";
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

/** Several faults may become one issue, so more are kept than can be listed. */
const MAX_FAULTS = MAX_ISSUES * 4;

export const isFull = (faults: Fault[]): boolean => faults.length >= MAX_FAULTS;

export function addFault(faults: Fault[], fault: Fault): void {
  if (!isFull(faults)) faults.push(fault);
}
