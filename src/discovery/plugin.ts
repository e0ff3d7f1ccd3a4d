import { NEEDS_OPTION, READS_SHORT_FORMS } from "../core/collect/hooks.js";
import { BasePlugin } from "../core/plugin.js";
import type { APISpec, PathOptions } from "../core/spec.js";
import type { Operations } from "../openapi/path-types.js";
import type { Diagnostic } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import { append } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { Listing } from "./listing.js";
import { notesTo } from "./notes.js";
import { PathTable } from "./path-table.js";
import type { Reading, Step } from "./steps.js";
import { readView, type View, viewsIn } from "./views.js";

/** What a framework's plugin adds to the options of `spec.path`. */
export interface ViewOptions {
  /** A handler of the app, which gives the path and methods. The YAML in its `doc` property is read. */
  view?: (...values: never[]) => unknown;
}

/** All that the frameworks' plugins do, but for reading the app. */
export abstract class RoutesPlugin extends BasePlugin<{ path: ViewOptions }> {
  /** @internal The defaults of an expanded response would otherwise win over a view's `doc`. */
  readonly [READS_SHORT_FORMS] = true;
  readonly #views: View[] = [];
  /** From the latest reading, so that a call for each of many views need not read the app again. */
  #steps = new Map<unknown, Step[]>();

  /** @internal */
  protected abstract read(): Reading;

  override pathHelper(
    path: string | undefined,
    operations: Operations,
    parameters: unknown[],
    options: ViewOptions & Dict,
  ): string | undefined {
    const { view: handler } = options;
    if (handler === undefined) return undefined;
    if (typeof handler !== "function") throw new APISpecError('spec.path: "view" must be the handler of a route.');
    if (!this.#steps.has(handler)) this.#steps = byHandler(this.read().steps);
    const call = { path, operations: operations as Dict, parameters, options };
    const view = readView(call, this.#steps.get(handler) ?? []);
    this.#views.push(view);
    return view.text;
  }

  override routesHelper(
    report: (diagnostic: Diagnostic) => void,
    spec: APISpec,
    given: ReadonlyMap<string, unknown>,
  ): [string, PathOptions][] {
    const { steps, findings } = this.read();
    const note = notesTo(report);
    for (const finding of findings) note(finding);
    const listing = new Listing(spec, new PathTable(given), note);
    if (this.#views.length > 0) this.#steps = byHandler(steps);
    for (const view of viewsIn(given, this.#views)) listing.addView(view, this.#steps.get(view.handler) ?? []);
    listing.addRoutes(steps);
    return listing.pairs();
  }
}

Object.assign(RoutesPlugin.prototype.pathHelper, { [NEEDS_OPTION]: "view" });

function byHandler(steps: readonly Step[]): Map<unknown, Step[]> {
  const lists = new Map<unknown, Step[]>();
  for (const step of steps) append(lists, step.handler, step);
  return lists;
}
