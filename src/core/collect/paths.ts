import { labelsOf } from "../../openapi/parameter-lists.js";
import { METHODS, OPERATION_KEYS } from "../../openapi/structure.js";
import { clone } from "../../support/copier.js";
import { type Diagnostic, type Finding, warning } from "../../support/diagnostics.js";
import { type Dict, extend, isDict, isExtension, isObject, put } from "../../support/dict.js";
import { failAt } from "../../support/errors.js";
import { type Path, toPointer } from "../../support/pointer.js";
import { checkSlash, collect } from "./collector.js";
import type { Start } from "./expander.js";
import { calledFrom } from "./hooks.js";
import { expandInPlace } from "./long-forms.js";
import type { PathItems, Store } from "./store.js";

type Section = "paths" | "webhooks";

const OWN_OPTIONS = new Set(["path", "operations", "parameters", "summary", "description", "servers", "$ref"]);

const startOf = (section: Section, name: unknown, diagnostics: Diagnostic[]): Start => ({
  path: typeof name === "string" && name ? [section, name] : [section],
  side: section === "paths" ? "input" : "output",
  diagnostics,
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
  const diagnostics: Diagnostic[] = [];
  const at = startOf(section, givenName, diagnostics);
  if (typeof given === "string") {
    items[section].set(checkName(section, givenName), collect(store, "pathItem", given, at));
    return;
  }
  if (!isObject(given)) failAt(at.path, "the options must be an object, such as { operations: { get: { … } } }.");
  const call = { name: givenName, operations: given.operations ?? {}, parameters: given.parameters ?? [], options: {} };
  if (!isDict(call.operations))
    failAt(at.path, '"operations" must be a plain object with one operation for each method.');
  if (!Array.isArray(call.parameters)) failAt(at.path, '"parameters" must be a list.');
  for (const key of Object.keys(given)) if (!OWN_OPTIONS.has(key)) put(call.options, key, given[key]);

  const { name, operations, parameters, options } = runHooks(store, section, call as Call, diagnostics);
  const place = startOf(section, name, diagnostics);
  const key = checkName(section, name);
  checkMethods(store, place.path, operations);
  // A path helper supplies these three through its options.
  const { summary = options.summary, description = options.description, servers = options.servers } = given;
  const item: Dict = { $ref: given.$ref, summary, description, servers };
  for (const field of Object.keys(given)) if (isExtension(field)) item[field] = given[field];
  if (parameters.length > 0) item.parameters = parameters;
  const collected = collect(store, "pathItem", Object.assign(item, operations), place) as Dict;
  const earlier = items[section].get(key);
  if (typeof earlier === "string") {
    failAt(place.path, `it already refers to "${earlier}". Add the operations to that component.`);
  }
  const findings = [...unreadOptions(store, place.path, options), ...replacedParameters(store, earlier, collected)];
  items.diagnostics.push(...diagnostics);
  for (const finding of findings) items.diagnostics.push({ ...finding, pointer: toPointer(place.path) });
  items[section].set(key, isDict(earlier) ? overlay(earlier, collected) : collected);
}

const hasHooks = ({ hooks }: Store, options: Dict): boolean =>
  hooks.has("pathHelper", options) || hooks.has("operationHelper");

function runHooks(store: Store, section: Section, call: Call, diagnostics: Diagnostic[]): Call {
  if (!hasHooks(store, call.options)) return call;
  let { name } = call;
  const { path } = startOf(section, name, diagnostics);
  const operations = clone(call.operations, path);
  const parameters = clone(call.parameters, [...path, "parameters"]);
  const prepare = (wantsLongForms: boolean): Dict => {
    const caller = { ...startOf(section, name, diagnostics), expander: store.expander };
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
  return { name, operations, parameters, options: call.options };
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

function replacedParameters(store: Store, earlier: unknown, later: Dict): Finding[] {
  if (!later.parameters || !isDict(earlier) || !earlier.parameters) return [];
  const labels = (item: Dict): string[] =>
    labelsOf(item.parameters, store.followParameter).flatMap((label) => label ?? []);
  const kept = new Set(labels(later));
  return labels(earlier).flatMap((label) => {
    const message = `A later call replaced this path's parameters, and ${label} is gone. List it in that call too.`;
    return kept.has(label) ? [] : warning("replaced-parameter", message);
  });
}

function unreadOptions(store: Store, path: Path, options: Dict): Finding[] {
  const keys = Object.keys(options).filter((key) => !isExtension(key) && options[key] !== undefined);
  if (keys.length === 0 || hasHooks(store, options)) return [];
  const method = keys.find((key) => METHODS.includes(key));
  if (method) failAt(path, `"${method}" belongs inside "operations". Write { operations: { ${method}: … } }.`);
  return keys.map((key) =>
    warning(
      "unread-option",
      `No plugin reads the option "${key}". Check its spelling, or add the plugin that it belongs to.`,
    ),
  );
}
