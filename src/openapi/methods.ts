// The HTTP methods that a Path Item Object supports in each OpenAPI version.
import { type Dict, isDict } from "../support/dict.js";
import type { Release } from "./version.js";

const METHODS_SINCE = { get: 2, put: 2, post: 2, delete: 2, options: 2, head: 2, patch: 2, trace: 3, query: 3.2 };

export function methodsOf(release: Release): string[] {
  return Object.entries(METHODS_SINCE).flatMap(([method, since]) => (since <= release ? [method] : []));
}

export const METHODS = methodsOf(3.2);

/** The fields of a Path Item Object that contain operations, for each OpenAPI version. */
export const OPERATION_KEYS: Readonly<Record<Release, readonly string[]>> = {
  2: methodsOf(2),
  3: methodsOf(3),
  3.1: methodsOf(3.1),
  3.2: [...METHODS, "additionalOperations"],
};

/**
 * Returns where a method's operation is stored in a path item. `get` gives `["get"]`, and the non-standard `purge`
 * gives `["additionalOperations", "PURGE"]`.
 */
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
