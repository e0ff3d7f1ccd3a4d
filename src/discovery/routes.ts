// Determines which `route()` handles each method and path of an app, and which routes no request can reach.
import { type Route, routeOf } from "../http/route.js";
import { type Finding, info, warning } from "../support/diagnostics.js";
import { append } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import type { RouteInfo } from "./options.js";
import { parsePath, type RoutePath, type Template, templateOf } from "./paths.js";
import { isWrapper, mayBeWrapper } from "./wrappers.js";

/** One route of an app, as returned by a plugin's `listRoutes`. */
export interface AppRoute {
  /** The HTTP method or methods, in upper or lower case. Use `"all"` for every method, and `[]` for a middleware. */
  method: string | readonly string[];
  /** The path, written as `/pets/:id` (path-to-regexp 8) or as `/pets/{id}`. For another syntax, use `routePath`. */
  path: string | RegExp | RoutePath;
  /** The route's middleware and handler, in order. The list must include the value that `route()` returned. */
  handlers: readonly unknown[];
  /**
   * The index of `next` among a handler's parameters, such as 2 in Express. Set it if the router tries routes in order.
   * The plugin then warns of a route that an earlier handler makes unreachable.
   */
  nextIndex?: number;
  /**
   * Set this if the router's list does not distinguish `use` from `all`. A handler that has no `route()` and takes
   * `next` is then ignored as middleware, unless it directly follows a `route()` on the same path.
   */
  mayBeMiddleware?: boolean;
  /** @internal */
  constraint?: Constraint | undefined;
}

/** @internal A condition other than method and path that a request must meet, such as a host or a version. */
export interface Constraint {
  /** Describes the constraint in messages. Routes with the same path but different labels are separate routes. */
  label: string;
  /** The header that a request must have to reach the route. */
  header?: { name: string; description: string; example: string } | undefined;
}

/** One middleware or handler function of a route, for one method. */
export interface Handler {
  fn: unknown;
  /** The route's definition and settings, if `route()` created this function. */
  route: Route | undefined;
  /** The HTTP method in lower case, or `all`. */
  method: string;
  path: RoutePath;
  /** @internal */
  constraint: Constraint | undefined;
  /** The position of this handler among all handlers of the app. */
  order: number;
  /** True if this handler ends the request, so that later handlers never run. */
  isFinal: boolean;
  /**
   * True if `fn` could be a wrapper with a `route()` handler inside, which the plugin cannot see. It is false in
   * Fastify, where `route()` returns an options object and not a function.
   */
  canHideRoute: boolean;
}

/** A handler together with one OpenAPI path that it serves. `/pets{/:id}` gives two: `/pets/{id}` and `/pets`. */
export interface Match extends Handler {
  template: Template;
}

export type RouteMatch = Match & { route: Route };

/** The handlers for one method and path, in order. Each chain becomes at most one operation. */
export interface Chain {
  method: string;
  matches: [Match, ...Match[]];
}

type Report = (finding: Finding) => void;

/** Names a handler in messages, such as `GET /pets/:id`. */
export const nameOf = ({ method, path, constraint }: Handler): string =>
  `${method.toUpperCase()} ${path.label}${constraint ? ` (${constraint.label})` : ""}`;

/** Flattens the app's routes into one entry for each method and function. */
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
  // A wrapper can receive `next` without naming it, through `(...values)` or `arguments`.
  return typeof fn !== "function" || fn.length > index || /^[^)]*\.\.\.|\barguments\b/.test(String(fn));
}

/**
 * Groups handlers by method, path and `constraint` (a required host or version). A handler for `all` methods is added
 * under each method in `everyMethod`.
 */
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
        // `/:a?/:b?` can match one segment as `/{a}` or as `/{b}`. Only the first is added, as the router uses that
        // one.
        else if (chain.matches.at(-1)?.order !== handler.order) chain.matches.push(match);
      }
    }
  }
  return [...chains.values()];
}

export function routeInfo(method: string, path: string, route: Route | undefined): RouteInfo {
  return { method, path, definition: route?.declared?.definition ?? {} };
}

/**
 * Applies the plugin's `include` option to the handlers, and to `chains`, which are the same handlers grouped by method
 * and path. Excluded routes get no diagnostics.
 */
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

/** Among the handlers for one method and path, picks the `route()` to document, and warns of any other `route()`. */
export function chooseRoute({ matches }: Chain, report: Report): RouteMatch | undefined {
  const last = matches.findIndex(({ isFinal }) => isFinal);
  const reached = last < 0 ? matches : matches.slice(0, last + 1);
  const candidates = reached.filter(isListed);
  const chosen = candidates.find(({ method }) => method !== "all") ?? candidates[0];
  for (const other of matches.filter(isListed)) {
    const isReached = reached.includes(other);
    // A route for `all` methods needs no warning if this method never reaches it, since it serves the other methods.
    if (other.route === chosen?.route || (other.method === "all" && !isReached)) continue;
    const problem = isReached
      ? "has several route()s, and only one is documented. Merge their definitions"
      : "is never reached, since an earlier handler for that path sends the response. Remove one of them";
    report(warning("shadowed-route", `${nameOf(other)} ${problem}.`));
  }
  // A `route()` for `all` methods may have no handler, and then only validates. It is not documented for a method if no
  // handler for that method follows it.
  const isDeadEnd = chosen?.method === "all" && !chosen.route.hasHandler && chosen === reached.at(-1);
  return isDeadEnd ? undefined : chosen;
}

/**
 * Returns a function that finds an earlier route that captures every request of a later route. For example, `/pets/:id`
 * shadows a later `/pets/mine`.
 */
export function shadowFinder(chains: readonly Chain[]): (method: string, later: Match) => Match | undefined {
  // This map works as a trie. A key is `/get/pets/{}`, or `/get/files/*` for a trailing wildcard. Every prefix of a key
  // is also stored, with no value, so that the search can stop early.
  const shadowers = new Map<string, Match | undefined>();
  for (const { method, matches } of chains) {
    for (const match of matches) {
      const { shape, parameters } = match.template;
      // Skip a route whose parameter is limited by a regular expression, such as `\d+`. It is hard to tell whether that
      // expression accepts every request of another route.
      if (!match.isFinal || parameters.length === 0 || parameters.some(({ pattern }) => pattern)) continue;
      const spelled = parameters.at(-1)?.isWildcard ? shape.replace(/\/\{\}$/, "/*") : shape;
      let key = "";
      for (const segment of `${method}${spelled}`.split("/")) {
        key += `/${segment}`;
        shadowers.set(key, shadowers.get(key));
      }
      shadowers.set(key, shadowers.get(key) ?? match);
    }
  }

  return (method, { template, order }) => {
    const segments = `${method}${template.shape}`.split("/");
    // A wildcard or a regular expression in the later route may match several path segments. A plain parameter such as
    // `:id` in an earlier route matches only one, so it cannot take all of those requests.
    const maySpan = template.parameters.some(({ isWildcard, pattern }) => isWildcard || pattern);
    const earlier = (key: string): Match | undefined => {
      const shadower = shadowers.get(key);
      return shadower && shadower.order < order ? shadower : undefined;
    };
    const search = (key: string, index: number): Match | undefined => {
      if (index > 0 && !shadowers.has(key)) return undefined;
      const segment = segments[index];
      if (segment === undefined) return maySpan ? undefined : earlier(key);
      const same = search(`${key}/${segment}`, index + 1);
      if (same || !segment) return same;
      return earlier(`${key}/*`) ?? (segment === "{}" ? undefined : search(`${key}/{}`, index + 1));
    };
    return search("", 0);
  };
}

/**
 * Reports the routes that cannot become operations: those whose path OpenAPI cannot express, and `all` routes that only
 * validate and have no handler after them.
 */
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

/**
 * Reports the handlers that have no `route()`. A handler that looks like a wrapper, such as one from a tracing library,
 * also gets a warning, because the function that it wraps may be a `route()`.
 */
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
  const advice = "Pass it to each route's own get() or post(), or set `hidden: true`";
  return warning(
    "unplaced-route",
    `The route() at ${label} is used as middleware and not on one route, so it is left out. ${advice}.`,
  );
}
