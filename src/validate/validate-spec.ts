// Outlines a document, and checks each of its objects against the official schema and the rules in the prose.

import type { Kind } from "../openapi/structure.js";
import { parseVersion, type Release, releaseOf } from "../openapi/version.js";
import { toJson } from "../support/copier.js";
import { append, type Dict, isObject } from "../support/dict.js";
import { formatIssue, OpenAPIError, type ValidationIssue } from "../support/errors.js";
import { LocatedValue, type ReportFault } from "./locations.js";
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
 * Checks a spec or a document against the official schema of its version, and against the rules that the
 * specification gives in prose. It works offline, follows no external reference and changes nothing.
 *
 * @returns true, or rejects with an `OpenAPIError` whose `issues` have one entry per fault.
 * @example
 * await validateSpec(spec);
 */
export async function validateSpec(specOrDocument: object): Promise<true> {
  // Not `instanceof`: the spec may come from another copy of this package.
  const { toDict } = Object(specOrDocument) as Dict;
  const issues = findIssues(typeof toDict === "function" ? toDict.call(specOrDocument) : toJson(specOrDocument));
  if (issues.length === 0) return true;
  const lines = issues.slice(0, SHOWN_ISSUES).map((issue) => `\n  ${formatIssue(issue)}`);
  if (issues.length > SHOWN_ISSUES) lines.push(`\n  …and ${issues.length - SHOWN_ISSUES} more in \`issues\`.`);
  throw new OpenAPIError(`The document is not valid OpenAPI:${lines.join("")}`, issues);
}

/** The faults of a document that is plain JSON. */
export function findIssues(document: unknown): ValidationIssue[] {
  if (!isObject(document)) {
    return [{ pointer: "", message: 'must be an object with "openapi" and "info", not a text, list or other value.' }];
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

/** What the specifications demand in prose, and their schemas do not. docs/validation.md lists it for users. */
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

/** The faults of single objects, in the order of the document, and then those between objects. */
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
    if (counts(part, outline)) for (const { check } of ownRules.get(part.kind) ?? []) check(part, report, outline);
  }
  for (const { on, check } of rules.filter((rule) => rule.needsOutline)) {
    for (const part of on.flatMap((kind) => outline.all(kind))) if (counts(part, outline)) check(part, report, outline);
  }
  return issues;
}

/** The fields beside a `$ref` are ignored, except in a path item and in the schemas of 3.1 and later. */
function counts(part: OutlineObject, outline: Outline): boolean {
  if (part.kind === "schema" && outline.release >= 3.1) return !part.isForeign;
  return part.kind === "pathItem" || !isReference(part);
}

/** Lists each fault once. */
class IssueList {
  readonly issues: ValidationIssue[] = [];
  readonly #listed = new Set<string>();
  /** The pointers of the values that have the wrong shape. */
  readonly #misshapen = new Set<string>();

  /** One value is one fault, however many demands it fails. But an object may lack several fields. */
  readonly reportShape: ReportFault = (place, message) => {
    this.report(place, message);
    if (!message.startsWith("lacks")) this.#misshapen.add(place.pointer);
  };

  /** What a rule says of a value of the wrong shape is left out. */
  readonly report: ReportFault = ({ pointer }, message) => {
    const line = `${pointer}: ${message}`;
    if (this.#misshapen.has(pointer) || this.#listed.has(line)) return;
    this.#listed.add(line);
    this.issues.push({ pointer, message });
  };
}
