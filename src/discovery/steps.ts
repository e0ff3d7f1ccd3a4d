// What is read from an app, whichever its framework.

import { routeOf } from "../http/mark.js";
import type { Finding } from "../support/diagnostics.js";

/** A part of a path that the request fills in. */
export interface Variable {
  /** What the router calls it. */
  name: string;
  /** The source of the RegExp that all of it must match. */
  constraint?: string;
  /** It may hold slashes. */
  isWildcard?: boolean;
  /** If the route's handlers are not given its value, the cure for that. */
  withheld?: string;
}

/** A path with no optional part. A string is plain text. */
export type Path = readonly (string | Variable)[];

/** Where a handler is registered. */
export interface Place {
  /** As the user wrote it. */
  label: string;
  /** One for each choice of the optional parts, in the order that the router tries them. */
  paths: readonly Path[];
  /** Why there are no paths. Places with one cause share this object. */
  obstacle?: Finding;
}

/** One handler or middleware of a route. */
export interface Step {
  /** In lower case. Nothing stands for every method. */
  method: string | undefined;
  place: Place;
  handler: unknown;
  /** A request that gets here goes no further. */
  ends: boolean;
}

export interface Reading {
  /** In the order that a request meets them. */
  steps: Step[];
  /** What could not be read. */
  findings: Finding[];
}

/** Does this function answer, and never call the `next` that it is given at this index? */
export function endsRequest(handler: { length: number }, nextIndex: number): boolean {
  const route = routeOf(handler);
  if (route) return route.hasHandler === true;
  // A wrapper may take `next` without naming it.
  return handler.length <= nextIndex && !/^[^)]*\.\.\.|\barguments\b/.test(String(handler));
}

/** Each of the first paths, followed by each of the second. */
export function joinPaths(firsts: readonly Path[], seconds: readonly Path[]): Path[] {
  return firsts.flatMap((first) => seconds.map((second) => [...first, ...second]));
}

export function variablesOf(path: Path): Variable[] {
  return path.filter((piece) => typeof piece !== "string");
}

/** A constraint that takes anything is how some routers spell a named wildcard. */
export function constrained(name: string, constraint: string | undefined): Variable {
  return constraint && /^\^?\.[*+]\??\$?$/.test(constraint) ? { name, isWildcard: true } : { name, constraint };
}
