// Runs a route's "steps", which are the functions passed to `group.use`. A step often checks access to data, so any
// unexpected result is an error.
import { type Dict, isDict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { abortedWith, abortFrom, asError, looksLikeErrorResponse } from "./abort.js";
import type { Step } from "./definition.js";
import type { Exchange } from "./exchange.js";
import type { Parts } from "./request/check.js";

/**
 * Runs the functions passed to `group.use`, and returns the validated request with their merged results as `locals`. It
 * throws if one of them calls `abort` or fails.
 */
export async function runSteps(steps: readonly Step[], checked: Parts, exchange: Exchange): Promise<Parts> {
  const { partsOf, ...parts } = checked;
  let locals: Dict = {};
  for (const { run, parameters, responses } of steps) {
    const context = { ...partsOf?.(parameters), principal: parts.principal, locals, request: exchange.request };
    try {
      locals = { ...locals, ...checkResult(await run(context)) };
    } catch (error) {
      const answer = abortedWith(error);
      throw answer ? abortFrom({ ...answer, responses }) : asError(error, "A step of use()");
    }
  }
  return { ...parts, locals };
}

function checkResult(result: unknown): Dict | undefined {
  if (result === undefined || (isDict(result) && !looksLikeErrorResponse(result))) return result;
  const returned = isDict(result) ? `the status ${result.status}` : "something other than a plain object";
  const cure = "Return the locals, as in { site }, or nothing. To refuse the request, call abort(403).";
  throw new APISpecError(`A step of use() returned ${returned}. ${cure}`);
}
