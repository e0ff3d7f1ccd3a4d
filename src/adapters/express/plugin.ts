import { RoutesPlugin } from "../../discovery/plugin.js";
import type { Reading } from "../../discovery/steps.js";
import { isObject } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { isApp, type Router, routerOf } from "./layers.js";
import { type Hint, readHints } from "./mounts.js";
import { Walk } from "./walk.js";

/** An Express app or router, of either major version. */
type Mountable = (...values: never[]) => unknown;

/** What `ExpressPlugin` takes beside the app. */
export interface ExpressPluginOptions {
  /** The sub-apps, and with version 2.2 of Express 5's `router` package the routers too, by the path that each is mounted at. */
  mounts?: Record<string, Mountable | readonly Mountable[]>;
}

/**
 * Documents each `route()` of an Express 4 or 5 app. The app is read at each render.
 *
 * @example
 * const plugins = [new ExpressPlugin(app, { mounts: { "/admin": adminApp } }), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 */
export class ExpressPlugin extends RoutesPlugin {
  readonly #app: Mountable;
  readonly #hints: Hint[];

  constructor(app: Mountable, options: ExpressPluginOptions = {}) {
    super();
    // Asking an app for its router would make that now, before the app's routing settings are given.
    if (!isApp(app) && !routerOf(app)) {
      throw new APISpecError("ExpressPlugin: pass an app or a router, as in new ExpressPlugin(express()).");
    }
    if (!isObject(options) || Object.keys(options).some((key) => key !== "mounts")) {
      throw new APISpecError('ExpressPlugin: the only option is "mounts". Write { mounts: { "/api": router } }.');
    }
    this.#app = app;
    this.#hints = readHints(options.mounts ?? {});
  }

  /** @internal */
  protected override read(): Reading {
    return new Walk(routerOf(this.#app) as Router, this.#hints);
  }
}
