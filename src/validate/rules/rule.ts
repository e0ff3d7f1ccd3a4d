import type { Kind } from "../../openapi/structure.js";
import type { Release } from "../../openapi/version.js";
import type { LocatedValue, ReportFault } from "../locations.js";
import type { Outline, OutlineObject } from "../outline.js";

/** One demand that a specification makes in prose. The document may be wrong in any way when it is checked. */
export interface ProseRule {
  /** The objects that it is checked for. A reference that stands for one is not among them. */
  on: readonly Kind[];
  /** The first and the last version that it holds in. */
  since?: Release;
  until?: Release;
  /** It reads other objects than its own. Its faults are listed last, as they may follow from those of one object. */
  needsOutline?: true;
  check: (part: OutlineObject, report: ReportFault, outline: Outline) => void;
}

export type ProseRules = Readonly<Record<string, ProseRule>>;

/** Each item whose key an earlier one has, with the first such item. An item without a key repeats none. */
export function* repeats<T>(items: Iterable<T>, keyOf: (item: T) => unknown): Generator<[repeat: T, first: T]> {
  const firsts = new Map<unknown, T>();
  for (const item of items) {
    const key = keyOf(item);
    if (firsts.has(key)) yield [item, firsts.get(key) as T];
    else if (key !== undefined) firsts.set(key, item);
  }
}

/** Each circle in which `next` leads, by one of its items. */
export function circles<T>(items: Iterable<T>, next: (item: T) => T | undefined): T[] {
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
