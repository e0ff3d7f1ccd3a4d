import type { ValidationIssue } from "../support/errors.js";
import type { Report } from "./place.js";

/** Lists each fault once. */
export class IssueList {
  readonly issues: ValidationIssue[] = [];
  readonly #listed = new Set<string>();
  /** The pointers of the values that have the wrong shape. */
  readonly #misshapen = new Set<string>();

  /** One value is one fault, however many demands it fails. But an object may lack several fields. */
  readonly reportShape: Report = (place, message) => {
    this.report(place, message);
    if (!message.startsWith("lacks")) this.#misshapen.add(place.pointer);
  };

  /** What a rule says of a value of the wrong shape is left out. */
  readonly report: Report = ({ pointer }, message) => {
    const line = `${pointer}: ${message}`;
    if (this.#misshapen.has(pointer) || this.#listed.has(line)) return;
    this.#listed.add(line);
    this.issues.push({ pointer, message });
  };
}
