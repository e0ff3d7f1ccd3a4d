// The door by which addComments sees what a spec holds, and adds the top-level fields that no public call takes.

import { COMPONENT_KINDS, sectionPath } from "../../openapi/sections.js";
import type { Diagnostic } from "../../support/diagnostics.js";
import { assign, type Dict, merge, pick } from "../../support/dict.js";
import { valueAt } from "../../support/pointer.js";
import { collectTopLevel } from "./collector.js";
import { isInherited, type Store } from "./store.js";

export const FIELDS = Symbol.for("zod-apispec.fields");

export interface FieldAccess {
  /** What has been given so far for a place in the document. */
  get(path: string[]): unknown;
  /** Counts as if the constructor had been given these too. */
  add(fields: Dict): void;
  report(diagnostic: Diagnostic): void;
}

export function accessTo(store: Store): FieldAccess {
  return {
    get(path) {
      const [section, name = "", ...below] = path;
      const item = section === "paths" || section === "webhooks" ? store[section].get(name) : undefined;
      const kind = COMPONENT_KINDS.find(
        (each) => String(sectionPath(each, store.release)) === String(path.slice(0, -1)),
      );
      if (kind) return store.component(kind, path.at(-1) as string);
      return merge(valueAt(item, below) ?? valueAt(store.head, path), valueAt(store.options, path));
    },
    add(fields) {
      const collected = collectTopLevel(store, fields);
      store.options = merge(store.options, collected) as Dict;
      assign(store.inherited, pick(collected, isInherited));
    },
    report: (diagnostic) => void store.diagnostics.push(diagnostic),
  };
}
