// `sse` and `jsonLines`, which declare a response as a stream of typed items.

import type { ZodSchema } from "../openapi/schema-types.js";
import { APISpecError } from "../support/errors.js";
import { EVENT_FIELDS, EVENT_STREAM } from "../zod/read/events.js";
import { fieldsOf } from "../zod/read/fields.js";
import { isZodSchema, Reader } from "../zod/read/node.js";
import { peek } from "../zod/read/unwrap.js";

/**
 * Declares a response as a stream of server-sent events. Each event is `{ data, event?, id?, retry? }`. Its `data` is
 * sent as JSON, unless the schema of `data` is a string.
 *
 * @example
 * route({ responses: { 200: sse(z.object({ data: Token })) } }, () => ({ status: 200, body: tokens() }));
 */
export function sse<S extends ZodSchema>(eventSchema: S): { content: { "text/event-stream": { itemSchema: S } } } {
  // The keys cannot be read yet if a getter in the schema refers to something that is defined later. The check is then
  // skipped.
  const keys = isZodSchema(eventSchema)
    ? peek(() => [...(fieldsOf(new Reader().read(eventSchema), "output")?.fields.keys() ?? [""])])
    : [""];
  const stray = keys?.find((key) => !EVENT_FIELDS.includes(key));
  if (stray !== undefined) {
    const problem = stray ? `an event has no field "${stray}"` : "an event is a Zod object, or a union of them";
    throw new APISpecError(`sse(): ${problem}. It takes ${EVENT_FIELDS.join(", ")}: write z.object({ data: … }).`);
  }
  return { content: { [EVENT_STREAM]: { itemSchema: eventSchema } } };
}

/**
 * Declares a response as a stream of JSON Lines, with one item on each line.
 *
 * @example
 * route({ responses: { 200: jsonLines(Pet) } }, () => ({ status: 200, body: db.pets.cursor() }));
 */
export function jsonLines<S extends ZodSchema>(itemSchema: S): { content: { "application/jsonl": { itemSchema: S } } } {
  if (!isZodSchema(itemSchema)) throw new APISpecError("jsonLines(): pass the Zod schema of one item.");
  return { content: { "application/jsonl": { itemSchema } } };
}
