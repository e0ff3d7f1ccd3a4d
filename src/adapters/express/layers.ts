// The inside of Express's routers. What a release has is found by feature, since one app can mix them.
import { placeOf } from "../../discovery/place.js";
import type { Place } from "../../discovery/steps.js";
import { mountPaths, parseExpress4 } from "./v4/syntax.js";
import { parseExpress5 } from "./v5/syntax.js";

export type Handle = (...values: never[]) => unknown;

export type Matcher = (url: string) => false | { path: string; params: Record<string, unknown> };

export interface Layer {
  /** That of the function as it was given, even if a library has wrapped it since. */
  name: string;
  handle: Handle;
  route?: {
    path: unknown;
    methods: Record<string, boolean | undefined>;
    stack: { method?: string; handle: Handle }[];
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

export interface Router {
  stack: Layer[];
  mergeParams?: boolean;
}

export interface App {
  /** The path and app of the latest `app.use(path, subApp)`. */
  mountpath?: unknown;
  parent?: object;
  lazyrouter?: unknown;
  _router?: Router;
  router?: Router;
}

export function isApp(value: unknown): value is App {
  return typeof value === "function" && "handle" in value && "set" in value;
}

/** The router that this is, or that this app has. */
export function routerOf(value: unknown): Router | undefined {
  // Express 4 makes its router with the first route, and throws if `router` is read.
  if (isApp(value)) return value.lazyrouter ? (value._router ?? { stack: [] }) : value.router;
  // A Connect app has a stack too, of another kind.
  return typeof value === "function" && "stack" in value && "params" in value ? (value as Router) : undefined;
}

/** By their stacks, since a library that wraps each layer's function leaves a copy of the router there. */
export function isSameRouter(one: unknown, other: unknown): boolean {
  return routerOf(one) !== undefined && routerOf(one)?.stack === routerOf(other)?.stack;
}

/** `app.use(path, subApp)` keeps the sub-app inside this function. */
export function hidesApp({ name }: Layer): boolean {
  return name === "mounted_app";
}

/** One place for each path in what was given to `get` or `use`: a string, a RegExp, or a list of them. */
export function placesOf(layer: Layer, given: unknown): Place[] {
  if (Array.isArray(given)) return given.flatMap((each) => placesOf(layer, each));
  const parse = layer.regexp ? parseExpress4 : parseExpress5;
  return [placeOf(String(given), typeof given === "string" ? parse(given) : undefined)];
}

/** The places that were given to `use`, with no slash at their ends. Router 2.2 does not keep them. */
export function prefixesOf(layer: Layer): Place[] | undefined {
  const kept = layer.slash ? "" : layer.rawPath;
  const given = layer.regexp ? (mountPaths(layer.regexp, layer.keys ?? []) ?? layer.regexp) : kept;
  if (given === undefined) return undefined;
  return placesOf(
    layer,
    [given].flat().map((each) => (typeof each === "string" ? trimmed(each) : each)),
  );
}

export const trimmed = (path: string): string => path.replace(/\/+$/, "");
