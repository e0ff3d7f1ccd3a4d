// The paths of one render: those that the user has given, and those that are found in the app.

import type { PathOptions } from "../core/spec.js";
import type { Route } from "../http/mark.js";
import { METHODS } from "../openapi/structure.js";
import { shapeOf, variablesIn } from "../openapi/templates.js";
import { type Dict, isDict } from "../support/dict.js";
import { valueAt } from "../support/pointer.js";
import type { Template } from "./template.js";

export interface Entry {
  /** OpenAPI allows one spelling for each shape, so the first is used by all. */
  text: string;
  names: readonly string[];
  /** The user's path item. */
  given?: Dict;
  /** The options of the `spec.path` call that the render makes. */
  found?: Dict & { operations: Dict };
  /** The routes that the found operations come from, by method. */
  routes: Map<string, Route>;
}

/** Where a path item holds a method's operation. */
export function keysOf(method: string): [string] | [string, string] {
  return METHODS.includes(method) ? [method] : ["additionalOperations", method.toUpperCase()];
}

export function putOperation(operations: Dict, method: string, operation: unknown): void {
  const [key, other] = keysOf(method);
  operations[key] = other ? { ...(operations[key] as Dict | undefined), [other]: operation } : operation;
}

export function operationsOf(item: Dict): [method: string, operation: Dict][] {
  const others = Object.entries(item.additionalOperations ?? {}).map(([key, each]) => [key.toLowerCase(), each]);
  const all = [...METHODS.map((method) => [method, item[method]]), ...others];
  return all.filter((pair): pair is [string, Dict] => isDict(pair[1]));
}

export function operationAt({ given, found }: Entry, method: string): Dict | undefined {
  const keys = keysOf(method);
  return (valueAt(given, keys) ?? valueAt(found?.operations, keys)) as Dict | undefined;
}

export class PathTable {
  readonly #byShape = new Map<string, Entry>();
  readonly #given: Dict[] = [];

  constructor(paths: ReadonlyMap<string, unknown>) {
    for (const [text, item] of paths) {
      const given = isDict(item) ? item : undefined;
      this.#byShape.set(shapeOf(text), { text, names: variablesIn(text), given, routes: new Map() });
      if (given) this.#given.push(given);
    }
  }

  entryFor({ shape, text, names }: Template): Entry {
    const entry = this.#byShape.get(shape) ?? { text, names, routes: new Map() };
    this.#byShape.set(shape, entry);
    return entry;
  }

  has({ shape }: Template, method: string): boolean {
    const entry = this.#byShape.get(shape);
    return entry !== undefined && operationAt(entry, method) !== undefined;
  }

  add(entry: Entry, method: string, operation: Dict, route?: Route): void {
    entry.found ??= { operations: {} };
    putOperation(entry.found.operations, method, operation);
    if (route) entry.routes.set(method, route);
  }

  givenOperations(): Dict[] {
    return this.#given.flatMap(operationsOf).map(([, operation]) => operation);
  }

  pairs(): [string, PathOptions][] {
    return [...this.#byShape.values()].flatMap(({ text, found }) => (found ? [[text, found as PathOptions]] : []));
  }
}
