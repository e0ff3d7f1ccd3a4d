import { placeOf } from "../../discovery/place.js";
import { RoutesPlugin } from "../../discovery/plugin.js";
import { endsRequest, type Reading, type Step } from "../../discovery/steps.js";
import { routeOf } from "../../http/mark.js";
import { warning } from "../../support/diagnostics.js";
import { APISpecError } from "../../support/errors.js";
import { parseHono } from "./syntax.js";

type Handler = (...values: never[]) => unknown;

/** What is used of a Hono app. Its own type differs with each `Env` and route. */
interface App {
  readonly routes: readonly { method: string; path: string; handler: Handler }[];
}

/**
 * Documents each `route()` of a Hono 4 app. The app is read at each render.
 *
 * @example
 * const plugins = [new HonoPlugin(app), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 */
export class HonoPlugin extends RoutesPlugin {
  readonly #app: App;

  constructor(app: App) {
    super();
    if (!Array.isArray(app?.routes))
      throw new APISpecError("HonoPlugin: pass an app, as in new HonoPlugin(new Hono()).");
    this.#app = app;
  }

  /** @internal */
  protected override read(): Reading {
    const steps: Step[] = [];
    for (const { method, path, handler: wrapped } of this.#app.routes) {
      const handler = unwrapped(wrapped);
      const ends = endsRequest(handler, 1);
      const last = steps.at(-1);
      const isSamePath = last?.place.label === path && last.method !== "head";
      // `use`, `all` and `mount` look alike. What takes `next` is a middleware, unless it follows a route() or mounts.
      const isRoute = ends || routeOf(handler) || (isSamePath && routeOf(last.handler)) || isMount(path, handler);
      if (method === "ALL" && !isRoute) continue;
      const place = isSamePath ? last.place : placeOf(path, parseHono(path));
      steps.push({
        method: method === "ALL" ? undefined : method.toLowerCase(),
        place: method === "HEAD" ? { label: path, paths: [], obstacle: NO_HEAD } : place,
        handler,
        ends,
      });
    }
    return { steps, findings: [] };
  }
}

const NO_HEAD = warning("shadowed-route", "Hono answers HEAD from the GET route, and never runs this one. Remove it.");

function isMount(path: string, { name }: Handler): boolean {
  return name === "handler" && path.endsWith("*");
}

/** `app.route` wraps the handlers of an app that has `onError`. Early releases keep the handler under a symbol. */
function unwrapped(handler: Handler): Handler {
  const key = Reflect.ownKeys(handler).find((each) => /composed_?handler/i.test(String(each)));
  return key ? unwrapped(Reflect.get(handler, key)) : handler;
}
