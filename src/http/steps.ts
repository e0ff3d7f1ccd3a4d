// Runs the steps that a route's groups have added with `use`. A step guards data, so anything unexpected is an error.
import { type Dict, isDict, mapValues } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { orElse } from "../support/lazy.js";
import type { Reader } from "../zod/read/node.js";
import { abortedWith, abortFrom, asError } from "./abort.js";
import { type Declared, keyFor, responsesOfSteps, type Step } from "./definition.js";
import type { Exchange } from "./exchange.js";
import type { Parts } from "./request/check.js";
import { type Outgoing, type Respond, responder } from "./response/respond.js";

/** Returns the parts of the request with its `locals`. If a step refuses the request or fails, this throws. */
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

/** A handler refuses with `return { status: 403 }`. From a step, that would become a local and let the client in. */
function isRefusal(result: Dict): boolean {
  const { status } = result;
  const isAnswer = Object.keys(result).every((key) => key === "status" || key === "body" || key === "headers");
  return isAnswer && typeof status === "number" && status >= 300 && status < 600;
}

function checkResult(result: unknown): Dict | undefined {
  if (result === undefined || (isDict(result) && !isRefusal(result))) return result;
  const returned = isDict(result) ? `the status ${result.status}` : "something other than a plain object";
  const cure = "Return the locals, as in { site }, or nothing. To refuse the request, call abort(403).";
  throw new APISpecError(`A step of use() returned ${returned}. ${cure}`);
}

/**
 * Checks a handler's answers. Where the document shows a group's response beside the route's own, the handler may send
 * either. The group's is only used if it checks the whole body, or an invalid body would leave through it unstripped.
 */
export function handlerResponder(declared: Declared, isChecked: boolean, reader: Reader): Respond {
  const own = responder(declared.responses, isChecked, reader);
  if (declared.steps.length === 0) return own;
  const orShared = (first: Respond, response: unknown): Respond => {
    const shared = responder({ default: response }, isChecked, reader);
    const retry = async (error: unknown, ...given: Parameters<Respond>): Promise<Outgoing> => {
      const outgoing = await orElse<Outgoing | undefined>(
        () => shared(...given),
        () => undefined,
      );
      if (outgoing && (outgoing.checked === "all" || given[0].body === undefined)) return outgoing;
      throw error;
    };
    return (answer, exchange) =>
      orElse(
        () => first(answer, exchange),
        (error) => retry(error, answer, exchange),
      );
  };
  const byKey = mapValues(declared.responses, (_, key) => responsesOfSteps(declared, key).reduce(orShared, own));
  return (answer, exchange) => (byKey[keyFor(byKey, answer.status) ?? ""] ?? own)(answer, exchange);
}
