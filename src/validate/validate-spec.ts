import { parseVersion, type Release, releaseOf } from "../openapi/version.js";
import { toJson } from "../support/copier.js";
import { type Dict, isObject } from "../support/dict.js";
import { formatIssue, OpenAPIError, type ValidationIssue } from "../support/errors.js";
import { IssueList } from "./issue-list.js";
import { Outline, type Part } from "./outline.js";
import { Place } from "./place.js";
import { checkRules } from "./rules/index.js";
import { shapeChecker } from "./shape/check.js";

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
  const { issues, report, reportShape } = new IssueList();
  const outline = new Outline(new Place(document), release);
  const checkShape = shapeChecker(release, reportShape);
  for (const part of outline.parts) if (needsOwnCheck(part, outline)) checkShape(part);
  checkRules(outline, report);
  return issues;
}

/** The check of the document takes in most of its parts. These are the others. */
function needsOwnCheck(part: Part, outline: Outline): boolean {
  if (part.kind === "schema" && outline.release >= 3.1) return !part.isForeign;
  return part.kind === "document" || (outline.strays.has(part) && !outline.isReference(part));
}

function releaseIn(version: unknown, key: string): Release | undefined {
  try {
    const release = releaseOf(parseVersion(version));
    return release < 3 === (key === "swagger") ? release : undefined;
  } catch {
    return undefined;
  }
}
