// Implements `spec.path({ view })`, which documents a handler that has no `route()`.

import { applyDocstring, type LoadYaml, type PathCall, readDocstring } from "../docstring/yaml.js";
import { keysOf, METHODS, operationsOf, putOperation } from "../openapi/methods.js";
import { clone } from "../support/copier.js";
import { type Dict, merge } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { valueAt } from "../support/pointer.js";
import { LOAD_YAML } from "../support/symbols.js";
import { chainsOf, type Handler } from "./routes.js";

/**
 * The description of a handler that was passed to `spec.path({ view })`. The spec stores the description for one of the
 * handler's paths, and each render adds the other paths.
 */
export interface View {
  fn: unknown;
  /** The path under which the spec stores this view. */
  text: string;
  /** The methods that the spec stores under that path. */
  held: string[];
  /** The operations that the user described, keyed by method. */
  operations: Map<string, Dict>;
  /** The operation in the handler's `doc` YAML, if that YAML names no method and so applies to all of them. */
  common: Dict | undefined;
  /** The other options of the `spec.path` call. */
  options: Dict;
}

/**
 * Reads a `spec.path({ view })` call, and changes it in place to describe just one of the view's paths. That path is
 * the one that the call names, or else the view's first path.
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
    // A method that the view serves on no path is kept, as in Python's apispec. Each render warns about it.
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
 * Returns the views that this spec really stores, merged into one view for each handler. A recorded view can be missing
 * from the spec if its `spec.path` call failed, or was made on another spec.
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
