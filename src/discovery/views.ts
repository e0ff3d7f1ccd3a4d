// `spec.path({ view })`, which documents a handler that has no `route()`.

import { applyDocstring, type LoadYaml, type PathCall, readDocstring } from "../docstring/yaml.js";
import { keysOf, METHODS, operationsOf, putOperation } from "../openapi/methods.js";
import { clone } from "../support/copier.js";
import { type Dict, merge } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { valueAt } from "../support/pointer.js";
import { LOAD_YAML } from "../support/symbols.js";
import { chainsOf, type Handler } from "./routes.js";

/** What the user has said of a handler. The spec holds that for one path, and each render adds the rest. */
export interface View {
  fn: unknown;
  /** The path and methods that the spec holds. */
  text: string;
  held: string[];
  /** By method. */
  operations: Map<string, Dict>;
  /** What the handler's `doc` says of every method. */
  common: Dict | undefined;
  /** The call's other options. */
  options: Dict;
}

/** Turns the call, in place, into one for the first path that the view's `handlers` have. */
export function readView(call: PathCall, handlers: readonly Handler[]): View {
  const { view, ...options } = call.options;
  const chains = chainsOf(handlers, METHODS);
  const templates = chains.map(({ matches }) => matches[0].template);
  const first = templates.find(({ text }) => text === call.path) ?? templates[0] ?? notFound(view, handlers);
  const common = readDoc(call, first.text);

  const described = operationsOf(call.operations).map(([method, own]) => [method, merge(common, own) as Dict] as const);
  for (const key of [...METHODS, "additionalOperations"]) delete call.operations[key];
  for (const [method, operation] of described) {
    // One that the app has nowhere stays, as in apispec, and each render warns of it.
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

/** One view for each handler, of those that this spec holds. A call may have failed, or been made on another spec. */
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

/** Reads the handler's `doc` into the call. YAML that names no method is an operation, and is returned. */
function readDoc({ operations, parameters, options }: PathCall, text: string): Dict | undefined {
  const { doc } = options.view as { doc?: unknown };
  if (typeof doc !== "string") return undefined;
  const yaml = readDocstring(doc, `The docstring of ${text}`, Reflect.get(options, LOAD_YAML) as LoadYaml, options);
  const keys = Object.keys(yaml);
  if (!keys.some((key) => OF_A_PATH.test(key))) return keys.length > 0 ? yaml : undefined;
  // The app gives the path, so the YAML may spell its one path in another way.
  const path = keys.includes(text) ? text : (keys.find((key) => key.startsWith("/")) ?? text);
  applyDocstring(yaml, { path, operations, parameters, options }, `The docstring of ${path}`);
  return undefined;
}

function notFound(view: unknown, handlers: readonly Handler[]): never {
  const reason =
    handlers[0]?.path.problem?.message ??
    "Pass the very function that a route was given, once the route is part of the app. " +
      "With Fastify, call `await app.ready()` first, and make the plugin before a tracer wraps the handlers.";
  const { name } = view as () => void;
  throw new APISpecError(`spec.path: no path is known for the view${name ? ` "${name}"` : ""}. ${reason}`);
}
