// The answers that `route()` gives by itself: a problem as RFC 9457 has it, or the app's own form.
import { reasonPhrase } from "../openapi/status.js";
import { adopt, andThen, type Eventually } from "../support/lazy.js";
import type { Reader } from "../zod/read/node.js";
import type { Exchange } from "./exchange.js";
import type { Content } from "./response/content.js";
import { responder } from "./response/respond.js";
import type { CodedFault, RouteSettings } from "./types.js";

export const PROBLEM_TYPE = "application/problem+json";

/** `errors` are those of a faulty request. */
export type MakeProblem = (
  exchange: Exchange,
  status: number,
  errors?: CodedFault[],
) => Eventually<Content & { status: number }>;

export function problemMaker({ invalid, problem }: RouteSettings, reader: Reader): MakeProblem {
  const formOf = (schema: unknown) => {
    const respond = responder({ default: schema }, true, reader);
    return (status: number, made: unknown) => andThen(adopt(made), (body) => respond({ status, body }));
  };
  const [asInvalid, asProblem] = [formOf(invalid?.schema), formOf(problem?.schema)];
  return (exchange, given, errors) => {
    const isInvalid = given === 400 && errors !== undefined;
    const status = (isInvalid && invalid?.status) || given;
    if (isInvalid && invalid?.body) return asInvalid(status, invalid.body(errors));
    const plain = { title: reasonPhrase(String(status)) ?? "", status };
    if (problem) return asProblem(status, problem.body(errors ? { ...plain, errors } : plain, exchange.request));
    const body = { ...plain, errors: errors?.map(({ code: _, ...fault }) => fault) };
    return { status, type: PROBLEM_TYPE, body: JSON.stringify(body) };
  };
}
