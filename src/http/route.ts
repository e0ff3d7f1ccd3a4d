// One route, with no framework in it. Each adapter hands it a request and sends what it gives back.
import type { ZodSchema } from "../openapi/schema-types.js";
import { type Dict, isDict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { isZodSchema, Reader } from "../zod/read/node.js";
import { checkKeys, type Declared, declare, refuse } from "./definition.js";
import { andThen, type Eventually } from "./eventually.js";
import type { Route } from "./mark.js";
import { problem } from "./problem.js";
import { type Parts, type Rejection, requestCheck } from "./request/check.js";
import type { Incoming } from "./request/incoming.js";
import { declaredKeys, type ParameterLocation } from "./request/parameters.js";
import { type Given, isStatus, type Outgoing, type Respond, responder } from "./response/responder.js";
import type { RouteDefinition, RouteSettings } from "./types.js";

export function checkSettings(settings: RouteSettings): RouteSettings {
  checkKeys(settings, ["invalid", "checkResponses"], "the argument of routeWith()");
  const { invalid } = settings;
  if (!invalid) return { ...settings };
  if (!isStatus(invalid.status) || !isZodSchema(invalid.schema) || typeof invalid.body !== "function") {
    refuse('"invalid" needs a status, a Zod schema, and a function "body" that makes the answer from the errors.');
  }
  return { ...settings, invalid: { ...invalid } };
}

/** Is this `{ status, body?, headers? }`? Data that a handler returns in place of that would never be sent. */
export function isAnswer(result: unknown): result is Given {
  const { status, arrayBuffer } = (result ?? {}) as Dict;
  // A `Response` has a status too.
  if (typeof status === "number") return arrayBuffer === undefined;
  if (!isDict(result) && !Array.isArray(result)) return false;
  throw new APISpecError("A handler in route() returned data with no status. Return { status: 200, body }.");
}

/** Nothing is worked out before the first request, so a thousand routes start at once. */
export class CheckedRoute implements Route {
  readonly hidden: boolean;
  readonly hasHandler: boolean;
  readonly params: ZodSchema | undefined;
  readonly #reader = new Reader();
  readonly declared: Declared;
  readonly settings: RouteSettings;
  readonly checksResponses: boolean;
  #check: ((request: Incoming) => Eventually<Parts | Rejection>) | undefined;
  readonly respond: Respond;
  readonly #respondInvalid: Respond | undefined;

  constructor(definition: RouteDefinition, settings: RouteSettings, hasHandler: boolean) {
    this.declared = declare(definition, this.#reader);
    this.hidden = definition.hidden === true;
    this.hasHandler = hasHandler;
    this.params = definition.params as ZodSchema | undefined;
    this.settings = settings;
    this.checksResponses = settings.checkResponses !== false;
    this.respond = responder(this.declared.responses, this.checksResponses, this.#reader);
    this.#respondInvalid = settings.invalid && responder({ default: settings.invalid.schema }, true, this.#reader);
  }

  get takesBody(): boolean {
    return this.declared.body !== undefined;
  }

  /** The keys that the definition declares in a location. */
  keysIn(location: ParameterLocation): string[] {
    const parameters = this.declared.parameters.filter((parameter) => parameter.in === location);
    return declaredKeys(parameters, location, this.#reader);
  }

  check(request: Incoming): Eventually<Parts | Rejection> {
    this.#check ??= requestCheck(this.declared, this.#reader);
    return this.#check(request);
  }

  answerTo({ faults, isUnsupported }: Rejection): Eventually<Outgoing> {
    const { invalid } = this.settings;
    const respond = this.#respondInvalid;
    if (isUnsupported || !invalid || !respond) return problem(isUnsupported ? 415 : 400, faults);
    return andThen(invalid.body(faults), (body) => respond({ status: invalid.status, body }, () => undefined));
  }
}

export function checkHandler(handler: unknown): void {
  if (handler !== undefined && typeof handler !== "function") refuse("the second argument is the handler, a function.");
}
