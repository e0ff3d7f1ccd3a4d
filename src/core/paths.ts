import type { Operations } from "../openapi/path-types.js";
import { METHODS, methodsOf } from "../openapi/structure.js";
import { clone } from "../support/copier.js";
import { type Dict, isDict, isExtension, isObject, pick } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { describePath, type Path, toPointer } from "../support/pointer.js";
import { CONVERTER } from "./converter.js";
import { warning } from "./diagnostics.js";
import { eachPlugin, implementsHook } from "./plugin.js";
import type { Store } from "./store.js";

type Section = "paths" | "webhooks";

function fail(path: Path, problem: string): never {
  throw new APISpecError(`${describePath(path)}: ${problem}`);
}

/** Serves `spec.path` and `spec.webhook`: runs the helpers, checks the result, and only then stores it. */
export function addPathItem(store: Store, section: Section, givenName: unknown, given: unknown): void {
  let name = givenName as string | undefined;
  const at = (): Path => (typeof name === "string" && name ? [section, name] : [section]);
  if (typeof given === "string" && name) {
    if (section === "paths") store.checkPath(name);
    store[section].set(name, store.collect("pathItem", given, at()));
    return;
  }
  if (!isObject(given)) fail(at(), "the options must be an object, such as { operations: { get: { … } } }.");
  const { operations: givenOperations, parameters: givenParameters, ...rest } = given;
  const { path: _path, summary, description, servers, $ref, ...options } = rest;
  const operations = clone(givenOperations ?? {}, at());
  const parameters = clone(givenParameters ?? [], [...at(), "parameters"]);
  if (!isDict(operations)) fail(at(), '"operations" must be a plain object with one operation for each method.');
  if (!Array.isArray(parameters)) fail(at(), '"parameters" must be a list.');

  eachPlugin(store.plugins, (plugin) => {
    name = plugin.pathHelper?.(name, operations as Operations, parameters, options) ?? name;
  });
  if (typeof name !== "string" || !name) {
    fail([section], "no path or name is given. Pass it as the first argument, or use a plugin that supplies it.");
  }
  const key = name;
  if (section === "paths") store.checkPath(key);
  store.converter?.activate(at());
  eachPlugin(store.plugins, (plugin) => plugin.operationHelper?.(key, operations as Operations, options));

  checkMethods(store, at(), operations, options);
  const shared = { $ref, summary, description, servers, parameters: parameters.length ? parameters : undefined };
  const item = store.collect("pathItem", { ...shared, ...pick(options, isExtension), ...operations }, at()) as Dict;
  store[section].set(key, join(store[section].get(key), item, at()));
  reportUnread(store, at(), options);
}

function checkMethods(store: Store, path: Path, operations: Dict, options: Dict): void {
  const allowed = store.release < 3.2 ? methodsOf(store.release) : [...METHODS, "additionalOperations"];
  for (const key of Object.keys(operations)) {
    if (allowed.includes(key) || isExtension(key)) continue;
    fail(path, `"${key}" is not a method in OpenAPI ${store.version}. Use one of ${allowed.join(", ")}.`);
  }
  for (const key of Object.keys(operations.additionalOperations ?? {})) {
    const method = key.toLowerCase();
    if (METHODS.includes(method)) fail(path, `${key} cannot be in additionalOperations. Write it as "${method}".`);
  }
  const stray = hasOptionReader(store) ? undefined : Object.keys(options).find((key) => METHODS.includes(key));
  if (stray) fail(path, `"${stray}" belongs inside "operations". Write { operations: { ${stray}: … } }.`);
}

function join(earlier: unknown, item: Dict, path: Path): Dict {
  if (earlier === undefined) return item;
  if (!isDict(earlier)) fail(path, `it already refers to "${earlier}". Add the operations to that component.`);
  const joined = { ...earlier, ...item };
  if (isDict(earlier.additionalOperations) && isDict(item.additionalOperations)) {
    joined.additionalOperations = { ...earlier.additionalOperations, ...item.additionalOperations };
  }
  return joined;
}

function hasOptionReader({ plugins }: Store): boolean {
  return plugins.some(
    (plugin) =>
      implementsHook(plugin, "pathHelper") ||
      (implementsHook(plugin, "operationHelper") && !Object.hasOwn(Object.getPrototypeOf(plugin) ?? {}, CONVERTER)),
  );
}

function reportUnread(store: Store, path: Path, options: Dict): void {
  for (const key of Object.keys(options)) {
    if (isExtension(key) || options[key] === undefined || hasOptionReader(store)) continue;
    const message = `No plugin reads the option "${key}". Check its spelling, or add the plugin that it belongs to.`;
    store.diagnostics.push({ ...warning("unread-option", message), pointer: toPointer(path) });
  }
}
