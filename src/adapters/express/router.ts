// Lists the routes of an Express app, through its routers and sub-apps. What a release has is found by feature,
// since one app can mix releases.
import { type AppRoute, type RoutePath, routePath } from "../../adapter.js";
import { decompilePrefixes, fillIn, join, parseExpress4, trimSlashes, withoutParams } from "./paths.js";

type Matcher = (url: string) => false | { path: string; params: Record<string, unknown> };

interface Layer {
  /** That of the function as it was given, even if a library has wrapped it since. */
  name: string;
  handle: unknown;
  route?: {
    path: unknown;
    methods: Record<string, boolean | undefined>;
    stack: { method?: string; handle: unknown }[];
  };
  /** Express 4 */
  regexp?: RegExp;
  keys?: { name: string | number }[];
  /** Express 5 */
  slash?: boolean;
  matchers?: Matcher[];
  /** From router 2.3 */
  rawPath?: unknown;
}

interface Router {
  stack: Layer[];
  mergeParams?: boolean;
}

interface App {
  /** The path and app of the latest `app.use(path, subApp)`. */
  mountpath?: unknown;
  parent?: object;
  lazyrouter?: unknown;
  _router?: Router;
  router?: Router;
}

/** An entry of the `mounts` option, which says what Express hides. It is believed only if it fits the app. */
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
  /** The routers that the walk is inside of. One can be mounted in itself. */
  const open = new Set<Router>();

  function* routesIn(router: Router, mountedAt: RoutePath): Iterable<AppRoute> {
    if (open.has(router)) return;
    open.add(router);
    const prefix = router.mergeParams ? mountedAt : withoutParams(mountedAt);
    // Several sub-apps can share a path, so each entry serves one layer.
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
        // The layer still has the name of a router that was wrapped later, with none of its properties.
        if (layer.name === "router") warn("wrapped-route", wrappedRouter(label));
        yield { method: [], path: { label, variants: [] }, handlers: [layer.handle] };
      }
    }
    open.delete(router);
  }

  /** The whole paths at which a layer mounts what it holds. `own` are the entries that name that. */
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

/** `given` is what `get` or `use` took: a string, a RegExp, or a list of them. */
function parsePaths(layer: Layer, given: unknown): RoutePath[] {
  if (Array.isArray(given)) return given.flatMap((each) => parsePaths(layer, each));
  if (typeof given !== "string") return [routePath(String(given), [])];
  return [layer.regexp ? routePath(given, parseExpress4(given)) : routePath(given)];
}

/** The paths that were given to `use`, with no slash at their ends. Router 2.2 does not keep them. */
function keptPrefixes(layer: Layer): RoutePath[] | undefined {
  const kept = layer.slash ? "" : layer.rawPath;
  const given = layer.regexp ? (decompilePrefixes(layer.regexp, layer.keys ?? []) ?? layer.regexp) : kept;
  if (given === undefined) return undefined;
  return [given].flat().flatMap((each) => parsePaths(layer, typeof each === "string" ? trimSlashes(each) : each));
}

/** For each path that was given to `use`, that path if the entry names it, whole or without the parent's `prefix`. */
function prefixesNamed(mount: Mount, layer: Layer, parent: Router, { label }: RoutePath): (RoutePath | undefined)[] {
  const { path, target } = mount;
  const spellings = `${path}/`.startsWith(`${label}/`) ? [path.slice(label.length)] : [];
  if (!isApp(target) || !hidesApp(layer) || isSameRouter(target.parent, parent)) spellings.push(path);
  const candidates = parsePaths(layer, spellings.map(trimSlashes));
  return (
    keptPrefixes(layer)?.map((kept) => candidates.find((candidate) => spell(candidate) === spell(kept))) ??
    (layer.matchers ?? []).map((match) => candidates.find((candidate) => fitsMatcher(candidate, match)))
  );
}

function spell({ variants }: RoutePath): string {
  return variants.map((parts) => fillIn(parts, (name) => `{${name}}`) || "/").join("\n");
}

/** Makes URLs from the path, and asks whether the router takes all of each and finds the same parameters. */
function fitsMatcher({ variants }: RoutePath, match: Matcher): boolean {
  return variants.every((parts) => {
    const names = new Set(parts.flatMap((part) => (typeof part === "string" ? [] : part.name)));
    const url = fillIn(parts, () => "~");
    const found = match(url || "/");
    if (!found || trimSlashes(found.path) !== url) return false;
    return Object.keys(found.params).length === names.size && [...names].every((name) => name in found.params);
  });
}

/** A sub-app knows its latest mount, so one of its entries must name that. This finds two that are swapped. */
function namesLatestMount({ target }: Mount, mounts: readonly Mount[]): boolean {
  if (!isApp(target) || !target.parent) return false;
  const paths = mounts.filter((mount) => mount.target === target).map(({ path }) => trimSlashes(path));
  const latest = [target.mountpath].flat(Infinity).filter((each) => typeof each === "string");
  return latest.some((each) => paths.some((path) => path.endsWith(trimSlashes(each))));
}

/** Asking an app for its router would make that now, before the app's routing settings are given. */
export const isAppOrRouter = (value: unknown): boolean => isApp(value) || routerOf(value) !== undefined;

function isApp(value: unknown): value is App {
  return typeof value === "function" && "handle" in value && "set" in value;
}

/** The router that this is, or that this app has. */
function routerOf(value: unknown): Router | undefined {
  // Express 4 makes its router with the first route, and throws if `router` is read.
  if (isApp(value)) return value.lazyrouter ? (value._router ?? { stack: [] }) : value.router;
  // A Connect app has a stack too, of another kind.
  return typeof value === "function" && "stack" in value && "params" in value ? (value as Router) : undefined;
}

/** By their stacks, since a library that wraps each layer's function leaves a copy of the router there. */
function isSameRouter(one: unknown, other: unknown): boolean {
  return routerOf(one) !== undefined && routerOf(one)?.stack === routerOf(other)?.stack;
}

/** What Express's function does: it calls the sub-app's `handle`, then restores the parent's `request` and `response`. */
const CALLS_SUB_APP = /\.app\b.*\.handle\(.*\.request\).*\.response\)/s;

/** `app.use(path, subApp)` keeps the sub-app inside a function. A minifier takes its name, and a tracer hides its source. */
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
