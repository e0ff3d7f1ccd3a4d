import { parseVersion, type Release, releaseOf } from "../openapi/version.js";
import { toJson } from "../support/copier.js";
import { type Dict, isObject } from "../support/dict.js";
import { formatIssue, OpenAPIError, type ValidationIssue } from "../support/errors.js";
import { Outline } from "./outline.js";
import { Place } from "./place.js";
import { checkOutline } from "./rules/index.js";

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
  return checkOutline(new Outline(new Place(document), release));
}

function releaseIn(version: unknown, key: string): Release | undefined {
  try {
    const release = releaseOf(parseVersion(version));
    return release < 3 === (key === "swagger") ? release : undefined;
  } catch {
    return undefined;
  }
}
