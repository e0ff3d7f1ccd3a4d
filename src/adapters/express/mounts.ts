// The `mounts` option, which says what Express hides. An entry is checked against the router before it is believed.
import { type Place, variablesOf } from "../../discovery/steps.js";
import { templateOf } from "../../discovery/template.js";
import { isObject } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import {
  hidesApp,
  isApp,
  isSameRouter,
  type Layer,
  type Matcher,
  placesOf,
  type Router,
  routerOf,
  trimmed,
} from "./layers.js";

export interface Hint {
  path: string;
  /** A router or an app. */
  target: object;
}

export function readHints(mounts: unknown): Hint[] {
  const example = 'Write mounts: { "/api": router }.';
  if (!isObject(mounts)) throw new APISpecError(`ExpressPlugin: "mounts" must be an object. ${example}`);
  return Object.entries(mounts).flatMap(([path, targets]) =>
    [targets].flat().map((target) => {
      if (path.startsWith("/") && (isApp(target) || routerOf(target))) return { path, target: target as object };
      const problem = path.startsWith("/") ? "is neither a router nor an app" : "does not start with a slash";
      throw new APISpecError(`ExpressPlugin: "${path}" in mounts ${problem}. ${example}`);
    }),
  );
}

/**
 * What the hint may say was given to `parent.use`. It spells either the whole path, which then starts with the
 * parent's `prefix`, or only that part.
 */
export function readingsOf({ path, target }: Hint, layer: Layer, parent: Router, prefix: string): Place[] {
  const rest = `${path}/`.startsWith(`${prefix}/`) ? [path.slice(prefix.length)] : [];
  const isChild = !isApp(target) || !hidesApp(layer) || isSameRouter(target.parent, parent);
  return placesOf(layer, [...rest, ...(isChild ? [path] : [])].map(trimmed));
}

/** A sub-app knows its latest mount, so one of its hints must name that. This finds two hints that are swapped. */
export function fitsApp({ target }: Hint, hints: readonly Hint[]): boolean {
  if (!isApp(target) || !target.parent) return false;
  const paths = hints.filter((hint) => hint.target === target).map((hint) => trimmed(hint.path));
  const isNamed = (mount: unknown): boolean =>
    typeof mount === "string" && paths.some((path) => path.endsWith(trimmed(mount)));
  return [target.mountpath].flat(Infinity).some(isNamed);
}

export function isSamePlace(one: Place, other: Place): boolean {
  const spelled = ({ paths }: Place): string => paths.map((path) => templateOf(path).text).join("\n");
  return spelled(one) === spelled(other);
}

/** Makes URLs from the place, and asks whether the router takes all of each and finds the same parameters. */
export function fitsMatcher({ paths }: Place, match: Matcher): boolean {
  return paths.every((path) => {
    const names = new Set(variablesOf(path).map(({ name }) => name));
    const url = path.map((piece) => (typeof piece === "string" ? piece : "~")).join("");
    const found = match(url || "/");
    if (!found || trimmed(found.path) !== url) return false;
    return Object.keys(found.params).length === names.size && [...names].every((name) => name in found.params);
  });
}
