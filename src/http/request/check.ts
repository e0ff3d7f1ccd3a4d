// Checks every part of a request, so that one answer lists the faults of all.
import type { Reader } from "../../zod/read/node.js";
import { type Declared, LOCATIONS } from "../definition.js";
import { allOf, andThen, type Eventually } from "../eventually.js";
import type { RequestFault } from "../types.js";
import { bodyCheck, Unsupported } from "./body.js";
import type { Outcome } from "./faults.js";
import type { Incoming } from "./incoming.js";
import { parametersCheck } from "./parameters.js";

/** What the handler is given. A part that the definition does not declare is not there. */
export type Parts = Partial<Record<keyof typeof LOCATIONS | "body", unknown>>;

export class Rejection {
  readonly faults: RequestFault[];
  readonly isUnsupported: boolean;

  constructor(outcomes: Outcome[]) {
    const unsupported = outcomes.find((outcome) => outcome instanceof Unsupported);
    this.isUnsupported = unsupported !== undefined;
    // Copies, since `invalid.body` is given them.
    this.faults = (unsupported ? [unsupported] : outcomes).flatMap(({ faults = [] }) =>
      faults.map((fault) => ({ ...fault })),
    );
  }
}

export function requestCheck(
  { parameters, body }: Declared,
  reader: Reader,
): (request: Incoming) => Eventually<Parts | Rejection> {
  const checks: { key: keyof Parts; check(request: Incoming): Eventually<Outcome> }[] = [];
  for (const [key, location] of Object.entries(LOCATIONS)) {
    const own = parameters.filter((parameter) => parameter.in === location);
    if (own.length > 0) checks.push({ key: key as keyof Parts, check: parametersCheck(own, location, reader) });
  }
  const check = body && bodyCheck(body, reader);
  if (check) checks.push({ key: "body", check });

  const gather = (outcomes: Outcome[]): Parts | Rejection => {
    const parts: Parts = {};
    let index = 0;
    for (const { key } of checks) {
      const outcome = outcomes[index++] as Outcome;
      if (outcome.faults) return new Rejection(outcomes);
      parts[key] = outcome.data;
    }
    return parts;
  };
  return (request) => andThen(allOf(checks.map(({ check }) => check(request))), gather);
}
