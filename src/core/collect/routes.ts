// The paths that plugins find in a running app. They count for one render, and the store does not keep them.
import { labelOf, labelsOf } from "../../openapi/parameter-lists.js";

import { type Diagnostic, warning } from "../../support/diagnostics.js";
import { type Dict, isDict } from "../../support/dict.js";
import { toPointer } from "../../support/pointer.js";
import { addPathItem, overlay } from "./paths.js";
import { PathItems, type Store } from "./store.js";

/** The store's paths and diagnostics, with those of every `routesHelper`. What the user gave to `spec.path` wins. */
export function withRoutes(store: Store): Pick<PathItems, "paths" | "diagnostics"> {
  if (!store.hooks.has("routesHelper")) return store;
  const found = new PathItems();
  store.hooks.each("routesHelper", (hook) => {
    const report = (diagnostic: Diagnostic): void => void found.diagnostics.push({ ...diagnostic });
    const routes = hook(report, store.owner, store.paths) ?? [];
    for (const [path, options] of routes as Iterable<[string, unknown]>) {
      addPathItem(store, found, "paths", path, options ?? {});
    }
  });
  const paths = new Map(store.paths);
  for (const [path, item] of found.paths) {
    const given = paths.get(path);
    if (isDict(given) && isDict(item)) paths.set(path, joinItems(item, given, store));
    else if (given === undefined) paths.set(path, item);
    else {
      const message =
        "The app has routes on this path, but it refers to a pathItem component. Give operations instead.";
      found.diagnostics.push({ ...warning("shadowed-route", message), pointer: toPointer(["paths", path]) });
    }
  }
  return { paths, diagnostics: [...store.registered.diagnostics, ...found.diagnostics] };
}

function joinItems(route: Dict, given: Dict, store: Store): Dict {
  const joined = overlay(route, given);
  if (!Array.isArray(route.parameters) || !Array.isArray(given.parameters)) return joined;
  const labels = new Set(labelsOf(given.parameters, store.followParameter));
  const kept = route.parameters.filter((parameter) => !labels.has(labelOf(store.followParameter(parameter))));
  return { ...joined, parameters: [...kept, ...given.parameters] };
}
