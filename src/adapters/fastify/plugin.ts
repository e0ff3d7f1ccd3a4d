import type { FastifyInstance, RouteOptions } from "fastify";
import { placeOf } from "../../discovery/place.js";
import { RoutesPlugin } from "../../discovery/plugin.js";
import type { Reading, Step } from "../../discovery/steps.js";
import { routeOf } from "../../http/mark.js";
import { type Finding, warning } from "../../support/diagnostics.js";
import { APISpecError } from "../../support/errors.js";
import { LOAD } from "../../support/load.js";
import { DROPPED_CHECK } from "./request-hooks.js";
import { dropsChecks, restorePreHandler } from "./route.js";
import { parseFastify } from "./syntax.js";

/** What is used of a Fastify instance. Its own type differs with each server, logger and type provider. */
interface App {
  addHook(name: never, hook: never): unknown;
  printRoutes(options: { commonPrefix: boolean }): string;
  ready(): PromiseLike<unknown>;
  readonly supportedMethods: string[];
}

type Options = RouteOptions & { isGeneratedHeadRoute?: boolean };

interface Added {
  /** A copy of the options, as the hook saw them. */
  seen: Options;
  /** The options themselves, which Fastify and later hooks change. */
  live: Options;
}

/**
 * Documents each `route()` of a Fastify 5 app. Make it before the routes, and render after `await app.ready()`.
 *
 * @example
 * const plugins = [new FastifyPlugin(app), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 */
export class FastifyPlugin extends RoutesPlugin {
  readonly #app: App;
  readonly #added: Added[] = [];
  readonly #missed: Finding[];
  #isReady = false;

  constructor(app: App) {
    super();
    if (typeof app?.printRoutes !== "function") {
      throw new APISpecError("FastifyPlugin: pass an app, as in new FastifyPlugin(Fastify()).");
    }
    this.#app = app;
    this.#missed = missedRoutes(app);
    const hooks = app as Pick<FastifyInstance, "addHook">;
    try {
      hooks.addHook("onRoute", (options) => this.#add(options));
      hooks.addHook("onReady", async () => {
        this.#isReady = true;
      });
    } catch (cause) {
      throw new APISpecError(`FastifyPlugin: the app has started already. ${ORDER}`, { cause });
    }
  }

  #add(live: Options): void {
    if (dropsChecks(live)) throw new APISpecError(`${live.method} ${live.url}: ${DROPPED_CHECK}`);
    restorePreHandler(live);
    this.#added.push({ seen: { ...live }, live });
  }

  /** @internal */
  async [LOAD](): Promise<void> {
    await this.#app.ready();
  }

  /** @internal */
  protected override read(): Reading {
    const steps: Step[] = [];
    for (const [index, { seen, live }] of this.#added.entries()) {
      if (isGeneratedHead(seen, this.#added[index - 1]?.seen)) continue;
      // Below a prefix, Fastify adds "/" a second time with a slash at its end.
      const url = live.url === `${seen.url}/` ? seen.url : live.url;
      const place = placeOf(url, parseFastify(url));
      const methods = [seen.method].flat().map((method) => method.toLowerCase());
      // Options of the user's may have replaced the config, and left the checks.
      const marked = [seen.config, seen.preValidation].flat().find(routeOf);
      for (const method of methods.length >= this.#app.supportedMethods.length ? [undefined] : methods) {
        // No route hides another, since Fastify takes the closest match and refuses a duplicate.
        for (const handler of [marked, seen.handler]) steps.push({ method, place, handler, ends: false });
      }
    }
    return { steps, findings: [...this.#missed, ...(this.#isReady ? [] : [NOT_READY])] };
  }
}

const ORDER = "Make the plugin right after the app, before any route.";

const NOT_READY = warning(
  "unread-routes",
  "Fastify is not ready, so the routes inside register() may be missing. Call `await app.ready()` first.",
);

function missedRoutes(app: App): Finding[] {
  const routes = [...app.printRoutes({ commonPrefix: false }).matchAll(/── (.+)/g)].map(([, route]) => route);
  if (routes.length === 0) return [];
  return [warning("unread-routes", `Routes were added before FastifyPlugin, such as ${routes[0]}. ${ORDER}`)];
}

function isGeneratedHead(route: Options, previous: Options | undefined): boolean {
  // Older releases do not say so. They add it right after the GET route, with the same handler.
  return route.isGeneratedHeadRoute ?? (route.method === "HEAD" && route.handler === previous?.handler);
}
