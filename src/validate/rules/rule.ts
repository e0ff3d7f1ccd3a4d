import type { Kind } from "../../openapi/structure.js";
import type { Release } from "../../openapi/version.js";
import type { LocatedValue, ReportIssue } from "../locations.js";
import type { Outline, OutlineObject } from "../outline.js";

/**
 * A rule that the OpenAPI specification states in its text but does not enforce in its schema. `check` also runs on
 * malformed documents, so it must not assume the type of any value.
 */
export interface ProseRule {
  /** The kinds of object that the rule checks. A Reference Object in place of such an object is skipped. */
  on: readonly Kind[];
  /** `since` and `until` are the first and the last OpenAPI version to which the rule applies. */
  since?: Release;
  until?: Release;
  /**
   * Set this if the rule also reads other objects in the document. Such rules run last, because their errors may be
   * caused by a simpler error in a single object.
   */
  needsOutline?: true;
  check: (part: OutlineObject, report: ReportIssue, outline: Outline) => void;
}

export type ProseRules = Readonly<Record<string, ProseRule>>;

/** Yields each item whose key was seen before, paired with the first item that had it. `undefined` keys are ignored. */
export function* duplicates<T>(items: Iterable<T>, keyOf: (item: T) => unknown): Generator<[repeat: T, first: T]> {
  const firsts = new Map<unknown, T>();
  for (const item of items) {
    const key = keyOf(item);
    if (firsts.has(key)) yield [item, firsts.get(key) as T];
    else if (key !== undefined) firsts.set(key, item);
  }
}

/** Finds the cycles that result from following `next` from each item, and returns one item of each cycle. */
export function cycles<T>(items: Iterable<T>, next: (item: T) => T | undefined): T[] {
  const startOf = new Map<T, T>();
  const found: T[] = [];
  for (const start of items) {
    if (startOf.has(start)) continue;
    let item: T | undefined = start;
    for (; item !== undefined && !startOf.has(item); item = next(item)) startOf.set(item, start);
    if (item !== undefined && startOf.get(item) === start) found.push(item);
  }
  return found;
}

export function textAt({ value }: LocatedValue): string | undefined {
  return typeof value === "string" ? value : undefined;
}
