// The user's own checks of one schema, on a value that is its output.
import type { Node } from "../../zod/read/node.js";
import { isZod3 } from "../../zod/read/zod3/schemas.js";
import { Misfit, type Run } from "./run.js";

/** Adds to `issues`, and may return a promise. */
type Refinement = (value: unknown, issues: unknown[]) => unknown;

interface Zod3Effect {
  refinement?(value: unknown, context: { addIssue(issue: unknown): void; path: [] }): unknown;
}

function refinementsOf({ source, checks, kind }: Node): Refinement[] {
  if (isZod3(source)) {
    const refinement = (source._def.effect as Zod3Effect | undefined)?.refinement;
    return refinement
      ? [(value, issues) => refinement(value, { addIssue: (issue) => issues.push(issue), path: [] })]
      : [];
  }
  const all = kind === "custom" ? [source as unknown as (typeof checks)[number], ...checks] : checks;
  return all
    .filter(({ _zod }) => _zod.def.check === "custom")
    .map(
      ({ _zod }) =>
        (value, issues) =>
          _zod.check?.({ value, issues }),
    );
}

/** A refinement's message may quote the value, and an error's message may reach the client. */
const verdict = (issues: unknown[]): Misfit | undefined =>
  issues.length > 0 ? new Misfit("fails a refinement") : undefined;

export function refinerOf(node: Node): ((value: unknown, run: Run) => Misfit | undefined) | undefined {
  const refinements = refinementsOf(node);
  if (refinements.length === 0) return undefined;
  return (value, run) => {
    for (const refine of refinements) {
      const issues: unknown[] = [];
      const result = refine(value, issues);
      if (result instanceof Promise) run.wait(result.then(() => verdict(issues)));
      else if (issues.length > 0) return verdict(issues);
    }
    return undefined;
  };
}
