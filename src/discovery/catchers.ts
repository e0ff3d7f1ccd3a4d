import type { Endpoint, Stop } from "./endpoints.js";

interface Branch {
  /** By segment. `{}` is a parameter, and `*` a wildcard at the end. */
  next: Map<string, Branch>;
  stop?: Stop;
}

/** Finds an earlier route that takes all the requests of a later one, as `/pets/:id` takes those of `/pets/mine`. */
export class Catchers {
  readonly #root: Branch = { next: new Map() };

  constructor(endpoints: readonly Endpoint[]) {
    for (const { method, stops } of endpoints) for (const stop of stops) this.#add(method, stop);
  }

  #add(method: string, stop: Stop): void {
    const { shape, variables } = stop.template;
    // Whether a constraint lets everything of another route through is not worked out.
    if (!stop.step.ends || variables.length === 0 || variables.some(({ constraint }) => constraint)) return;
    const segments = `${method}${shape}`.split("/");
    if (variables.at(-1)?.isWildcard && segments.at(-1) === "{}") segments.splice(-1, 1, "*");
    let branch = this.#root;
    for (const segment of segments) {
      if (!branch.next.has(segment)) branch.next.set(segment, { next: new Map() });
      branch = branch.next.get(segment) as Branch;
    }
    branch.stop ??= stop;
  }

  before(method: string, { template, order }: Stop): Stop | undefined {
    const segments = `${method}${template.shape}`.split("/");
    // A wildcard or a constraint may span segments, so one parameter need not take it all.
    const maySpan = template.variables.some(({ isWildcard, constraint }) => isWildcard || constraint);
    const earlier = (branch?: Branch): Stop | undefined =>
      branch?.stop && branch.stop.order < order ? branch.stop : undefined;
    const search = (branch: Branch | undefined, index: number): Stop | undefined => {
      const segment = segments[index];
      if (!branch || segment === undefined) return maySpan ? undefined : earlier(branch);
      const same = search(branch.next.get(segment), index + 1);
      if (same || !segment) return same;
      return earlier(branch.next.get("*")) ?? (segment === "{}" ? undefined : search(branch.next.get("{}"), index + 1));
    };
    return search(this.#root, 0);
  }
}
