// Collects path items: those that the user adds with `spec.path`, and those that plugins discover in an app.

import { METHODS, OPERATION_KEYS } from "../../openapi/methods.js";
import { labelOf, labelsOf } from "../../openapi/parameter-lists.js";
import { clone } from "../../support/copier.js";
import { type Diagnostic, type Finding, warning } from "../../support/diagnostics.js";
import { type Dict, extend, isDict, isExtension, isObject } from "../../support/dict.js";
import { failAt } from "../../support/errors.js";
import { type Path, toPointer } from "../../support/pointer.js";
import { checkSlash, collect } from "./collector.js";
import type { Start } from "./expander.js";
import { expandInPlace, withCaller } from "./hooks.js";
import { PathItems, type Store } from "./store.js";

export type PathSection = "paths" | "webhooks";

/**
 * A plugin's `routesHelper` sets this option on operations that do not come from `route()`, such as those of a Nest
 * controller. Its value is "paths" or "webhooks". Such operations are written like the user's own `spec.path` calls,
 * and do not assume what `route()` does, such as removing `writeOnly` fields from responses.
 */
export const PLAIN_IN = Symbol.for("zod-apispec.plain-in");

const plainSectionOf = (options: unknown): PathSection | undefined =>
  (options as { [PLAIN_IN]?: PathSection } | null | undefined)?.[PLAIN_IN];

const startOf = (
  section: PathSection,
  name: unknown,
  { diagnostics, inRoute }: Omit<Start, "path" | "side">,
): Start => ({
  path: typeof name === "string" && name ? [section, name] : [section],
  side: section === "paths" ? "input" : "output",
  diagnostics,
  inRoute,
});

/** The arguments of one `spec.path` call, split into their parts. */
interface PathCall {
  name: unknown;
  operations: Dict;
  parameters: unknown[];
  /** The remaining options, which are passed to the plugins. */
  options: Dict;
}

/**
 * Implements `spec.path` and `spec.webhook`. The hooks and the validation run first, so that a call that throws adds
 * nothing to `items`.
 */
export function addPathItem(
  store: Store,
  items: PathItems,
  section: PathSection,
  givenName: unknown,
  given: unknown,
): void {
  const at = startOf(section, givenName, { diagnostics: [], inRoute: items !== store && !plainSectionOf(given) });
  if (typeof given === "string") {
    items[section].set(checkName(section, givenName), collect(store, "pathItem", given, at));
    return;
  }
  if (!isObject(given)) failAt(at.path, "the options must be an object, such as { operations: { get: { … } } }.");
  const { path: _path, operations, parameters, $ref, summary, description, servers, ...options } = given;
  const item: Dict = { $ref, summary, description, servers };
  for (const key of Object.keys(options)) if (isExtension(key)) item[key] = options[key];
  const call = { name: givenName, operations: operations ?? {}, parameters: parameters ?? [], options } as PathCall;
  if (!isDict(call.operations)) {
    failAt(at.path, '"operations" must be a plain object with one operation for each method.');
  }
  if (!Array.isArray(call.parameters)) failAt(at.path, '"parameters" must be a list.');

  const hasHooks = store.hooks.has("pathHelper", options) || store.hooks.has("operationHelper");
  if (hasHooks) {
    runPathHooks(store, section, call, at);
    // A `pathHelper` can set these three fields by writing them to its `options` argument.
    for (const key of ["summary", "description", "servers"]) if (item[key] === undefined) item[key] = options[key];
  }
  const name = checkName(section, call.name);
  const place = hasHooks ? startOf(section, name, at) : at;
  checkMethods(store, place.path, call.operations);
  if (call.parameters.length > 0) item.parameters = call.parameters;
  const collected = collect(store, "pathItem", Object.assign(item, call.operations), place) as Dict;
  const earlier = items[section].get(name) as Dict | string | undefined;
  if (typeof earlier === "string") {
    failAt(place.path, `it already refers to "${earlier}". Add the operations to that component.`);
  }
  if (!hasHooks) for (const key of Object.keys(options)) checkUnread(key, options[key], place);
  if (earlier?.parameters && collected.parameters) checkReplaced(store, earlier, collected, place);
  if (at.diagnostics.length > 0) items.diagnostics.push(...at.diagnostics);
  items[section].set(name, earlier ? mergeItems(earlier, collected) : collected);
}

/** Runs the path hooks on copies of the call's operations and parameters, and stores the results back in `call`. */
function runPathHooks(store: Store, section: PathSection, call: PathCall, at: Start): void {
  let { name } = call;
  const { path } = at;
  const operations = clone(call.operations, path);
  const parameters = clone(call.parameters, [...path, "parameters"]);
  const prepare = (wantsLongForms: boolean): Dict => {
    const caller = { ...startOf(section, name, at), expander: store.expander };
    if (wantsLongForms) {
      const shared = { parameters };
      for (const part of [shared, operations]) expandInPlace("pathItem", part, store.release, caller);
      parameters.splice(0, parameters.length, ...shared.parameters);
    }
    return withCaller(call.options, caller);
  };
  store.hooks.each("pathHelper", (hook, wantsLongForms) => {
    name = hook(name, operations, parameters, prepare(wantsLongForms)) ?? name;
  });
  checkName(section, name);
  store.hooks.each("operationHelper", (hook, wantsLongForms) => hook(name, operations, prepare(wantsLongForms)));
  Object.assign(call, { name, operations, parameters });
}

function checkName(section: PathSection, name: unknown): string {
  if (typeof name !== "string" || !name) {
    failAt([section], "no path or name is given. Pass it as the first argument, or use a plugin that supplies it.");
  }
  if (section === "paths") checkSlash(name);
  return name;
}

function checkMethods({ release, version }: Store, path: Path, operations: Dict): void {
  const methods = OPERATION_KEYS[release];
  for (const key of Object.keys(operations)) {
    if (methods.includes(key) || isExtension(key)) continue;
    failAt(path, `"${key}" is not a method in OpenAPI ${version}. Use one of ${methods.join(", ")}.`);
  }
  for (const key of Object.keys(operations.additionalOperations ?? {})) {
    const method = key.toLowerCase();
    if (METHODS.includes(method)) failAt(path, `${key} cannot be in additionalOperations. Write it as "${method}".`);
  }
}

/** Merges two path items. Where both have the same operation or field, the later item wins. */
function mergeItems(earlier: Dict, later: Dict): Dict {
  const joined = extend(earlier, later);
  if (isDict(later.additionalOperations) && isDict(earlier.additionalOperations)) {
    joined.additionalOperations = { ...earlier.additionalOperations, ...later.additionalOperations };
  }
  return joined;
}

function report({ path, diagnostics }: Start, finding: Finding): void {
  diagnostics.push({ ...finding, pointer: toPointer(path) });
}

function checkReplaced(store: Store, earlier: Dict, later: Dict, place: Start): void {
  const kept = new Set(labelsOf(later.parameters, store.followParameter));
  for (const label of labelsOf(earlier.parameters, store.followParameter)) {
    const message = `A later call replaced this path's parameters, and ${label} is gone. List it in that call too.`;
    if (label && !kept.has(label)) report(place, warning("replaced-parameter", message));
  }
}

function checkUnread(key: string, value: unknown, place: Start): void {
  if (isExtension(key) || value === undefined) return;
  if (METHODS.includes(key)) {
    failAt(place.path, `"${key}" belongs inside "operations". Write { operations: { ${key}: … } }.`);
  }
  const advice = "Check its spelling, or add the plugin that it belongs to";
  report(place, warning("unread-option", `No plugin reads the option "${key}". ${advice}.`));
}

// The code below handles the paths that plugins discover in an app. They are discovered again each time that the
// document is built, and are never stored in the spec.

export type Paths = Pick<PathItems, "paths" | "webhooks" | "diagnostics">;

/** Merges the store's paths with those from every `routesHelper`. What the user passed to `spec.path` wins. */
export function withRoutes(store: Store): Paths {
  const found = new PathItems();
  store.hooks.each("routesHelper", (hook) => {
    const report = (diagnostic: Diagnostic): void => void found.diagnostics.push({ ...diagnostic });
    const routes = hook(report, store.owner, store.paths) ?? [];
    for (const [path, options] of routes as Iterable<[string, unknown]>) {
      addPathItem(store, found, plainSectionOf(options) ?? "paths", path, options ?? {});
    }
  });
  const paths = joinSection(store, found, "paths");
  const webhooks = joinSection(store, found, "webhooks");
  return { paths, webhooks, diagnostics: [...store.registered.diagnostics, ...found.diagnostics] };
}

function joinSection(store: Store, found: PathItems, section: PathSection): Map<string, unknown> {
  const paths = new Map(store[section]);
  for (const [path, item] of found[section]) {
    const given = paths.get(path);
    if (isDict(given) && isDict(item)) paths.set(path, mergeOverRoute(item, given, store));
    else if (given === undefined) paths.set(path, item);
    else {
      const message =
        "The app has routes on this path, but it refers to a pathItem component. Pass operations to spec.path instead of the component's name.";
      found.diagnostics.push({ ...warning("shadowed-route", message), pointer: toPointer([section, path]) });
    }
  }
  return paths;
}

function mergeOverRoute(route: Dict, given: Dict, store: Store): Dict {
  const joined = mergeItems(route, given);
  if (!Array.isArray(route.parameters) || !Array.isArray(given.parameters)) return joined;
  const labels = new Set(labelsOf(given.parameters, store.followParameter));
  const kept = route.parameters.filter((parameter) => !labels.has(labelOf(store.followParameter(parameter))));
  return { ...joined, parameters: [...kept, ...given.parameters] };
}
