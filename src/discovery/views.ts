// Implements `spec.path({ view })`. A view, as in Python's apispec, is a plain handler function with no `route()`. The
// user describes its operations, and its paths are looked up in the app.

import { applyDocstring, type LoadYaml, type PathCall, readDocstring } from "../docstring/yaml.js";
import { keysOf, METHODS, operationsOf, putOperation } from "../openapi/methods.js";
import { clone } from "../support/copier.js";
import { type Dict, merge } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { valueAt } from "../support/pointer.js";
import { LOAD_YAML } from "../support/symbols.js";
import { chainsOf, type Handler } from "./routes.js";

/**
 * The description of a handler that was passed to `spec.path({ view })`. The spec stores the description under one of
 * the handler's paths. The other paths are added each time that the document is built.
 */
export interface View {
  fn: unknown;
  /** The path under which the spec stores the handler's description, such as `/pets/{id}`. */
  text: string;
  /** The methods that the spec stores under that path. */
  held: string[];
  /** The operations that the user described, keyed by method. */
  operations: Map<string, Dict>;
  /** The operation in the YAML of the handler's `doc` property, if the YAML names no method and so applies to all. */
  common: Dict | undefined;
  /** The other options of the `spec.path` call. */
  options: Dict;
}

/**
 * Reads a `spec.path({ view })` call, where `view` is a handler that the app may serve on several paths. The call is
 * changed in place to describe just one of them: the path that the call names, or else the handler's first path.
 */
export function readView(call: PathCall, handlers: readonly Handler[]): View {
  const { view, ...options } = call.options;
  const chains = chainsOf(handlers, METHODS);
  const templates = chains.map(({ matches }) => matches[0].template);
  const first = templates.find(({ text }) => text === call.path) ?? templates[0] ?? notFound(view, handlers);
  const common = readDoc(call, first.text);

  const described = operationsOf(call.operations).map(([method, own]) => [method, merge(common, own) as Dict] as const);
  for (const key of [...METHODS, "additionalOperations"]) delete call.operations[key];
  for (const [method, operation] of described) {
    // Keep a described method even if the app never routes it to this handler, as Python's apispec does. It is reported
    // as `unserved-method` when the document is built.
    const shapes = chains.filter((each) => each.method === method).map(({ matches }) => matches[0].template.shape);
    if (shapes.length === 0 || shapes.includes(first.shape)) putOperation(call.operations, method, clone(operation));
  }
  const { summary, description, servers } = call.options;
  return {
    fn: view,
    text: first.text,
    held: operationsOf(call.operations).map(([method]) => method),
    operations: new Map(described),
    common,
    options: { ...options, summary, description, servers, parameters: clone(call.parameters) },
  };
}

/**
 * Takes the plugin's records of `spec.path({ view })` calls, and returns those whose operations are in `given`, the
 * spec's paths. Records for the same handler are merged. A record has no operations there if its call failed, or was
 * made on another spec that shares the plugin.
 */
export function viewsIn(given: ReadonlyMap<string, unknown>, views: readonly View[]): Iterable<View> {
  const joined = new Map<unknown, View>();
  for (const view of views) {
    const item = given.get(view.text);
    if (!item || view.held.some((method) => !valueAt(item, keysOf(method)))) continue;
    const earlier = joined.get(view.fn)?.operations ?? [];
    joined.set(view.fn, { ...view, operations: new Map([...earlier, ...view.operations]) });
  }
  return joined.values();
}

const OF_A_PATH = new RegExp(`^(?:/|(?:${METHODS.join("|")}|additionalOperations|paths)$)`, "i");

/**
 * Adds the YAML in the handler's `doc` property to the call. If the YAML names no method or path, it is an operation
 * for all methods, and is returned instead.
 */
function readDoc({ operations, parameters, options }: PathCall, text: string): Dict | undefined {
  const { doc } = options.view as { doc?: unknown };
  if (typeof doc !== "string") return undefined;
  const yaml = readDocstring(doc, `The docstring of ${text}`, Reflect.get(options, LOAD_YAML) as LoadYaml, options);
  const keys = Object.keys(yaml);
  if (!keys.some((key) => OF_A_PATH.test(key))) return keys.length > 0 ? yaml : undefined;
  // The real path comes from the app, so a path in the YAML is accepted even if it is written differently.
  const path = keys.includes(text) ? text : (keys.find((key) => key.startsWith("/")) ?? text);
  applyDocstring(yaml, { path, operations, parameters, options }, `The docstring of ${path}`);
  return undefined;
}

function notFound(view: unknown, handlers: readonly Handler[]): never {
  const reason =
    handlers[0]?.path.problem?.message ??
    "Pass the very function that the route uses, and add the route to the app first. " +
      "With Fastify, call `await app.ready()` first, and make the plugin before a tracer wraps the handlers.";
  const { name } = view as () => void;
  throw new APISpecError(`spec.path: no path is known for the view${name ? ` "${name}"` : ""}. ${reason}`);
}
