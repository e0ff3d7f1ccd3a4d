import { type Finding, warning } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import { unusedName } from "./template.js";

export interface Claim {
  operation: Dict;
  /** The route that the operation comes from. One can have several paths and methods. */
  source?: object;
  report?(finding: Finding): void;
}

/** The first operation with an id keeps it, and the others get a number. The `given` ones come before all. */
export function numberOperationIds(claims: readonly Claim[], given: readonly Dict[]): void {
  const owners = new Map<unknown, object | undefined>(given.map(({ operationId }) => [operationId, undefined]));
  const taken = new Set([...owners.keys(), ...claims.map(({ operation }) => operation.operationId)]);
  for (const { operation, source, report } of claims) {
    const id = operation.operationId;
    if (typeof id !== "string") continue;
    if (!owners.has(id)) {
      owners.set(id, source);
      continue;
    }
    operation.operationId = unusedName(id, taken);
    if (owners.get(id) === source) continue;
    const message = `Another operation has the id "${id}", so this one is "${operation.operationId}". Rename one.`;
    report?.(warning("duplicate-operation-id", message));
  }
}
