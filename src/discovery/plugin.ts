// The way from an app to the document: list its routes, chain their handlers, and make an operation of each chain.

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

/** What a framework's plugin adds to the options of `spec.path`. */
export interface ViewOptions {
  /** A handler of the app, which gives the path and methods. The YAML in its `doc` property is read. */
  view?: (...values: never[]) => unknown;
}

/**
 * The base of a framework's plugin. It documents each `route()` among the routes that you list.
 *
 * @example
 * class TablePlugin extends RoutesPlugin {
 *   protected override listRoutes() {
 *     return [{ method: "GET", path: "/pets/:id", handlers: [getPet] }];
 *   }
 * }
 */
export abstract class RoutesPlugin extends BasePlugin<{ path: ViewOptions }> {
  /** @internal The defaults of an expanded response would otherwise win over a view's `doc`. */
  readonly [READS_SHORT_FORMS] = true;
  readonly #views: View[] = [];
  /** By function. They are kept so that a call for each of many views need not list the routes again. */
  readonly #handlers = new Map<unknown, Handler[]>();

  readonly #options: RoutesPluginOptions;

  constructor(options: RoutesPluginOptions = {}) {
    super();
    checkOptions(options, new.target.name || "RoutesPlugin");
    const { include, operationId, tags } = options;
    this.#options = { include, operationId, tags };
  }

  /** Runs at each render. Gives the routes in the order that a request meets them, and warns of what it cannot read. */
  protected abstract listRoutes(warn: (code: string, message: string) => void): Iterable<AppRoute>;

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

/** A route is met once for each of its paths and methods, and what there is to say of it is said once for a path. */
function withoutRepeats(report: (diagnostic: Diagnostic) => void): ReportAt {
  const said = new Set<string>();
  return (finding, ...keys) => {
    const line = formatWarning({ ...finding, pointer: keys[0] ?? "" });
    if (!said.has(line)) report({ ...finding, pointer: toPointer(["paths", ...keys]) });
    said.add(line);
  };
}
