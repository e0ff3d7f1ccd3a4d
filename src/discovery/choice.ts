// Which `route()` documents an endpoint, and why the others do not.

import { type Route, routeOf } from "../http/mark.js";
import { type Finding, info, warning } from "../support/diagnostics.js";
import { append } from "../support/dict.js";
import { type Endpoint, nameOf, reachedStops, type Stop } from "./endpoints.js";
import type { Note } from "./notes.js";
import type { Step } from "./steps.js";

export type Documented = Stop & { route: Route };

const isDocumented = (stop: Stop): stop is Documented => stop.route?.hidden === false;

export function undocumented(step: Step): Finding {
  return info("undocumented-route", `${nameOf(step)} has no route(), so it is left out.`);
}

export function chooseStop(endpoint: Endpoint, note: Note): Documented | undefined {
  const reached = reachedStops(endpoint);
  const candidates = reached.filter(isDocumented);
  const chosen = candidates.find(({ step }) => step.method) ?? candidates[0];
  for (const stop of endpoint.stops.filter(isDocumented)) {
    // A route for every method that comes last is there for the methods that are left.
    if (stop.route === chosen?.route || !(stop.step.method || reached.includes(stop))) continue;
    const problem = reached.includes(stop)
      ? "has several route()s, and only one is documented. Merge their definitions"
      : "is never reached, since an earlier handler of that path answers. Remove one of them";
    note(warning("shadowed-route", `${nameOf(stop.step)} ${problem}.`));
  }
  // A check for every method leads nowhere for a method that has no handler.
  const isDeadEnd = chosen && !chosen.step.method && !chosen.route.hasHandler && chosen === reached.at(-1);
  return isDeadEnd ? undefined : chosen;
}

/** Reports the routes that no endpoint stands for: those with no path, and checks that lead to no handler. */
export function noteStrays(steps: readonly Step[], endpoints: readonly Endpoint[], note: Note): void {
  const blocked = new Map<Finding, Step[]>();
  for (const step of steps) if (step.place.obstacle) append(blocked, step.place.obstacle, step);
  for (const [obstacle, own] of blocked) {
    const marked = own.filter(({ handler }) => routeOf(handler));
    const covered = new Set(marked.map(nameOf));
    for (const step of own) if (!covered.has(nameOf(step))) note(undocumented(step));
    const [first, ...others] = marked.filter(({ handler }) => !routeOf(handler)?.hidden);
    const subject = others.length > 0 ? `and ${others.length} more are` : "is";
    if (first) note({ ...obstacle, message: `${nameOf(first)} ${subject} left out. ${obstacle.message}` });
  }

  const checks = steps.filter(({ method, place, handler }) => {
    const route = method || place.obstacle ? undefined : routeOf(handler);
    return route && !route.hidden && !route.hasHandler;
  });
  if (checks.length === 0) return;
  const followed = new Set(endpoints.flatMap(({ stops }) => stops.slice(0, -1).map(({ step }) => step)));
  for (const { place } of checks.filter((step) => !followed.has(step))) note(unplaced(place.label));
}

export function unplaced(label: string): Finding {
  const cure = "Give it to each route's own get() or post(), or set `hidden: true`";
  return warning("unplaced-route", `The route() at ${label} belongs to no one route, so it is left out. ${cure}.`);
}
