// Makes an operation's id from its method and path, and keeps the ids of one document apart.
import type { Route } from "../http/route.js";
import { warning } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import { UniqueNames } from "../support/unique-names.js";
import type { OperationContext } from "./context.js";

/**
 * "get", "/pet-owners/{ownerId}/pets"  "getPetOwnersByOwnerIdPets"
 * "post", "/v1/pets:search"            "postV1PetsSearch"
 * "get", "/"                           "getRoot"
 */
export function operationIdFrom(method: string, path: string): string {
  const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{M}\p{Nd}]+/gu) ?? [];
  // A template holds a space as `%20`, whose digits are no word.
  const ofPath = wordsOf(path.replaceAll("{", " by ").replace(/%[0-7][\da-f]/gi, " "));
  const [verb, ...others] = [...wordsOf(method), ...(ofPath.length > 0 ? ofPath : ["root"])];
  return verb + others.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
}

/** An operation that a render has found in the app. One that comes from a view has no `route`. */
export interface FoundOperation {
  operation: Dict;
  route?: Route;
  report?: OperationContext["report"];
  /** Its id comes from the plugin's `operationId` option, and not from the route. */
  hasDefaultId?: boolean;
}

/**
 * The first operation with an id keeps it, and the others get a number. The ids given to `spec.path` come first, and
 * the plugin's default ids last, so that turning on `operationId` renames no operation that had a name.
 */
export function numberOperationIds(found: readonly FoundOperation[], givenIds: ReadonlySet<unknown>): void {
  const own = found.filter(({ hasDefaultId }) => !hasDefaultId);
  numberRepeats(own, givenIds, "Rename one");
  const defaults = found.filter(({ hasDefaultId }) => hasDefaultId);
  numberRepeats(defaults, new Set([...givenIds, ...idsOf(own)]), "Give this route an operationId of its own");
}

const idsOf = (found: readonly FoundOperation[]): unknown[] => found.map(({ operation }) => operation.operationId);

function numberRepeats(found: readonly FoundOperation[], taken: ReadonlySet<unknown>, cure: string): void {
  const wanted = new Set([...taken, ...idsOf(found)]);
  const numbered = new UniqueNames((id) => wanted.has(id));
  const owners = new Map<string, Route | undefined>();
  for (const { operation, route, report } of found) {
    const id = operation.operationId;
    if (typeof id !== "string") continue;
    if (!owners.has(id) && !taken.has(id)) {
      owners.set(id, route);
      continue;
    }
    operation.operationId = numbered.take(id);
    // One route with several paths or methods is no mistake.
    if (owners.get(id) === route) continue;
    const message = `Another operation has the id "${id}", so this one is "${operation.operationId}". ${cure}.`;
    report?.(warning("duplicate-operation-id", message));
  }
}
