// Gathers an app's steps by what a client can ask for: one method at one path.
import { type Route, routeOf } from "../http/mark.js";
import type { Path, Step } from "./steps.js";
import { type Template, templateOf } from "./template.js";

/** A step, at one of its paths. */
export interface Stop {
  step: Step;
  /** Its position among the app's steps. */
  order: number;
  template: Template;
  route: Route | undefined;
}

export interface Endpoint {
  method: string;
  stops: [Stop, ...Stop[]];
}

/** `everyMethod` is what a step with no method stands for. */
export function endpointsOf(steps: readonly Step[], everyMethod: readonly string[]): Endpoint[] {
  const endpoints = new Map<string, Endpoint>();
  const templates = new Map<Path, Template>();
  for (const [order, step] of steps.entries()) {
    const route = routeOf(step.handler);
    for (const path of step.place.paths) {
      const template = templates.get(path) ?? templateOf(path);
      templates.set(path, template);
      const rules = template.variables.map(({ constraint, isWildcard }) => (isWildcard ? "*" : constraint));
      for (const method of step.method ? [step.method] : everyMethod) {
        const key = `${method} ${template.shape} ${rules}`;
        const stop = { step, order, template, route };
        const endpoint = endpoints.get(key);
        if (!endpoint) endpoints.set(key, { method, stops: [stop] });
        // `/:a?/:b?` has two paths of one shape, and the router takes the first.
        else if (endpoint.stops.at(-1)?.step !== step) endpoint.stops.push(stop);
      }
    }
  }
  return [...endpoints.values()];
}

/** The stops that a request gets to. */
export function reachedStops({ stops }: Endpoint): Stop[] {
  const last = stops.findIndex(({ step }) => step.ends);
  return last < 0 ? stops : stops.slice(0, last + 1);
}

/** As in `GET /pets/:id`. */
export function nameOf({ method = "all", place }: Step): string {
  return `${method.toUpperCase()} ${place.label}`;
}
