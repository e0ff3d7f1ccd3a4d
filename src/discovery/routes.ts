// Works out from an app's routes which `route()` a request meets, and which ones no request does.
import { type Route, routeOf } from "../http/route.js";
import { type Finding, info, warning } from "../support/diagnostics.js";
import { append } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import type { RouteInfo } from "./options.js";
import { parsePath, type RoutePath, type Template, templateOf } from "./paths.js";
import { isWrapper, mayBeWrapper } from "./wrappers.js";

/** One route of an app, as its plugin lists it. */
export interface AppRoute {
  /** In either case. `"all"` is every method, and an empty list is a middleware, which has none of its own. */
  method: string | readonly string[];
  /** `/pets/:id` in the syntax of path-to-regexp 8, or `/pets/{id}`. For any other syntax, use `routePath`. */
  path: string | RegExp | RoutePath;
  /** Its middleware and handler, in order, among them whatever `route()` has returned. */
  handlers: readonly unknown[];
  /** For a router that tries its routes in order: the index of `next` among a handler's arguments. */
  nextIndex?: number;
  /** The router lists `use` as it does `all`. A plain handler that takes `next` then counts only after a `route()`. */
  mayBeMiddleware?: boolean;
  /** @internal */
  constraint?: Constraint | undefined;
}

/** @internal What a router asks of a request beside its method and path, such as a host or a version. */
export interface Constraint {
  /** For messages. Two routes of one path are separate routes if their labels differ. */
  label: string;
  /** The header that a request must have to reach the route. */
  header?: { name: string; description: string; example: string } | undefined;
}

/** One function of a route, for one method. */
export interface Handler {
  fn: unknown;
  /** If `route()` made it. */
  route: Route | undefined;
  /** In lower case, or `all`. */
  method: string;
  path: RoutePath;
  /** @internal */
  constraint: Constraint | undefined;
  /** Its position in the app. */
  order: number;
  /** A request that gets here goes no further. */
  isFinal: boolean;
  /** Its route is all functions. Where `route()` makes options instead, no wrapper can hide it. */
  canHideRoute: boolean;
}

/** A handler, at one variant of its path. */
export interface Match extends Handler {
  template: Template;
}

export type RouteMatch = Match & { route: Route };

/** The handlers of one method at one path, in order. It is what becomes an operation. */
export interface Chain {
  method: string;
  matches: [Match, ...Match[]];
}

type Report = (finding: Finding) => void;

/** As in `GET /pets/:id`. */
export const nameOf = ({ method, path, constraint }: Handler): string =>
  `${method.toUpperCase()} ${path.label}${constraint ? ` (${constraint.label})` : ""}`;

export function handlersOf(routes: Iterable<AppRoute>, report: Report): Handler[] {
  const all: Handler[] = [];
  for (const { method: given, path: written, handlers, nextIndex, mayBeMiddleware, constraint } of routes) {
    const path = parsePath(written);
    if (!given || !path?.variants || !Array.isArray(handlers)) {
      throw new APISpecError("listRoutes: each route needs a method, one path and a list of handlers.");
    }
    const methods = typeof given === "string" ? [given] : given;
    if (methods.length === 0 && handlers.some((fn) => routeOf(fn)?.hidden === false)) report(unplaced(path));
    const canHideRoute = handlers.every((fn) => typeof fn === "function");
    for (const method of methods) {
      for (const fn of handlers) {
        const route = routeOf(fn);
        const isFinal = nextIndex !== undefined && (route ? route.hasHandler : !takesNext(fn, nextIndex));
        const previous = all.at(-1);
        const followsRoute = previous?.route && previous.path.label === path.label;
        if (mayBeMiddleware && !route && !isFinal && !followsRoute) continue;
        all.push({
          fn,
          route,
          method: method.toLowerCase(),
          path,
          constraint,
          order: all.length,
          isFinal,
          canHideRoute,
        });
      }
    }
  }
  return all;
}

function takesNext(fn: unknown, index: number): boolean {
  // A wrapper may take it without naming it, as `(...values)` or `arguments`.
  return typeof fn !== "function" || fn.length > index || /^[^)]*\.\.\.|\barguments\b/.test(String(fn));
}

/** `everyMethod` is what `all` stands for. */
export function chainsOf(handlers: readonly Handler[], everyMethod: readonly string[]): Chain[] {
  const chains = new Map<string, Chain>();
  const templates = new Map<RoutePath, Template[]>();
  for (const handler of handlers) {
    const { path } = handler;
    if (!templates.has(path)) templates.set(path, path.variants.map(templateOf));
    for (const template of templates.get(path) ?? []) {
      const match = { template, ...handler };
      const patterns = template.parameters.map(({ pattern, isWildcard }) => (isWildcard ? "*" : pattern));
      for (const method of handler.method === "all" ? everyMethod : [handler.method]) {
        const key = `${method} ${template.shape} ${patterns} ${handler.constraint?.label}`;
        const chain = chains.get(key);
        if (!chain) chains.set(key, { method, matches: [match] });
        // `/:a?/:b?` has two variants of one shape, and the router takes the first.
        else if (chain.matches.at(-1)?.order !== handler.order) chain.matches.push(match);
      }
    }
  }
  return [...chains.values()];
}

export function routeInfo(method: string, path: string, route: Route | undefined): RouteInfo {
  return { method, path, definition: route?.declared?.definition ?? {} };
}

/** The handlers and chains that a plugin's `include` takes. Nothing is said of the others. */
export function included(
  handlers: readonly Handler[],
  chains: Chain[],
  include: (route: RouteInfo) => unknown,
): [Handler[], Chain[]] {
  const kept = chains.filter((chain) => {
    const { template, route } = chooseRoute(chain, () => {}) ?? chain.matches[0];
    return include(routeInfo(chain.method, template.text, route));
  });
  const placed = new Set(chains.flatMap(({ matches }) => matches.map(({ order }) => order)));
  const orders = new Set(kept.flatMap(({ matches }) => matches.map(({ order }) => order)));
  const isKept = ({ order, method, path, route }: Handler): unknown =>
    placed.has(order) ? orders.has(order) : include(routeInfo(method, path.label, route));
  return [handlers.filter(isKept), kept];
}

const isListed = (match: Match): match is RouteMatch => match.route?.hidden === false;

/** The `route()` that documents a chain. Any other in it is reported. */
export function chooseRoute({ matches }: Chain, report: Report): RouteMatch | undefined {
  const last = matches.findIndex(({ isFinal }) => isFinal);
  const reached = last < 0 ? matches : matches.slice(0, last + 1);
  const candidates = reached.filter(isListed);
  const chosen = candidates.find(({ method }) => method !== "all") ?? candidates[0];
  for (const other of matches.filter(isListed)) {
    const isReached = reached.includes(other);
    // A route for every method that comes last is there for the methods that are left.
    if (other.route === chosen?.route || (other.method === "all" && !isReached)) continue;
    const problem = isReached
      ? "has several route()s, and only one is documented. Merge their definitions"
      : "is never reached, since an earlier handler of that path answers. Remove one of them";
    report(warning("shadowed-route", `${nameOf(other)} ${problem}.`));
  }
  // A check for every method leads nowhere for a method that has no handler.
  const isDeadEnd = chosen?.method === "all" && !chosen.route.hasHandler && chosen === reached.at(-1);
  return isDeadEnd ? undefined : chosen;
}

/** Gives a search for an earlier route that takes all the requests of a later one, as `/pets/:id` of `/pets/mine`. */
export function shadowFinder(chains: readonly Chain[]): (method: string, later: Match) => Match | undefined {
  // Keys are `/get/pets/{}`, or `/get/files/*` for a wildcard at the end. Each start of a key is there with no value.
  const takers = new Map<string, Match | undefined>();
  for (const { method, matches } of chains) {
    for (const match of matches) {
      const { shape, parameters } = match.template;
      // Whether a pattern lets everything of another route through is not worked out.
      if (!match.isFinal || parameters.length === 0 || parameters.some(({ pattern }) => pattern)) continue;
      const spelled = parameters.at(-1)?.isWildcard ? shape.replace(/\/\{\}$/, "/*") : shape;
      let key = "";
      for (const segment of `${method}${spelled}`.split("/")) {
        key += `/${segment}`;
        takers.set(key, takers.get(key));
      }
      takers.set(key, takers.get(key) ?? match);
    }
  }

  return (method, { template, order }) => {
    const segments = `${method}${template.shape}`.split("/");
    // A wildcard or a pattern may span segments, so one parameter need not take it all.
    const maySpan = template.parameters.some(({ isWildcard, pattern }) => isWildcard || pattern);
    const earlier = (key: string): Match | undefined => {
      const taker = takers.get(key);
      return taker && taker.order < order ? taker : undefined;
    };
    const search = (key: string, index: number): Match | undefined => {
      if (index > 0 && !takers.has(key)) return undefined;
      const segment = segments[index];
      if (segment === undefined) return maySpan ? undefined : earlier(key);
      const same = search(`${key}/${segment}`, index + 1);
      if (same || !segment) return same;
      return earlier(`${key}/*`) ?? (segment === "{}" ? undefined : search(`${key}/{}`, index + 1));
    };
    return search("", 0);
  };
}

/** Reports the routes that no chain stands for: those whose path has a problem, and checks that lead to no handler. */
export function reportLeftOut(handlers: readonly Handler[], chains: readonly Chain[], report: Report): void {
  const byProblem = new Map<NonNullable<RoutePath["problem"]>, Handler[]>();
  for (const handler of handlers) if (handler.path.problem) append(byProblem, handler.path.problem, handler);
  for (const [{ code, message }, group] of byProblem) {
    const withRoute = new Set(group.filter(({ route }) => route).map(nameOf));
    for (const handler of group) if (!withRoute.has(nameOf(handler))) report(undocumented(handler));
    const [first, ...others] = group.filter(({ route }) => route?.hidden === false);
    const verb = others.length > 0 ? `and ${others.length} more are` : "is";
    if (first) report(warning(code, `${nameOf(first)} ${verb} left out. ${message}`));
  }

  const followed = new Set(chains.flatMap(({ matches }) => matches.slice(0, -1).map(({ order }) => order)));
  for (const { method, path, route, order } of handlers) {
    const isCheck = method === "all" && route?.hidden === false && !route.hasHandler;
    if (isCheck && !path.problem && !followed.has(order)) report(unplaced(path));
  }
}

/** Reports the handlers that nothing documents. One that is a wrapper may well have a `route()` inside. */
export function reportPlain(plain: readonly Handler[], all: readonly Handler[], report: Report): void {
  const hidesRoute = all.some(({ route }) => route?.hidden === false) ? isWrapper : mayBeWrapper;
  for (const handler of plain) report(undocumented(handler));
  const [first, ...others] = new Set(
    plain.filter(({ fn, canHideRoute }) => canHideRoute && hidesRoute(fn)).map(nameOf),
  );
  if (!first) return;
  const subject = others.length > 0 ? `${first} and ${others.length} more are` : `${first} is`;
  report(warning("wrapped-route", `${subject} left out, since a wrapper hides any route() in it. ${UNWRAP}`));
}

const UNWRAP =
  "If a tracer adds it, turn off that integration, or generate the document without the tracer. " +
  "In a wrapper of your own, return Object.assign(wrapper, handler).";

function undocumented(handler: Handler): Finding {
  return info("undocumented-route", `${nameOf(handler)} has no route(), so it is left out.`);
}

function unplaced({ label }: RoutePath): Finding {
  const cure = "Give it to each route's own get() or post(), or set `hidden: true`";
  return warning("unplaced-route", `The route() at ${label} belongs to no one route, so it is left out. ${cure}.`);
}
