// Generates operation ids from methods and paths, and makes the ids in one document unique.
import type { Route } from "../http/route.js";
import { warning } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import { UniqueNames } from "../support/unique-names.js";
import type { OperationContext } from "./context.js";

/**
 * Builds a camelCase operation id from a method and a path.
 *
 * "get", "/pet-owners/{ownerId}/pets"  "getPetOwnersByOwnerIdPets"
 * "post", "/v1/pets:search"            "postV1PetsSearch"
 * "get", "/"                           "getRoot"
 */
export function operationIdFrom(method: string, path: string): string {
  const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{M}\p{Nd}]+/gu) ?? [];
  // Escapes such as `%20` are treated as spaces, so that their digits do not end up in the id.
  const ofPath = wordsOf(path.replaceAll("{", " by ").replace(/%[0-7][\da-f]/gi, " "));
  const [verb, ...others] = [...wordsOf(method), ...(ofPath.length > 0 ? ofPath : ["root"])];
  return verb + others.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
}

/**
 * An operation that was discovered in the app. `route` is undefined if the operation describes a plain handler that was
 * passed to `spec.path({ view })`.
 */
export interface FoundOperation {
  operation: Dict;
  route?: Route;
  report?: OperationContext["report"];
  /** True if the route has no `operationId` of its own, so that any id comes from the plugin's `operationId` option. */
  hasDefaultId?: boolean;
}

/**
 * Makes operation ids unique. The first operation with an id keeps it, and later ones get a numeric suffix.
 *
 * Ids passed to `spec.path` come first, then the routes' own ids, and generated ids last. With this order, turning on
 * the `operationId` option never renames an operation that already had an id.
 */
export function numberOperationIds(found: readonly FoundOperation[], givenIds: ReadonlySet<unknown>): void {
  const own = found.filter(({ hasDefaultId }) => !hasDefaultId);
  numberRepeats(own, givenIds, "Rename one");
  const defaults = found.filter(({ hasDefaultId }) => hasDefaultId);
  numberRepeats(defaults, new Set([...givenIds, ...idsOf(own)]), "Give this route an operationId of its own");
}

const idsOf = (found: readonly FoundOperation[]): unknown[] => found.map(({ operation }) => operation.operationId);

function numberRepeats(found: readonly FoundOperation[], taken: ReadonlySet<unknown>, advice: string): void {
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
    // No warning is needed if the id repeats only because one route has several paths or methods.
    if (owners.get(id) === route) continue;
    const message = `Another operation has the id "${id}", so this one is "${operation.operationId}". ${advice}.`;
    report?.(warning("duplicate-operation-id", message));
  }
}
