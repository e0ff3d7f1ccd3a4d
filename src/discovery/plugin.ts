// The base class of the framework plugins. It lists an app's routes, and makes one OpenAPI operation from the handlers
// for each method and path.

import { BasePlugin } from "../core/plugin.js";
import type { APISpec, PathOptions } from "../core/spec.js";
import type { Operations } from "../openapi/path-types.js";
import { type Diagnostic, type Finding, formatWarning, warning } from "../support/diagnostics.js";
import { append, type Dict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { toPointer } from "../support/pointer.js";
import { NEEDS_OPTION, READS_SHORT_FORMS } from "../support/symbols.js";
import { checkOptions, type RoutesPluginOptions } from "./options.js";
import { FoundPaths, type ReportAt } from "./path-items.js";
import { type AppRoute, type Handler, handlersOf } from "./routes.js";
import { readView, type View, viewsIn } from "./views.js";

export type { RoutesPluginOptions };

/** The option that a framework plugin adds to `spec.path`. */
export interface ViewOptions {
  /**
   * A handler of the app to document. Its path and methods are looked up in the app. If the function has a `doc`
   * property, the YAML in that property describes its operations.
   */
  view?: (...values: never[]) => unknown;
}

/**
 * The base class of a framework plugin. Extend it and implement `listRoutes` to support another framework. Each
 * `route()` among the listed routes is added to the document.
 *
 * @example
 * class TablePlugin extends RoutesPlugin {
 *   protected override listRoutes() {
 *     return [{ method: "GET", path: "/pets/:id", handlers: [getPet] }];
 *   }
 * }
 */
export abstract class RoutesPlugin extends BasePlugin<{ path: ViewOptions }> {
  /**
   * Makes this plugin's hooks get `200: Pet` as the user wrote it, before ZodPlugin expands it to a Response Object.
   * The expansion adds a default description, which would win over the one in the YAML of a handler's `doc`.
   * @internal
   */
  readonly [READS_SHORT_FORMS] = true;
  readonly #views: View[] = [];
  /** The app's handlers, keyed by function. This cache saves listing all routes for each `spec.path({ view })` call. */
  readonly #handlers = new Map<unknown, Handler[]>();

  readonly #options: RoutesPluginOptions;

  constructor(options: RoutesPluginOptions = {}) {
    super();
    checkOptions(options, new.target.name || "RoutesPlugin");
    const { include, operationId, tags } = options;
    this.#options = { include, operationId, tags };
  }

  /**
   * Returns the app's routes, in the order in which the router tries them. It is called each time that the document is
   * rendered. Call `warn` to report a part of the app that cannot be read.
   */
  protected abstract listRoutes(warn: (code: string, message: string) => void): Iterable<AppRoute>;

  /** Handles `spec.path({ view })`: finds the handler function `view` among the app's routes, and returns its path. */
  override pathHelper(
    path: string | undefined,
    operations: Operations,
    parameters: unknown[],
    options: ViewOptions & Dict,
  ): string | undefined {
    const { view: fn } = options;
    if (fn === undefined) return undefined;
    if (typeof fn !== "function") throw new APISpecError('spec.path: "view" must be the handler of a route.');
    if (!this.#handlers.has(fn)) this.#readApp(() => {});
    const view = readView({ path, operations: operations as Dict, parameters, options }, this.#handlers.get(fn) ?? []);
    this.#views.push(view);
    return view.text;
  }

  /** Returns a path item for each documented path of the app. It is called each time that the document is built. */
  override routesHelper(
    report: (diagnostic: Diagnostic) => void,
    spec: APISpec,
    given: ReadonlyMap<string, unknown>,
  ): [string, PathOptions][] {
    const reportAt = withoutRepeats(report);
    const handlers = this.#readApp(reportAt);
    const paths = new FoundPaths(spec, given, this.#options, reportAt);
    for (const view of viewsIn(given, this.#views)) paths.addView(view, this.#handlers.get(view.fn) ?? []);
    paths.addRoutes(handlers);
    return paths.finish();
  }

  #readApp(report: (finding: Finding) => void): Handler[] {
    const routes = this.listRoutes((code, message) => report(warning(code, message)));
    const handlers = handlersOf(routes, report);
    this.#handlers.clear();
    for (const handler of handlers) append(this.#handlers, handler.fn, handler);
    return handlers;
  }
}

Object.assign(RoutesPlugin.prototype.pathHelper, { [NEEDS_OPTION]: "view" });

/** Wraps `report` so that each message is reported once for a path, however many methods the route has. */
function withoutRepeats(report: (diagnostic: Diagnostic) => void): ReportAt {
  const reported = new Set<string>();
  return (finding, ...keys) => {
    const line = formatWarning({ ...finding, pointer: keys[0] ?? "" });
    if (!reported.has(line)) report({ ...finding, pointer: toPointer(["paths", ...keys]) });
    reported.add(line);
  };
}
