// Validates an object against the official schema of its OpenAPI version, and turns each error into a message.
import type { Release } from "../openapi/version.js";
import { isObject } from "../support/dict.js";
import { compileSchemas, type ShapeCheck, type ShapeError } from "./evaluator.js";
import type { ReportIssue } from "./locations.js";
import { DOCUMENT_SCHEMAS, SCHEMA_OBJECT_SCHEMAS } from "./official-schemas.js";
import { isReference, type OutlineObject } from "./outline.js";

/** Returns where the official schema defines a kind of object: `pathItem` in 3.1 gives `#/$defs/path-item`. */
function definitionOf(kind: string, release: Release): string {
  if (kind === "document") return "#";
  if (release < 3) return `#/definitions/${kind}`;
  if (release < 3.1) return `#/definitions/${kind.replace(/./, (first) => first.toUpperCase())}`;
  return `#/$defs/${kind === "callback" ? "callbacks" : kind.replace(/[A-Z]/, "-$&").toLowerCase()}`;
}

/**
 * Returns a function that validates one object against the official schema. Validating the document's root covers most
 * objects, so the function does nothing for them. Two sorts need a check of their own: objects inside extensions, and
 * each Schema Object in OpenAPI 3.1 and later.
 */
export function shapeChecker(release: Release, report: ReportIssue): (part: OutlineObject) => void {
  const checkAt = compileSchemas(DOCUMENT_SCHEMAS[release]);
  const checkSchemaObject = compileSchemas(SCHEMA_OBJECT_SCHEMAS)("#");

  function checkFor(part: OutlineObject): ShapeCheck | undefined {
    if (part.kind === "schema" && release >= 3.1) return part.hasUnknownDialect ? undefined : checkSchemaObject;
    // OpenAPI 2.0 does not allow a `$ref` to a security scheme. That error is reported at the `$ref`, not here.
    if (part.kind === "securityScheme" && release < 3) return undefined;
    const hasOwn = part.kind === "document" || (part.isInExtension && !isReference(part));
    return hasOwn ? checkAt(definitionOf(part.kind, release)) : undefined;
  }

  return (part) => {
    const errors: ShapeError[] = [];
    checkFor(part)?.(part.place, errors);
    if (errors.length > 0) for (const error of withoutFollowOnErrors(errors)) report(error.place, messageFor(error));
  };
}

/**
 * Fields of a parameter or security scheme that are allowed only next to a `schema`, or for certain `in` or `type`
 * values.
 */
const DEPENDENT = new Set([
  ...["allowEmptyValue", "allowReserved", "style", "explode", "example", "examples"],
  ...["name", "in", "scheme", "bearerFormat", "flows", "oauth2MetadataUrl", "openIdConnectUrl"],
]);

const reportsLackOf = ({ keyword, expected }: ShapeError, ...fields: string[]): boolean =>
  keyword === "required" && fields.includes(String(expected));

/**
 * Removes errors that are probably just consequences of another error. For example, the fields that an object needs
 * depend on its `in` or `type`, so they cannot be judged while that field is missing or invalid. Likewise, the error
 * that `responses` is empty is dropped when it contains a misspelled status code.
 */
function withoutFollowOnErrors(errors: ShapeError[]): ShapeError[] {
  const undecided = new Set<unknown>();
  const withoutSchema = new Set<unknown>();
  const withUnknownField = new Set<unknown>();
  for (const error of errors) {
    const { keyword, place } = error;
    if (reportsLackOf(error, "in", "type")) undecided.add(place.value);
    if (keyword === "enum" && (place.key === "in" || place.key === "type")) undecided.add(place.parent?.value);
    if (reportsLackOf(error, "schema,content")) withoutSchema.add(place.value);
    if (keyword === "unknownField") withUnknownField.add(place.parent?.value);
  }
  const isFollowOn = (error: ShapeError): boolean => {
    const { keyword, place } = error;
    const owner = place.parent?.value;
    if (keyword === "unknownField")
      return DEPENDENT.has(place.key) && (undecided.has(owner) || withoutSchema.has(owner));
    if (place.key === "responses" && reportsLackOf(error, "default")) return withUnknownField.has(place.value);
    const dependsOnKind =
      keyword === "oneOf" || (keyword === "required" && !reportsLackOf(error, "in", "type", "name"));
    return dependsOnKind && undecided.has(place.value);
  };
  return errors.filter((error) => !isFollowOn(error));
}

export const NO_STATUS = 'has no status. Add one, such as "200" or "default".';

/** Formats one value, or each value of an array, as JSON for an error message. */
export function quoted(values: unknown, separator: string): string {
  return [values]
    .flat()
    .map((value) => JSON.stringify(value))
    .join(separator);
}

export function describeValue(value: unknown): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  return JSON.stringify(typeof value === "string" ? value.slice(0, 60) : value);
}

const requiredIn = (schemas: unknown): unknown[] =>
  [schemas].flat().flatMap((schema) => (isObject(schema) && schema.required) || []);

const MESSAGES: Readonly<Record<string, (error: ShapeError) => string>> = {
  type: ({ expected, place }) =>
    `must be of type ${[expected].flat().join(" or ")}, not ${describeValue(place.value)}.`,
  enum: ({ expected, place }) => `must be ${quoted(expected, " or ")}, not ${describeValue(place.value)}.`,
  format: ({ expected, place }) => `must be a valid ${expected}, not ${describeValue(place.value)}.`,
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
    return 'is not a field that is allowed here. Check its spelling, or start it with "x-".';
  },
  not: ({ expected, place }) => {
    if (place.key === "responses") return NO_STATUS;
    const fields = requiredIn(expected);
    if (fields.length === 0) return "is not allowed here.";
    return `must not have ${fields.length > 1 ? "both " : ""}${quoted(fields, " and ")} here.`;
  },
  oneOf: ({ expected }) => {
    const fields = requiredIn(expected);
    return fields.length > 1
      ? `must not have both ${quoted(fields, " and ")}.`
      : "is ambiguous: it matches more than one of the allowed forms.";
  },
};

function messageFor(error: ShapeError): string {
  return MESSAGES[error.keyword]?.(error) ?? "is not allowed here.";
}
