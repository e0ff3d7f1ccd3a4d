// Runs a route's "steps", which are the functions passed to `group.use`. A step often checks access to data, so any
// unexpected result is an error.
import { type Dict, isDict, mapValues } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { orElse } from "../support/lazy.js";
import { fieldsOf } from "../zod/read/fields.js";
import type { Reader } from "../zod/read/node.js";
import { abortedWith, abortFrom, asError, looksLikeErrorResponse } from "./abort.js";
import { type Declared, keyFor, longForm, mediaOf, responsesOfSteps, type Step } from "./definition.js";
import type { Exchange } from "./exchange.js";
import type { Parts } from "./request/check.js";
import { type Respond, responder, type ValidResponse } from "./response/respond.js";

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

/**
 * Returns the function that validates a handler's responses. A `route.group` may have declared a status before a `use`
 * call, and the route may declare that status again. The body may then fit either schema.
 */
export function handlerResponder(declared: Declared, isChecked: boolean, reader: Reader): Respond {
  const own = responder(declared.responses, isChecked, reader);
  if (declared.steps.length === 0) return own;
  const byKey = mapValues(declared.responses, (response, key) => {
    const orShared =
      (first: Respond, shared: unknown): Respond =>
      (answer, exchange) =>
        orElse(
          () => first(answer, exchange),
          async (error) => {
            const respond = responder({ default: shared }, isChecked, reader);
            const outgoing = await orElse<ValidResponse | undefined>(
              () => respond(answer, exchange),
              () => undefined,
            );
            if (outgoing && isMeantForGroup(answer.body, outgoing, keysOf(response, reader))) return outgoing;
            throw error;
          },
        );
    return responsesOfSteps(declared, key).reduce(orShared, own);
  });
  return (answer, exchange) => (byKey[keyFor(byKey, answer.status) ?? ""] ?? own)(answer, exchange);
}

const keysOf = (response: unknown, reader: Reader): string[] =>
  mediaOf(longForm(response), "output", reader).flatMap(({ node }) => [
    ...((node && fieldsOf(node, "output"))?.fields.keys() ?? []),
  ]);

/**
 * Says whether a body that failed the route's own schema may be sent by the schema that `route.group` has for the same
 * status. That schema must have validated all of the body, and must not have stripped a key that the route's schema
 * names.
 */
function isMeantForGroup(body: unknown, sent: ValidResponse, ownKeys: string[]): boolean {
  const has = (value: unknown, key: string): boolean => (value as Dict | null | undefined)?.[key] !== undefined;
  return (
    body === undefined || (sent.checked === "all" && ownKeys.every((key) => has(body, key) === has(sent.body, key)))
  );
}
