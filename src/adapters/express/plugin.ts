import { type AppRoute, RoutesPlugin, type RoutesPluginOptions } from "../../adapter.js";
import { APISpecError } from "../../support/errors.js";
import { isAppOrRouter, type Mount, routesOfApp } from "./router.js";

/** An app or a router of Express 4 or 5. */
type Mountable = (...values: never[]) => unknown;

/** The options of `ExpressPlugin`. */
export interface ExpressPluginOptions extends RoutesPluginOptions {
  /**
   * Maps a mount path to the sub-app or router that is mounted there, as in `{ "/admin": adminApp }`. Express gives no
   * way to reach a sub-app from its parent, so each one must be listed here. List your routers too if Express 5 runs
   * with version 2.2 of its `router` package, which does not keep their mount paths.
   */
  mounts?: Record<string, Mountable | readonly Mountable[]>;
}

const OPTIONS = ["mounts", "include", "operationId", "tags"];

/**
 * Adds each `route()` of an Express 4 or 5 app to the document. The plugin reads the app each time that the document is
 * rendered, so routes may be added after the plugin is created.
 *
 * @example
 * const plugins = [new ExpressPlugin(app, { mounts: { "/admin": adminApp } }), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 */
export class ExpressPlugin extends RoutesPlugin {
  readonly #app: Mountable;
  readonly #mounts: Mount[];

  /** @param app The Express app or router whose routes are documented. */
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

/** Detects Express before 4.16. An app has no version number, but 4.16 gave `res.download` a fourth parameter. */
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
