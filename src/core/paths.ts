import type { Operations, ParameterObject } from "../openapi/path-types.js";
import { METHODS } from "../openapi/structure.js";
import { clone } from "../support/copier.js";
import { warning } from "../support/diagnostics.js";
import { type Dict, isDict, isExtension, isObject, put } from "../support/dict.js";
import { failAt } from "../support/errors.js";
import { type Path, toPointer } from "../support/pointer.js";
import { labelOf } from "./parameters.js";
import { eachPlugin } from "./plugin.js";
import type { Store } from "./store.js";

type Section = "paths" | "webhooks";

const OWN_OPTIONS = new Set(["path", "operations", "parameters", "summary", "description", "servers", "$ref"]);

/** Serves `spec.path` and `spec.webhook`: runs the helpers, checks the result, and only then stores it. */
export function addPathItem(store: Store, section: Section, givenName: unknown, given: unknown): void {
  const at = typeof givenName === "string" && givenName ? [section, givenName] : [section];
  if (typeof given === "string") {
    store[section].set(checkName(store, section, givenName), store.collect("pathItem", given, at));
    return;
  }
  if (!isObject(given)) failAt(at, "the options must be an object, such as { operations: { get: { … } } }.");
  const item: Dict = {
    $ref: given.$ref,
    summary: given.summary,
    description: given.description,
    servers: given.servers,
  };
  const options: Dict = {};
  for (const key of Object.keys(given)) {
    if (!OWN_OPTIONS.has(key)) put(options, key, given[key]);
    if (isExtension(key)) item[key] = given[key];
  }
  let operations = given.operations ?? {};
  let parameters = given.parameters ?? [];
  if (!isDict(operations)) failAt(at, '"operations" must be a plain object with one operation for each method.');
  if (!Array.isArray(parameters)) failAt(at, '"parameters" must be a list.');

  let name = givenName;
  // Collecting expands the short forms too, so with no other plugin to see them the helpers have nothing to add.
  if (store.hasPathHelpers) {
    operations = clone(operations, at);
    parameters = clone(parameters, [...at, "parameters"]);
    name = runHelpers(store, section, name, operations as Operations, parameters as [], options);
    // A path helper supplies these through its options.
    for (const field of ["summary", "description", "servers"]) item[field] ??= options[field];
  }
  const key = checkName(store, section, name);
  const path = [section, key];
  checkMethods(store, path, operations as Dict);
  if ((parameters as []).length > 0) item.parameters = parameters;
  const collected = store.collect("pathItem", Object.assign(item, operations), path) as Dict;
  const earlier = store[section].get(key);
  const joined = join(earlier, collected, path);
  if (!store.hasPathHelpers) reportUnread(store, path, options);
  if (collected.parameters && isDict(earlier) && earlier.parameters) reportReplaced(store, path, earlier, collected);
  store[section].set(key, joined);
}

function runHelpers(
  store: Store,
  section: Section,
  givenName: unknown,
  operations: Operations,
  parameters: ParameterObject[],
  options: Dict,
): string {
  let name = givenName as string | undefined;
  eachPlugin(store.plugins, (plugin) => {
    name = plugin.pathHelper?.(name, operations, parameters, options) ?? name;
  });
  const key = checkName(store, section, name);
  eachPlugin(store.plugins, (plugin) => {
    // Each time, since a helper may register components in between.
    store.converter?.activate([section, key]);
    plugin.operationHelper?.(key, operations, options);
  });
  return key;
}

function checkName(store: Store, section: Section, name: unknown): string {
  if (typeof name !== "string" || !name) {
    failAt([section], "no path or name is given. Pass it as the first argument, or use a plugin that supplies it.");
  }
  if (section === "paths") store.checkPath(name);
  return name;
}

function checkMethods({ methods, version }: Store, path: Path, operations: Dict): void {
  for (const key of Object.keys(operations)) {
    if (methods.includes(key) || isExtension(key)) continue;
    failAt(path, `"${key}" is not a method in OpenAPI ${version}. Use one of ${methods.join(", ")}.`);
  }
  if (!operations.additionalOperations) return;
  for (const key of Object.keys(operations.additionalOperations)) {
    const method = key.toLowerCase();
    if (METHODS.includes(method)) failAt(path, `${key} cannot be in additionalOperations. Write it as "${method}".`);
  }
}

function join(earlier: unknown, item: Dict, path: Path): Dict {
  if (earlier === undefined) return item;
  if (!isDict(earlier)) failAt(path, `it already refers to "${earlier}". Add the operations to that component.`);
  const joined = Object.assign({}, earlier, item);
  if (isDict(item.additionalOperations) && isDict(earlier.additionalOperations)) {
    joined.additionalOperations = { ...earlier.additionalOperations, ...item.additionalOperations };
  }
  return joined;
}

function reportReplaced(store: Store, path: Path, earlier: Dict, later: Dict): void {
  const labels = (item: Dict): string[] => (item.parameters as unknown[]).flatMap((each) => labelOf(each, store) ?? []);
  const kept = new Set(labels(later));
  for (const label of labels(earlier).filter((each) => !kept.has(each))) {
    const message = `A later call replaced this path's parameters, and ${label} is gone. List it in that call too.`;
    store.diagnostics.push({ ...warning("replaced-parameter", message), pointer: toPointer(path) });
  }
}

function reportUnread(store: Store, path: Path, options: Dict): void {
  const keys = Object.keys(options).filter((key) => !isExtension(key) && options[key] !== undefined);
  const method = keys.find((key) => METHODS.includes(key));
  if (method) failAt(path, `"${method}" belongs inside "operations". Write { operations: { ${method}: … } }.`);
  for (const key of keys) {
    const message = `No plugin reads the option "${key}". Check its spelling, or add the plugin that it belongs to.`;
    store.diagnostics.push({ ...warning("unread-option", message), pointer: toPointer(path) });
  }
}
