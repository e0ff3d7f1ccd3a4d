import { type AppRoute, RoutesPlugin, type RoutesPluginOptions } from "../../adapter.js";
import { APISpecError } from "../../support/errors.js";
import { isAppOrRouter, type Mount, routesOfApp } from "./router.js";

/** An Express app or router, of either major version. */
type Mountable = (...values: never[]) => unknown;

/** What `ExpressPlugin` takes beside the app. */
export interface ExpressPluginOptions extends RoutesPluginOptions {
  /** The sub-apps, and with version 2.2 of Express 5's `router` package the routers too, by the path that each is mounted at. */
  mounts?: Record<string, Mountable | readonly Mountable[]>;
}

const OPTIONS = ["mounts", "include", "operationId", "tags"];

/**
 * Documents each `route()` of an Express 4 or 5 app. The app is read at each render.
 *
 * @example
 * const plugins = [new ExpressPlugin(app, { mounts: { "/admin": adminApp } }), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 */
export class ExpressPlugin extends RoutesPlugin {
  readonly #app: Mountable;
  readonly #mounts: Mount[];

  constructor(app: Mountable, options: ExpressPluginOptions = {}) {
    super({ include: options?.include, operationId: options?.operationId, tags: options?.tags });
    if (!isAppOrRouter(app)) {
      throw new APISpecError("ExpressPlugin: pass an app or a router, as in new ExpressPlugin(express()).");
    }
    if (isTooOld(app)) {
      throw new APISpecError("ExpressPlugin needs Express 4.16 or later. Run `npm install express@4`.");
    }
    if (!isObject(options) || Object.keys(options).some((key) => !OPTIONS.includes(key))) {
      throw new APISpecError(
        `ExpressPlugin takes { ${OPTIONS.join(", ")} }. Write a mount as { mounts: { "/api": router } }.`,
      );
    }
    this.#app = app;
    this.#mounts = readMounts(options.mounts ?? {});
  }

  protected override listRoutes(warn: (code: string, message: string) => void): Iterable<AppRoute> {
    return routesOfApp(this.#app, this.#mounts, warn);
  }
}

/** Express tells no version, but 4.16 gave `res.download` a fourth parameter. */
function isTooOld(app: Mountable): boolean {
  return (app as { response?: { download?: Mountable } }).response?.download?.length === 3;
}

const isObject = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);

function readMounts(mounts: object): Mount[] {
  const example = 'Write mounts: { "/api": router }.';
  if (!isObject(mounts)) throw new APISpecError(`ExpressPlugin: "mounts" must be an object. ${example}`);
  return Object.entries(mounts).flatMap(([path, targets]) =>
    [targets].flat().map((target: unknown) => {
      if (path.startsWith("/") && isAppOrRouter(target)) return { path, target };
      const problem = path.startsWith("/") ? "is neither a router nor an app" : "does not start with a slash";
      throw new APISpecError(`ExpressPlugin: "${path}" in mounts ${problem}. ${example}`);
    }),
  );
}
