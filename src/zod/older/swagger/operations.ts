// OpenAPI 2.0 has no `requestBody` and no `content`. These turn the 3.x forms into its own.

import { type Dict, isDict, isExtension, pick } from "../../../support/dict.js";
import { expandResponse } from "../../forms/bodies.js";
import type { FormContext } from "../../forms/context.js";
import { chooseSchema, samplesOf } from "./content.js";
import { addPayload } from "./payloads.js";

export function swaggerResponse(response: unknown, context: FormContext): unknown {
  if (!isDict(response) || !isDict(response.content)) return response;
  const { content, description, schema, ...rest } = response;
  const chosen = chooseSchema(content, context).schema ?? schema;
  return { description, schema: chosen, ...rest, examples: rest.examples ?? samplesOf(content) };
}

/** The media types of the responses, unless they are the document's. */
function producedBy(responses: Dict, context: FormContext): string[] {
  const types = Object.keys(responses).flatMap((status) => {
    const response = isExtension(status) ? undefined : context.spec.store.follow("response", responses[status]);
    const long = expandSwaggerResponse(response, context);
    return isDict(long) && isDict(long.content) ? Object.keys(long.content) : [];
  });
  const unique = [...new Set(types)];
  return String(unique) === String(context.spec.store.inherited.produces) ? [] : unique;
}

/** `schema` is 2.0's own spelling: a hand-written one stays, and under any the document's `produces` holds. */
export function expandSwaggerResponse(response: unknown, context: FormContext): unknown {
  const { produces } = context.spec.store.inherited;
  if (!isDict(response) || response.schema === undefined || context.holdsZod({ schema: response.schema })) {
    return expandResponse(response, context, Array.isArray(produces) && produces.length > 0 ? produces : undefined);
  }
  if (context.waitsFor(response.schema)) return expandResponse(response, context);
  return { ...(expandResponse({ ...response, schema: undefined }, context) as Dict), schema: response.schema };
}

/** Takes an operation whose short forms are expanded. */
export function swaggerOperation(expanded: unknown, context: FormContext): unknown {
  if (!isDict(expanded)) return expanded;
  const { responses, parameters = [] } = expanded;
  // What is added goes before the responses, where a person would write it.
  const keys = Object.keys(expanded);
  const before = new Set(keys.slice(0, keys.indexOf("responses")));
  const blanks = { consumes: undefined, produces: undefined, parameters: undefined };
  const operation: Dict = { ...pick(expanded, (key) => before.has(key)), ...blanks, ...expanded };
  if (Array.isArray(parameters)) addPayload(operation, parameters, context);
  const produces = isDict(responses) ? producedBy(responses, context) : [];
  if (produces.length > 0) operation.produces ??= produces;
  return operation;
}
