import { isObject } from "../../support/dict.js";
import { NO_STATUS, quoted, shown } from "../wording.js";
import type { Fault } from "./fault.js";

const requiredIn = (schemas: unknown): unknown[] =>
  [schemas].flat().flatMap((schema) => (isObject(schema) && schema.required) || []);

const MESSAGES: Readonly<Record<string, (fault: Fault) => string>> = {
  type: ({ expected, place }) => `must be of type ${[expected].flat().join(" or ")}, not ${shown(place.value)}.`,
  enum: ({ expected, place }) => `must be ${quoted(expected, " or ")}, not ${shown(place.value)}.`,
  format: ({ expected, place }) => `must be a valid ${expected}, not ${shown(place.value)}.`,
  pattern: ({ expected, place }) =>
    place.pointer === "/openapi"
      ? `needs three numbers, as in "${place.value}.0".`
      : `must match pattern "${expected}".`,
  minimum: ({ expected }) => `must be >= ${expected}.`,
  exclusiveMinimum: ({ expected, schema }) => `must be > ${schema?.minimum ?? expected}.`,
  minItems: () => "is empty. Add an item, or leave it out.",
  uniqueItems: () => "holds a duplicate. Remove one.",
  minProperties: ({ place }) => (place.key === "responses" ? NO_STATUS : "is empty. Add an entry."),
  maxProperties: () => "has more than one entry. Keep one.",
  required: ({ expected, place }) =>
    place.key === "responses" && expected === "default"
      ? NO_STATUS
      : `lacks the required field ${quoted(expected, " or ")}.`,
  unknownField: ({ place: { parent } }) => {
    if (parent?.pointer === "/paths") return "is not a path. A path starts with a slash.";
    if (parent?.key === "responses") return 'is not a status. Use a code such as "200", or "default".';
    return 'is not a field that may stand here. Check its spelling, or start it with "x-".';
  },
  not: ({ expected, place }) => {
    if (place.key === "responses") return NO_STATUS;
    const fields = requiredIn(expected);
    if (fields.length === 0) return "is not allowed here.";
    return `must not have ${fields.length > 1 ? "both " : ""}${quoted(fields, " and ")} here.`;
  },
  oneOf: ({ expected }) => {
    const fields = requiredIn(expected);
    return fields.length > 1 ? `must not have both ${quoted(fields, " and ")}.` : "is ambiguous: it fits two forms.";
  },
};

export function messageFor(fault: Fault): string {
  return MESSAGES[fault.keyword]?.(fault) ?? "is not allowed here.";
}
