// Checks every part of a request, so that one answer lists the faults of all.
import type { Reader } from "../../zod/read/node.js";
import { type Declared, LOCATIONS } from "../definition.js";
import { allOf, andThen, type Eventually } from "../eventually.js";
import type { RequestFault } from "../types.js";
import { bodyCheck } from "./body.js";
import { attempt, type Outcome } from "./faults.js";
import type { Incoming } from "./incoming.js";
import { parametersCheck } from "./parameters.js";

/** What the handler is given. A part that the definition does not declare is not there. */
export type Parts = Partial<Record<keyof typeof LOCATIONS | "body", unknown>>;

export class Rejection {
  readonly faults: RequestFault[];
  readonly isUnsupported: boolean;

  constructor(outcomes: Outcome[]) {
    const unsupported = outcomes.find((outcome) => outcome.faults && outcome.isUnsupported);
    this.isUnsupported = unsupported !== undefined;
    // Copies, since `invalid.body` is given them.
    this.faults = (unsupported ? [unsupported] : outcomes).flatMap(({ faults = [] }) =>
      faults.map((fault) => ({ ...fault })),
    );
  }
}

/** An outcome for each part, in the order of `requestCheck`, or nothing for one that is not declared. */
function gather(outcomes: (Outcome | undefined)[]): Parts | Rejection {
  if (outcomes.some((outcome) => outcome?.faults))
    return new Rejection(outcomes.filter((outcome) => outcome !== undefined));
  const { 0: params, 1: query, 2: headers, 3: cookies, 4: body } = outcomes as ({ data: unknown } | undefined)[];
  const parts: Parts = {};
  if (params) parts.params = params.data;
  if (query) parts.query = query.data;
  if (headers) parts.headers = headers.data;
  if (cookies) parts.cookies = cookies.data;
  if (body) parts.body = body.data;
  return parts;
}

export function requestCheck(declared: Declared, reader: Reader): (request: Incoming) => Eventually<Parts | Rejection> {
  const [params, query, headers, cookies] = Object.values(LOCATIONS).map((location) => {
    const own = declared.parameters.filter((parameter) => parameter.in === location);
    return own.length > 0 ? parametersCheck(own, location, reader) : undefined;
  });
  const body = declared.body && bodyCheck(declared.body, reader);
  return (request) => {
    const outcomes = [
      params && attempt("path", params, request),
      query && attempt("query", query, request),
      headers && attempt("header", headers, request),
      cookies && attempt("cookie", cookies, request),
      body && attempt("body", body, request),
    ];
    return andThen(allOf(outcomes), gather);
  };
}
