// Validates each object in a document against the official schema, and against the rules in the specification's text.

import type { Kind } from "../openapi/structure.js";
import { parseVersion, type Release, releaseOf } from "../openapi/version.js";
import { toJson } from "../support/copier.js";
import { append, type Dict, isObject } from "../support/dict.js";
import { formatIssue, OpenAPIError, type ValidationIssue } from "../support/errors.js";
import { LocatedValue, type ReportIssue } from "./locations.js";
import { isReference, Outline, type OutlineObject } from "./outline.js";
import { DOCUMENT_RULES, SECURITY_RULES } from "./rules/document.js";
import { MEDIA_RULES } from "./rules/media.js";
import { LINK_RULES, PARAMETER_RULES } from "./rules/operations.js";
import { PATH_RULES } from "./rules/paths.js";
import { checkPointer, REFERENCE_RULES } from "./rules/references.js";
import type { ProseRule, ProseRules } from "./rules/rule.js";
import { DISCRIMINATOR_RULES, SCHEMA_RULES } from "./rules/schemas.js";
import { SWAGGER_RULES } from "./rules/swagger.js";
import { shapeChecker } from "./shape.js";

const SHOWN_ISSUES = 20;

/**
 * Validates a spec or a plain OpenAPI document. It checks the official JSON Schema for the document's version, and the
 * rules that the specification states only in its text. It works offline, does not follow external references, and does
 * not modify its argument.
 *
 * @returns A promise of `true`. If the document is invalid, it rejects with an `OpenAPIError` that lists the `issues`.
 * @example
 * await validateSpec(spec);
 */
export async function validateSpec(specOrDocument: object): Promise<true> {
  // Detect a spec by its `toDict` method. `instanceof` would miss a spec from another installed copy of this package.
  const { toDict } = Object(specOrDocument) as Dict;
  const issues = findIssues(typeof toDict === "function" ? toDict.call(specOrDocument) : toJson(specOrDocument));
  if (issues.length === 0) return true;
  const lines = issues.slice(0, SHOWN_ISSUES).map((issue) => `\n  ${formatIssue(issue)}`);
  if (issues.length > SHOWN_ISSUES) lines.push(`\n  …and ${issues.length - SHOWN_ISSUES} more in \`issues\`.`);
  throw new OpenAPIError(`The document is not valid OpenAPI:${lines.join("")}`, issues);
}

/** Returns the validation errors of a document, which must contain only plain JSON values. */
export function findIssues(document: unknown): ValidationIssue[] {
  if (!isObject(document)) {
    return [
      { pointer: "", message: 'must be an object with "openapi" and "info", not a string, a list or another value.' },
    ];
  }
  const key = ["openapi", "swagger"].find((each) => each in document);
  const release = key && releaseIn(document[key], key);
  if (!key) return [{ pointer: "", message: 'names no version. Add "openapi", such as "3.1.0".' }];
  if (!release) {
    const known = key === "swagger" ? '"2.0"' : '"3.0.x", "3.1.x" or "3.2.x"';
    return [{ pointer: `/${key}`, message: `must be the string ${known}, not ${JSON.stringify(document[key])}.` }];
  }
  return checkOutline(new Outline(new LocatedValue(document), release));
}

function releaseIn(version: unknown, key: string): Release | undefined {
  try {
    const release = releaseOf(parseVersion(version));
    return release < 3 === (key === "swagger") ? release : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The rules that the specification states in its text but not in its schemas. docs/validation.md lists them for users.
 */
export const RULES: ProseRules = {
  ...DOCUMENT_RULES,
  ...REFERENCE_RULES,
  ...PATH_RULES,
  ...PARAMETER_RULES,
  ...MEDIA_RULES,
  ...LINK_RULES,
  ...SCHEMA_RULES,
  ...DISCRIMINATOR_RULES,
  ...SECURITY_RULES,
  ...SWAGGER_RULES,
};

/**
 * Runs all checks. Errors within single objects come first, in document order, then errors that involve several
 * objects.
 */
function checkOutline(outline: Outline): ValidationIssue[] {
  const { release } = outline;
  const { issues, report, reportShape } = new IssueList();
  const checkShape = shapeChecker(release, reportShape);
  const rules = Object.values(RULES).filter(({ since = 2, until = 3.2 }) => since <= release && release <= until);
  const ownRules = new Map<Kind, ProseRule[]>();
  for (const rule of rules) if (!rule.needsOutline) for (const kind of rule.on) append(ownRules, kind, rule);

  for (const part of outline.parts) {
    checkShape(part);
    if (isReference(part)) checkPointer(part, report, outline);
    if (rulesApplyTo(part, outline))
      for (const { check } of ownRules.get(part.kind) ?? []) check(part, report, outline);
  }
  for (const { on, check } of rules.filter((rule) => rule.needsOutline)) {
    for (const part of on.flatMap((kind) => outline.all(kind)))
      if (rulesApplyTo(part, outline)) check(part, report, outline);
  }
  return issues;
}

/**
 * Whether the checks in `RULES` apply to an object. They skip a schema in an unknown JSON Schema dialect. They also
 * skip a reference, because OpenAPI ignores the fields next to a `$ref`, except in a path item and in the schemas of
 * 3.1 and later.
 */
function rulesApplyTo(part: OutlineObject, outline: Outline): boolean {
  if (part.kind === "schema" && outline.release >= 3.1) return !part.hasUnknownDialect;
  return part.kind === "pathItem" || !isReference(part);
}

/** Collects validation errors without duplicates. */
class IssueList {
  readonly issues: ValidationIssue[] = [];
  readonly #listed = new Set<string>();
  /** The pointers of the values that have already failed the official schema. */
  readonly #failedSchema = new Set<string>();

  /**
   * Records an error from the official schema, and suppresses further errors for the same value. An error about a
   * missing field suppresses nothing, because an object may lack several fields.
   */
  readonly reportShape: ReportIssue = (place, message) => {
    this.report(place, message);
    if (!message.startsWith("lacks")) this.#failedSchema.add(place.pointer);
  };

  /** Records an error, unless it is a duplicate or the value has already failed the official schema. */
  readonly report: ReportIssue = ({ pointer }, message) => {
    const line = `${pointer}: ${message}`;
    if (this.#failedSchema.has(pointer) || this.#listed.has(line)) return;
    this.#listed.add(line);
    this.issues.push({ pointer, message });
  };
}
