// A `route.group` may declare a status before a `use` call, and a route may declare that status again. The document then
// shows both responses, so a handler may send either. But an invalid response of the route must not leave through the
// group's schema, which would lose the route's fields or send its `writeOnly` ones.
import { type Dict, mapValues } from "../../support/dict.js";
import { orElse } from "../../support/lazy.js";
import type { Node, Reader } from "../../zod/read/node.js";
import { mayBeWriteOnly } from "../../zod/read/write-only.js";
import { type Declared, keyFor, longForm, mediaOf, responsesOfSteps } from "../definition.js";
import type { Exchange } from "../exchange.js";
import { headerOn, valuesOf } from "./headers.js";
import { plainOf } from "./json.js";
import { type HandlerResponse, type Respond, responder, type ValidResponse } from "./respond.js";
import { fieldOf, flatMembersOf, type Shape, shapeOf, unwrapped } from "./shapes.js";

/**
 * Returns the function that validates a handler's responses. It tries the route's own response first, and then those
 * that its groups have declared for the same status.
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
            const hasOwnField = holdsOwnField(answer.body, schemasIn(response, reader), schemasIn(shared, reader));
            if (hasOwnField || isOfSentHeader(error, answer, exchange)) throw error;
            const respond = responder({ default: shared }, isChecked, reader);
            const outgoing = await orElse<ValidResponse | undefined>(
              () => respond(answer, exchange),
              () => undefined,
            );
            // A schema such as `z.any()` accepts every body, so it would send each invalid one unstripped.
            if (outgoing && (answer.body === undefined || outgoing.checked === "all")) return outgoing;
            throw error;
          },
        );
    return responsesOfSteps(declared, key).reduce(orShared, own);
  });
  return (answer, exchange) => (byKey[keyFor(byKey, answer.status) ?? ""] ?? own)(answer, exchange);
}

/** Says whether `error` is about a header that the response has, and not about one that it lacks. */
function isOfSentHeader(error: unknown, { headers = {} }: HandlerResponse, exchange: Exchange | undefined): boolean {
  const { in: part, pointer } = (error ?? {}) as Dict;
  const name = String(pointer).split("/")[1]?.toLowerCase() ?? "";
  return part === "header" && (valuesOf(headers)[name] ?? (exchange && headerOn(exchange, name))) !== undefined;
}

const schemasIn = (response: unknown, reader: Reader): Node[] =>
  mediaOf(longForm(response), "output", reader).flatMap(({ node }) => node ?? []);

/**
 * Says whether `value` holds, at any depth, a field that only the `own` schemas name, or a value that they mark
 * `writeOnly`. A record or a catchall in the `shared` schemas does not count as naming a field.
 */
function holdsOwnField(value: unknown, own: Node[], shared: Node[]): boolean {
  if (value === undefined) return false;
  if (own.some(mayBeWriteOnly) && !shared.some(mayBeWriteOnly)) return true;
  const plain = plainOf(value);
  if (typeof plain !== "object" || plain === null) return false;
  const isList = Array.isArray(plain);
  const [ours, theirs] = [shapesOf(own, isList), shapesOf(shared, isList)];
  const keys = new Set(ours.flatMap(({ fields, rest }) => [...fields.keys(), ...(rest ? Object.keys(plain) : [])]));
  return [...keys].some((key) => {
    // An ORM's model may show a field through a getter, or only in the result of its `toJSON()`.
    const part = [fieldOf(value as object, key), fieldOf(plain, key)].find((each) => each !== undefined);
    const names = ({ fields }: Shape): boolean => fields.has(key);
    if (part !== undefined && !isList && ours.some(names) && !theirs.some(names)) return true;
    return holdsOwnField(part, schemasAt(ours, key), schemasAt(theirs, key));
  });
}

const shapesOf = (schemas: Node[], isList: boolean): Shape[] =>
  schemas
    .flatMap(flatMembersOf)
    .flatMap((member) => shapeOf(unwrapped(member)) ?? [])
    .filter((shape) => shape.isList === isList);

const schemasAt = (shapes: Shape[], key: string): Node[] => [
  ...new Set(shapes.flatMap(({ fields, rest }) => fields.get(key) ?? rest ?? [])),
];
