import { labelsOf } from "../../openapi/parameter-lists.js";
import { METHODS, OPERATION_KEYS } from "../../openapi/structure.js";
import { clone } from "../../support/copier.js";
import { type Finding, warning } from "../../support/diagnostics.js";
import { type Dict, extend, isDict, isExtension, isObject } from "../../support/dict.js";
import { failAt } from "../../support/errors.js";
import { type Path, toPointer } from "../../support/pointer.js";
import { checkSlash, collect } from "./collector.js";
import type { Start } from "./expander.js";
import { calledFrom } from "./hooks.js";
import { expandInPlace } from "./long-forms.js";
import type { PathItems, Store } from "./store.js";

type Section = "paths" | "webhooks";

const startOf = (section: Section, name: unknown, { diagnostics, inRoute }: Omit<Start, "path" | "side">): Start => ({
  path: typeof name === "string" && name ? [section, name] : [section],
  side: section === "paths" ? "input" : "output",
  diagnostics,
  inRoute,
});

/** The arguments of one call of `spec.path`, sorted. */
interface Call {
  name: unknown;
  operations: Dict;
  parameters: unknown[];
  /** Those for the plugins. */
  options: Dict;
}

/** Serves `spec.path` and `spec.webhook`: runs the hooks, checks the result, and only then adds it to `items`. */
export function addPathItem(
  store: Store,
  items: PathItems,
  section: Section,
  givenName: unknown,
  given: unknown,
): void {
  const at = startOf(section, givenName, { diagnostics: [], inRoute: items !== store });
  if (typeof given === "string") {
    items[section].set(checkName(section, givenName), collect(store, "pathItem", given, at));
    return;
  }
  if (!isObject(given)) failAt(at.path, "the options must be an object, such as { operations: { get: { … } } }.");
  const { path: _path, operations, parameters, $ref, summary, description, servers, ...options } = given;
  const item: Dict = { $ref, summary, description, servers };
  for (const key of Object.keys(options)) if (isExtension(key)) item[key] = options[key];
  const call = { name: givenName, operations: operations ?? {}, parameters: parameters ?? [], options } as Call;
  if (!isDict(call.operations)) {
    failAt(at.path, '"operations" must be a plain object with one operation for each method.');
  }
  if (!Array.isArray(call.parameters)) failAt(at.path, '"parameters" must be a list.');

  const hasHooks = store.hooks.has("pathHelper", options) || store.hooks.has("operationHelper");
  if (hasHooks) {
    runHooks(store, section, call, at);
    // A path helper supplies these three through its options.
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
  items[section].set(name, earlier ? overlay(earlier, collected) : collected);
}

/** Gives the call copies of its operations and parameters, and lets the hooks change those and its name. */
function runHooks(store: Store, section: Section, call: Call, at: Start): void {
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
    return calledFrom(call.options, caller);
  };
  store.hooks.each("pathHelper", (hook, wantsLongForms) => {
    name = hook(name, operations, parameters, prepare(wantsLongForms)) ?? name;
  });
  checkName(section, name);
  store.hooks.each("operationHelper", (hook, wantsLongForms) => hook(name, operations, prepare(wantsLongForms)));
  Object.assign(call, { name, operations, parameters });
}

function checkName(section: Section, name: unknown): string {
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

/** One path item with the operations and fields of both. The later ones win. */
export function overlay(earlier: Dict, later: Dict): Dict {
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
  const cure = "Check its spelling, or add the plugin that it belongs to";
  report(place, warning("unread-option", `No plugin reads the option "${key}". ${cure}.`));
}
