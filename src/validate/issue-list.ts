import type { ValidationIssue } from "../support/errors.js";
import { MAX_ISSUE_TEXT, MAX_ISSUES } from "../support/limits.js";
import type { Place } from "./place.js";

export type Report = (place: Place, message: string) => void;

const LEFT_OUT = { pointer: "", message: "has more faults than are listed. Mend these, and validate again." };

/** The faults of one document, each listed once. */
export class IssueList {
  readonly #issues = new Map<string, ValidationIssue>();
  readonly #misshapen = new Set<string>();
  #characters = 0;
  #isFull = false;

  /** One value is one fault, however many demands it fails. But an object may lack several fields. */
  readonly reportShape: Report = (place, message) => {
    this.report(place, message);
    if (!this.#isFull && !message.startsWith("lacks")) this.#misshapen.add(place.pointer);
  };

  /** What a rule says of a value of the wrong shape is left out. */
  readonly report: Report = (place, message) => {
    if (this.#isFull || this.#misshapen.has(place.pointer)) return;
    const { pointer } = place;
    this.#characters += pointer.length + message.length;
    this.#isFull = this.#issues.size >= MAX_ISSUES || this.#characters > MAX_ISSUE_TEXT;
    if (!this.#isFull) this.#issues.set(`${pointer} ${message}`, { pointer, message });
  };

  toArray(): ValidationIssue[] {
    return [...this.#issues.values(), ...(this.#isFull ? [{ ...LEFT_OUT }] : [])];
  }
}
