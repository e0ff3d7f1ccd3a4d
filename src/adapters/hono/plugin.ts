import {
  type AppRoute,
  type PathParts,
  type RoutePath,
  RoutesPlugin,
  type RoutesPluginOptions,
  routePath,
} from "../../adapter.js";
import { APISpecError } from "../../support/errors.js";

type Handler = (...values: never[]) => unknown;

/** The member of a Hono app that the plugin uses. The `Hono` type itself differs with each `Env` and route. */
interface App {
  readonly routes: readonly { method: string; path: string; handler: Handler }[];
}

/**
 * Adds each `route()` of a Hono app to the document. The plugin reads the app each time that the document is rendered,
 * so routes may be added after the plugin is created.
 *
 * @example
 * const plugins = [new HonoPlugin(app), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 */
export class HonoPlugin extends RoutesPlugin {
  readonly #app: App;

  /** @param app The Hono app whose routes are documented. */
  constructor(app: App, options?: RoutesPluginOptions) {
    super(options);
    if (!Array.isArray(app?.routes))
      throw new APISpecError("HonoPlugin: pass an app, as in new HonoPlugin(new Hono()).");
    // A Hono app has no version number, but version 4.0 removed `showRoutes`.
    if ("showRoutes" in app)
      throw new APISpecError("HonoPlugin needs Hono 4.0 or later. Run `npm install hono@latest`.");
    this.#app = app;
  }

  protected override *listRoutes(): Iterable<AppRoute> {
    let path: RoutePath | undefined;
    for (const { method, path: label, handler: wrapped } of this.#app.routes) {
      // Hono lists each handler of a route as a separate entry, so the parsed path is reused while it stays the same.
      if (path?.label !== label) path = routePath(label, parseHono(label));
      const handler = unwrapped(wrapped);
      const isMount = label.endsWith("*") && CALLS_OTHER_APP.test(String(handler));
      yield {
        method,
        path: method === "HEAD" ? { label, variants: [], problem: NO_HEAD } : path,
        handlers: [handler],
        nextIndex: 1,
        mayBeMiddleware: method === "ALL" && !isMount,
      };
    }
  }
}

/**
 * Matches the source of the handler that `app.mount` adds, since nothing else identifies a mount. That handler calls
 * the other app with `c.req.raw` and a spread of further arguments.
 */
const CALLS_OTHER_APP = /\.req\.raw\b.*,\s*\.\.\./s;

const NO_HEAD = {
  code: "shadowed-route",
  message: "Hono handles HEAD requests with the GET route, and never runs a HEAD route. Remove it.",
};

/**
 * Returns the original handler. `app.route` wraps each handler of a sub-app that has `onError`, and stores the original
 * on the wrapper. The key is a string or a symbol, depending on Hono's release.
 */
function unwrapped(handler: Handler): Handler {
  const key = Reflect.ownKeys(handler).find((each) => /composed_?handler/i.test(String(each)));
  return key ? unwrapped(Reflect.get(handler, key)) : handler;
}

// In Hono, a parameter is always a whole segment. A parameter's pattern can contain slashes and nested braces.
const SEGMENT = /\/(?::(?<name>[^/{}]+?)(?:\{(?<pattern>.+?)\})?(?<optional>\?)?(?=\/|$)|(?<text>[^/]*))/g;
const TAKES_ANYTHING = /^\^?\.[*+]\??\$?$/;

/**
 * Parses a Hono path into its variants, with the longest first.
 *
 * "/pets/:id?"    ["/pets", "/", { name: "id" }] and ["/pets"]
 * "/:id{[0-9]+}"  ["/", { name: "id", pattern: "[0-9]+" }]
 * "/:path{.+}"    ["/", { name: "path", isWildcard: true }]
 * "/a*b/c"        no variants, since Hono's routers do not agree on it
 */
function parseHono(path: string): PathParts[] {
  const shorter: PathParts[] = [];
  let parts: PathParts = [];
  for (const { 0: segment, groups = {}, index } of path.matchAll(SEGMENT)) {
    const { name, pattern, optional, text = "" } = groups;
    const isLast = index + segment.length === path.length;
    // Hono treats "?" as the mark of an optional parameter only if the whole path ends with "?".
    if (optional && path.endsWith("?")) shorter.unshift(parts);
    if (name) {
      const isRepeated = parts.some((part) => typeof part !== "string" && part.name === name);
      const takes = TAKES_ANYTHING.test(pattern ?? "") ? { isWildcard: true } : { pattern };
      parts = [...parts, "/", { name, withheld: isRepeated ? "Rename it" : undefined, ...takes }];
    } else if (text === "*" || (isLast && text.endsWith("*"))) {
      parts = [...parts, segment.slice(0, -1), { name: "*", isWildcard: isLast, withheld: "Name it, as in :path{.+}" }];
    } else if (/^:|\*/.test(text)) return [];
    else parts = [...parts, segment];
  }
  return [parts, ...shorter];
}
