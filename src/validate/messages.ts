import type { ErrorObject } from "ajv/dist/2020.js";
import { isObject } from "../support/dict.js";
import type { ValidationIssue } from "../support/errors.js";
import { toPointer } from "../support/pointer.js";

const quoted = (values: unknown, word: string): string =>
  [values]
    .flat()
    .map((value) => JSON.stringify(value))
    .join(word);

function shown(value: unknown): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  return JSON.stringify(value).slice(0, 60);
}

const requiredIn = (schemas: unknown): unknown[] =>
  [schemas].flat().flatMap((schema) => (isObject(schema) && schema.required) || []);

function unknownField({ instancePath }: ErrorObject): string {
  if (instancePath === "/paths") return "is not a path. A path starts with a slash.";
  if (instancePath.endsWith("/responses")) return 'is not a status. Use a code such as "200", or "default".';
  return 'is not a field that may stand here. Check its spelling, or start it with "x-".';
}

const NO_STATUS = 'has no status. Add one, such as "200" or "default".';

const MESSAGES: Record<string, ((error: ErrorObject) => string | false) | undefined> = {
  uniqueItems: () => "holds a duplicate. Remove one.",
  pattern: ({ instancePath, data }) => instancePath === "/openapi" && `needs three numbers, as in "${data}.0".`,
  required: ({ params, instancePath }) =>
    instancePath.endsWith("/responses")
      ? NO_STATUS
      : `lacks the required field ${quoted(params.missingProperty, " or ")}.`,
  additionalProperties: unknownField,
  unevaluatedProperties: unknownField,
  type: ({ params, data }) => `must be of type ${[params.type].flat().join(" or ")}, not ${shown(data)}.`,
  enum: ({ params, data }) => `must be ${quoted(params.allowedValues, " or ")}, not ${shown(data)}.`,
  const: ({ params, data }) => `must be ${JSON.stringify(params.allowedValue)}, not ${shown(data)}.`,
  format: ({ params, data }) => `must be a valid ${params.format}, not ${shown(data)}.`,
  minProperties: ({ instancePath }) => (instancePath.endsWith("/responses") ? NO_STATUS : "is empty. Add an entry."),
  not: ({ schema, instancePath }) => {
    if (instancePath.endsWith("/responses")) return NO_STATUS;
    const fields = requiredIn(schema);
    if (fields.length === 0) return "is not allowed here, or holds entries that exclude each other.";
    return `must not have ${fields.length > 1 ? "both " : ""}${quoted(fields, " and ")} here.`;
  },
  oneOf: ({ schema }) => {
    const fields = requiredIn(schema);
    return fields.length > 1 ? `must not have both ${quoted(fields, " and ")}.` : "is ambiguous: it fits two forms.";
  },
  "false schema": () => "is not allowed here.",
};

/** One of Ajv's errors in plain words, at the very key that is wrong. */
export function describe(error: ErrorObject): ValidationIssue {
  const key: unknown = error.params.additionalProperty ?? error.params.unevaluatedProperty ?? error.propertyName;
  return {
    pointer: error.instancePath + (typeof key === "string" ? toPointer([key]) : ""),
    message: MESSAGES[error.keyword]?.(error) || `${error.message}.`,
  };
}
