// Handles top-level fields that arrive all at once, from a loaded document or from `addComments`.

import { COMPONENT_KINDS, hasSection, sectionPath } from "../../openapi/sections.js";
import type { Diagnostic } from "../../support/diagnostics.js";
import { assign, type Dict, isDict, isExtension, isObject, merge, pick } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { valueAt } from "../../support/pointer.js";
import { collectTopLevel } from "./collector.js";
import type { Expander } from "./expander.js";
import { isInherited, type Store } from "./store.js";

/** Reads the constructor's `title`, `version` and `openapiVersion` from a document or a settings file. */
export function settingsOf(document: unknown): Dict {
  if (!isObject(document)) {
    throw new APISpecError('The document: expected an object with "openapi" and "info" at its top level.');
  }
  const info = isObject(document.info) ? document.info : {};
  return { title: info.title, version: info.version, openapiVersion: document.openapi ?? document.swagger };
}

/** Fills an empty store from a document, as if its paths and components had been registered one by one. */
export function loadDocument(store: Store, given: Dict): void {
  const { openapi: _openapi, swagger: _swagger, ...document } = collectTopLevel(store, given, true);
  store.symbols = Object.fromEntries(Object.getOwnPropertySymbols(given).map((key) => [key, Reflect.get(given, key)]));
  for (const key of ["paths", "webhooks"] as const) {
    const items = document[key];
    if (!isDict(items)) continue;
    for (const name of Object.keys(items)) {
      if (key === "paths" && isExtension(name)) continue;
      store[key].set(name, items[name]);
    }
  }
  for (const kind of COMPONENT_KINDS.filter((each) => hasSection(each, store.release))) {
    const section = valueAt(document, sectionPath(kind, store.release));
    if (!isDict(section)) continue;
    for (const [name, value] of Object.entries(section)) {
      store.registered.components[kind].set(name, { value, lazy: false });
      delete section[name];
    }
  }
  const { paths, info, ...version } = store.head;
  // From OpenAPI 3.1 on, a document that has webhooks or components is valid without `paths`.
  const needsPaths = store.release < 3.1 || !(document.webhooks || document.components);
  store.head = {
    ...version,
    ...(needsPaths ? { paths } : {}),
    ...document,
    info: { ...(document.info as Dict | undefined), ...(info as Dict) },
  };
}

// Private access to a spec. `addComments` uses it to read the spec, and to add top-level fields after construction.

export const FIELDS = Symbol.for("zod-apispec.fields");

export interface FieldAccess {
  /** ZodPlugin's expander for this spec. NestPlugin uses it to read schemas. */
  readonly expander: Expander | undefined;
  readonly symbols: Store["symbols"];
  /** Returns the value that has been added so far at a path in the document. */
  get(path: string[]): unknown;
  /** Adds top-level fields, as if they had been passed to the constructor. */
  add(fields: Dict): void;
  report(diagnostic: Diagnostic): void;
}

export function accessTo(store: Store): FieldAccess {
  return {
    expander: store.expander,
    symbols: store.symbols,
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
