// Where a path item holds its operations. Methods are in lower case.
import { type Dict, isDict } from "../support/dict.js";
import { METHODS } from "./structure.js";

/** `get` gives `["get"]`, and `purge` gives `["additionalOperations", "PURGE"]`. */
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
