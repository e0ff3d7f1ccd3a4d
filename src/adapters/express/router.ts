// Lists the routes of an Express app, including those of its routers and sub-apps. The code detects features instead of
// versions, because one app can mix several releases of Express.
import { type AppRoute, type RoutePath, routePath } from "../../adapter.js";
import { decompilePrefixes, fillIn, join, parseExpress4, trimSlashes, withoutParams } from "./paths.js";

type Matcher = (url: string) => false | { path: string; params: Record<string, unknown> };

interface Layer {
  /** The name of the original handler. The name stays the same if a library wraps the handler later. */
  name: string;
  handle: unknown;
  route?: {
    path: unknown;
    methods: Record<string, boolean | undefined>;
    stack: { method?: string; handle: unknown }[];
  };
  /** Only Express 4 has `regexp` and `keys`. */
  regexp?: RegExp;
  keys?: { name: string | number }[];
  /** Only Express 5 has `slash` and `matchers`. */
  slash?: boolean;
  matchers?: Matcher[];
  /** The path that was passed to `use`. The `router` package keeps it from version 2.3 on. */
  rawPath?: unknown;
}

interface Router {
  stack: Layer[];
  mergeParams?: boolean;
}

interface App {
  /** `mountpath` and `parent` record the latest call of `parent.use(mountpath, subApp)`. */
  mountpath?: unknown;
  parent?: object;
  lazyrouter?: unknown;
  _router?: Router;
  router?: Router;
}

/** An entry of the `mounts` option. The entry is used only if it agrees with what the app reveals about its mounts. */
export interface Mount {
  path: string;
  /** A router or an app. */
  target: unknown;
}

export function* routesOfApp(
  app: unknown,
  mounts: readonly Mount[],
  warn: (code: string, message: string) => void,
): Iterable<AppRoute> {
  const confirmed = new Set<Mount>();
  /** The routers that are being visited. Tracking them stops endless recursion if a router is mounted in itself. */
  const visiting = new Set<Router>();

  function* routesIn(router: Router, mountedAt: RoutePath): Iterable<AppRoute> {
    if (visiting.has(router)) return;
    visiting.add(router);
    const prefix = router.mergeParams ? mountedAt : withoutParams(mountedAt);
    // Several sub-apps can share a path, so each entry of `mounts` is matched to only one layer.
    let unused = mounts.filter((mount) => namesLatestMount(mount, mounts));
    for (const layer of router.stack) {
      const inner = routerOf(layer.handle);
      if (layer.route) {
        yield* routesOf(layer, layer.route, prefix);
      } else if (hidesApp(layer)) {
        const fitting = unused.filter((mount) => prefixesNamed(mount, layer, router, prefix).some(Boolean));
        const own = fitting.filter(({ target }) => target === fitting[0]?.target);
        unused = unused.filter((mount) => !own.includes(mount));
        const subApp = routerOf(own[0]?.target);
        for (const path of mountPaths(layer, router, prefix, own)) {
          if (subApp) yield* routesIn(subApp, path);
          else warn("unknown-mount", hiddenApp(path.label || "/"));
        }
      } else if (inner) {
        const own = mounts.filter(({ target }) => isSameRouter(target, inner));
        for (const path of mountPaths(layer, router, prefix, own)) yield* routesIn(inner, path);
      } else {
        const label = prefix.label + (keptPrefixes(layer)?.[0]?.label ?? "") || "/";
        // A layer named "router" whose handler is no router means that a library has wrapped the router.
        if (layer.name === "router") warn("wrapped-route", wrappedRouter(label));
        yield { method: [], path: { label, variants: [] }, handlers: [layer.handle] };
      }
    }
    visiting.delete(router);
  }

  /**
   * Returns the full paths at which a layer mounts its router or sub-app. `own` holds the entries of the `mounts`
   * option for that router or sub-app.
   */
  function mountPaths(layer: Layer, parent: Router, prefix: RoutePath, own: readonly Mount[]): RoutePath[] {
    const named = own.map((mount) => prefixesNamed(mount, layer, parent, prefix));
    for (const [index, mount] of own.entries()) if (named[index]?.some(Boolean)) confirmed.add(mount);
    const supplied = (index: number): RoutePath => named.find((paths) => paths[index])?.[index] ?? hiddenPrefix();
    const paths = keptPrefixes(layer) ?? (layer.matchers ?? []).map((_, index) => supplied(index));
    return paths.map((path) => join(prefix, path));
  }

  yield* routesIn(routerOf(app) as Router, { label: "", variants: [[]] });
  for (const { path } of mounts.filter((mount) => !confirmed.has(mount))) {
    warn("wrong-mount", `mounts names "${path}", but that router or app is not mounted there. Correct or remove it.`);
  }
}

function routesOf(layer: Layer, route: NonNullable<Layer["route"]>, prefix: RoutePath): AppRoute[] {
  // `router.all` adds each handler with no method. `app.all` adds it once for each method that Node knows.
  const isAll = route.methods.get && route.methods["m-search"];
  const stack = isAll ? route.stack.filter(({ method }) => method === "get") : route.stack;
  return parsePaths(layer, route.path).flatMap((own) => {
    const path = join(prefix, own);
    return stack.map(({ method = "all", handle }) => {
      return { method: isAll ? "all" : method, path, handlers: [handle], nextIndex: 2 };
    });
  });
}

/** Parses the path argument of `get` or `use`, which is a string, a RegExp, or a list of them. */
function parsePaths(layer: Layer, given: unknown): RoutePath[] {
  if (Array.isArray(given)) return given.flatMap((each) => parsePaths(layer, each));
  if (typeof given !== "string") return [routePath(String(given), [])];
  return [layer.regexp ? routePath(given, parseExpress4(given)) : routePath(given)];
}

/**
 * Returns the paths that were passed to `use`, without trailing slashes. The result is undefined with version 2.2 of
 * the `router` package, which does not keep these paths.
 */
function keptPrefixes(layer: Layer): RoutePath[] | undefined {
  const kept = layer.slash ? "" : layer.rawPath;
  const given = layer.regexp ? (decompilePrefixes(layer.regexp, layer.keys ?? []) ?? layer.regexp) : kept;
  if (given === undefined) return undefined;
  return [given].flat().flatMap((each) => parsePaths(layer, typeof each === "string" ? trimSlashes(each) : each));
}

/**
 * Compares an entry of `mounts` with each path that was passed to `use`. The result holds the parsed path where the two
 * match, and undefined elsewhere. The entry may be written with or without the parent router's prefix.
 */
function prefixesNamed(mount: Mount, layer: Layer, parent: Router, { label }: RoutePath): (RoutePath | undefined)[] {
  const { path, target } = mount;
  const spellings = `${path}/`.startsWith(`${label}/`) ? [path.slice(label.length)] : [];
  if (!isApp(target) || !hidesApp(layer) || isSameRouter(target.parent, parent)) spellings.push(path);
  const candidates = parsePaths(layer, spellings.map(trimSlashes));
  return (
    keptPrefixes(layer)?.map((kept) => candidates.find((candidate) => pathKey(candidate) === pathKey(kept))) ??
    (layer.matchers ?? []).map((match) => candidates.find((candidate) => fitsMatcher(candidate, match)))
  );
}

/** Writes a path's variants as one string, so that two paths can be compared. */
function pathKey({ variants }: RoutePath): string {
  return variants.map((parts) => fillIn(parts, (name) => `{${name}}`) || "/").join("\n");
}

/**
 * Tests whether a path is the one that a layer's matcher was compiled from. The matcher must match the whole of a
 * sample URL for each variant, and must find the same parameter names.
 */
function fitsMatcher({ variants }: RoutePath, match: Matcher): boolean {
  return variants.every((parts) => {
    const names = new Set(parts.flatMap((part) => (typeof part === "string" ? [] : part.name)));
    const url = fillIn(parts, () => "~");
    const found = match(url || "/");
    if (!found || trimSlashes(found.path) !== url) return false;
    return Object.keys(found.params).length === names.size && [...names].every((name) => name in found.params);
  });
}

/**
 * Tests whether some entry of `mounts` for this sub-app agrees with the sub-app's own `mountpath`, which records its
 * latest mount. The test catches two sub-apps whose paths the user has swapped.
 */
function namesLatestMount({ target }: Mount, mounts: readonly Mount[]): boolean {
  if (!isApp(target) || !target.parent) return false;
  const paths = mounts.filter((mount) => mount.target === target).map(({ path }) => trimSlashes(path));
  const latest = [target.mountpath].flat(Infinity).filter((each) => typeof each === "string");
  return latest.some((each) => paths.some((path) => path.endsWith(trimSlashes(each))));
}

/** `isApp` is tested first, because reading `app.router` would create the router before the app is configured. */
export const isAppOrRouter = (value: unknown): boolean => isApp(value) || routerOf(value) !== undefined;

function isApp(value: unknown): value is App {
  return typeof value === "function" && "handle" in value && "set" in value;
}

/** Returns the value itself if it is a router, the app's router if it is an app, and otherwise undefined. */
function routerOf(value: unknown): Router | undefined {
  // Express 4 creates `_router` when the first route is added, and throws if `app.router` is read.
  if (isApp(value)) return value.lazyrouter ? (value._router ?? { stack: [] }) : value.router;
  // A Connect app also has a `stack`, in another format. Only an Express router has `params` as well.
  return typeof value === "function" && "stack" in value && "params" in value ? (value as Router) : undefined;
}

/** Compares two routers by their `stack` arrays, because a library that wraps handlers leaves a copy of the router. */
function isSameRouter(one: unknown, other: unknown): boolean {
  return routerOf(one) !== undefined && routerOf(one)?.stack === routerOf(other)?.stack;
}

/**
 * Matches the source of the function that Express wraps a sub-app in. That function calls the sub-app's `handle`, and
 * then restores the parent's `request` and `response`.
 */
const CALLS_SUB_APP = /\.app\b.*\.handle\(.*\.request\).*\.response\)/s;

/**
 * Tests whether a layer is the function that `app.use(path, subApp)` wraps a sub-app in. Both the name and the source
 * are tested, because a minifier changes the name, and a tracing library's wrapper hides the source.
 */
const hidesApp = ({ name, handle }: Layer): boolean => name === "mounted_app" || CALLS_SUB_APP.test(String(handle));

const example = (path: string, name: string): string => `new ExpressPlugin(app, { mounts: { "${path}": ${name} } })`;

function hiddenPrefix(): RoutePath {
  const message = `Express hides a router's prefix until you run \`npm update router\`, or the same with pnpm. Or supply each prefix, as in ${example("/api", "router")}.`;
  return { label: "/…", variants: [], problem: { code: "unknown-mount", message } };
}

function wrappedRouter(path: string): string {
  return `A wrapper hides the router at ${path}, so its routes are left out. If a tracer adds it, update the tracer, or generate the document without it.`;
}

function hiddenApp(path: string): string {
  return `Express hides the sub-app at ${path}, so its routes are left out. Supply it: ${example(path, "subApp")}.`;
}
