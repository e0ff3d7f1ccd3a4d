// Checks an object of the document against the official schema of its version, and puts each fault into words.
import type { Release } from "../openapi/version.js";
import { isObject } from "../support/dict.js";
import { compileSchemas, type ShapeCheck, type ShapeFault } from "./evaluator.js";
import type { ReportFault } from "./locations.js";
import { DOCUMENT_SCHEMAS, SCHEMA_OBJECT_SCHEMAS } from "./official-schemas.js";
import { isReference, type OutlineObject } from "./outline.js";

/** Where each version's schema defines a kind of object: `pathItem` in 3.1 gives `#/$defs/path-item`. */
function definitionOf(kind: string, release: Release): string {
  if (kind === "document") return "#";
  if (release < 3) return `#/definitions/${kind}`;
  if (release < 3.1) return `#/definitions/${kind.replace(/./, (first) => first.toUpperCase())}`;
  return `#/$defs/${kind === "callback" ? "callbacks" : kind.replace(/[A-Z]/, "-$&").toLowerCase()}`;
}

/**
 * The check of the document takes in all of its parts but two kinds, which have their own: strays, and from 3.1 each
 * Schema Object, without the schemas inside it.
 */
export function shapeChecker(release: Release, report: ReportFault): (part: OutlineObject) => void {
  const checkAt = compileSchemas(DOCUMENT_SCHEMAS[release]);
  const checkSchemaObject = compileSchemas(SCHEMA_OBJECT_SCHEMAS)("#");

  function checkFor(part: OutlineObject): ShapeCheck | undefined {
    if (part.kind === "schema" && release >= 3.1) return part.isForeign ? undefined : checkSchemaObject;
    // In 2.0 a reference cannot stand for one, which is reported where it tries to.
    if (part.kind === "securityScheme" && release < 3) return undefined;
    const hasOwn = part.kind === "document" || (part.isStray && !isReference(part));
    return hasOwn ? checkAt(definitionOf(part.kind, release)) : undefined;
  }

  return (part) => {
    const faults: ShapeFault[] = [];
    checkFor(part)?.(part.place, faults);
    if (faults.length > 0) for (const fault of withoutGuesses(faults)) report(fault.place, messageFor(fault));
  };
}

/** The fields that a parameter or a security scheme may have only with a `schema`, or for some `in` or `type`. */
const DEPENDENT = new Set([
  ...["allowEmptyValue", "allowReserved", "style", "explode", "example", "examples"],
  ...["name", "in", "scheme", "bearerFormat", "flows", "oauth2MetadataUrl", "openIdConnectUrl"],
]);

const reportsLackOf = ({ keyword, expected }: ShapeFault, ...fields: string[]): boolean =>
  keyword === "required" && fields.includes(String(expected));

/**
 * What else an object needs, or may have, depends on its `in` or `type`. While that is wrong or absent, the rest is a
 * guess. So is the lack of a status beside a misspelled one.
 */
function withoutGuesses(faults: ShapeFault[]): ShapeFault[] {
  const undecided = new Set<unknown>();
  const withoutSchema = new Set<unknown>();
  const withUnknownField = new Set<unknown>();
  for (const fault of faults) {
    const { keyword, place } = fault;
    if (reportsLackOf(fault, "in", "type")) undecided.add(place.value);
    if (keyword === "enum" && (place.key === "in" || place.key === "type")) undecided.add(place.parent?.value);
    if (reportsLackOf(fault, "schema,content")) withoutSchema.add(place.value);
    if (keyword === "unknownField") withUnknownField.add(place.parent?.value);
  }
  const isGuess = (fault: ShapeFault): boolean => {
    const { keyword, place } = fault;
    const owner = place.parent?.value;
    if (keyword === "unknownField")
      return DEPENDENT.has(place.key) && (undecided.has(owner) || withoutSchema.has(owner));
    if (place.key === "responses" && reportsLackOf(fault, "default")) return withUnknownField.has(place.value);
    const dependsOnKind =
      keyword === "oneOf" || (keyword === "required" && !reportsLackOf(fault, "in", "type", "name"));
    return dependsOnKind && undecided.has(place.value);
  };
  return faults.filter((fault) => !isGuess(fault));
}

export const NO_STATUS = 'has no status. Add one, such as "200" or "default".';

/** One value or a list of them, as JSON. */
export function quoted(values: unknown, separator: string): string {
  return [values]
    .flat()
    .map((value) => JSON.stringify(value))
    .join(separator);
}

export function shown(value: unknown): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  return JSON.stringify(typeof value === "string" ? value.slice(0, 60) : value);
}

const requiredIn = (schemas: unknown): unknown[] =>
  [schemas].flat().flatMap((schema) => (isObject(schema) && schema.required) || []);

const MESSAGES: Readonly<Record<string, (fault: ShapeFault) => string>> = {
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

function messageFor(fault: ShapeFault): string {
  return MESSAGES[fault.keyword]?.(fault) ?? "is not allowed here.";
}
