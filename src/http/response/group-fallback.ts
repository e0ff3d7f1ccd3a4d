// A `route.group` may declare a status before a `use` call, and a route may declare that status again. The document then
// shows both responses, so a handler may send either. But an invalid response of the route must not leave through the
// group's schema, which would lose the route's fields or send its `writeOnly` ones.
import { type Dict, mapValues } from "../../support/dict.js";
import { orElse } from "../../support/lazy.js";
import { fitter } from "../../zod/read/fits.js";
import type { Node, Reader } from "../../zod/read/node.js";
import { mayBeWriteOnly } from "../../zod/read/write-only.js";
import { type Declared, describesBody, keyFor, longForm, mediaOf, responsesOfSteps } from "../definition.js";
import type { Exchange } from "../exchange.js";
import { headerOn, valuesOf } from "./headers.js";
import { plainOf } from "./json.js";
import { type HandlerResponse, type Respond, responder, type ValidResponse } from "./respond.js";
import { fieldOf, flatMembersOf, isUnchecked, type Shape, shapeOf, unwrapped } from "./shapes.js";

/**
 * Returns the function that validates a handler's responses. It tries the route's own response first, and then those
 * that its groups have declared for the same status.
 */
export function handlerResponder(declared: Declared, isChecked: boolean, reader: Reader): Respond {
  const own = responder(declared.responses, isChecked, reader);
  if (declared.steps.length === 0) return own;
  const byKey = mapValues(declared.responses, (response, key): Respond => {
    const others = responsesOfSteps(declared, key);
    const respondBy = (chosen: unknown): Respond => responder({ default: chosen }, isChecked, reader);
    const orShared = (first: Respond, shared: unknown): Respond => {
      const respondAsGroup = respondBy(shared);
      return (answer, exchange) =>
        orElse(
          () => first(answer, exchange),
          async (error) => {
            const isRoutes = looksLikeOwn(answer.body, schemasIn(response, reader), schemasIn(shared, reader));
            if (isRoutes || isOfSentHeader(error, answer, exchange)) throw error;
            const outgoing = await orElse<ValidResponse | undefined>(
              () => respondAsGroup(answer, exchange),
              () => undefined,
            );
            // A response with no Zod schema accepts every object, so it would send each invalid one unstripped.
            if (outgoing && (outgoing.checked || typeof answer.body !== "object")) return outgoing;
            throw error;
          },
        );
    };
    if (describesBody(response) || others.length === 0) return others.reduce(orShared, own);
    // The route gives only a description or headers, so the document shows the group's schema for the body.
    const withBody = others.slice(1).reduce(orShared, respondBy({ ...longForm(others[0]), ...longForm(response) }));
    return (answer, exchange) => (answer.body === undefined ? own : withBody)(answer, exchange);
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
 * Says whether any part of `value` may have been meant for the route's `own` schemas, not for the group's `shared` ones:
 *
 * - a value that only `own` marks `writeOnly`,
 * - a field that only `own` names, or
 * - a key that `shared` would send without naming it, as a record does, in a place where `own` would not send it.
 */
function looksLikeOwn(value: unknown, own: Node[], shared: Node[]): boolean {
  if (value === undefined || own.length === 0) return false;
  if (own.some(mayBeWriteOnly) && !shared.some(mayBeWriteOnly)) return true;
  const plain = plainOf(value);
  if (typeof plain !== "object" || plain === null) return false;
  const isList = Array.isArray(plain);
  const [ours, theirs] = [shapesOf(own, isList), shapesOf(shared, isList)];
  const unchecked = shared.filter(isUnchecked);
  // If the handler has given a list where the route wants one value, each item may be such a value.
  const ownAt = (key: string): Node[] => (isList && ours.length === 0 ? own : schemasAt(ours, key));
  const sendsUnnamed = unchecked.length > 0 || theirs.some(({ rest }) => rest);
  const fits = fitter("output");
  const keys = new Set([...ours.flatMap(({ fields }) => [...fields.keys()]), ...Object.keys(plain)]);
  return [...keys].some((key) => {
    // An ORM's model may show a field through a getter, or only in the result of its `toJSON()`.
    const part = [fieldOf(value as object, key), fieldOf(plain, key)].find((each) => each !== undefined);
    const names = ({ fields }: Shape): boolean => fields.has(key);
    const isUnnamed = part !== undefined && !isList && !theirs.some(names);
    if (isUnnamed && (ours.some(names) || (sendsUnnamed && !ownAt(key).some((schema) => fits(schema, part)))))
      return true;
    return looksLikeOwn(part, ownAt(key), [...schemasAt(theirs, key), ...unchecked]);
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
