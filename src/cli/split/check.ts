// Validates a document together with the files that it refers to.
import { hasSection } from "../../openapi/sections.js";
import { parseVersion, type Release, releaseOf } from "../../openapi/version.js";
import type { Diagnostic } from "../../support/diagnostics.js";
import type { ValidationIssue } from "../../support/errors.js";
import { localPath, toPointer, valueAt } from "../../support/pointer.js";
import { findIssues } from "../../validate/validate-spec.js";
import { Bundle } from "./bundle.js";
import { FileParts, type FollowedReference, locationOf } from "./parts.js";
import { type FileLocation, Resolver } from "./resolver.js";

interface Checked {
  /** The validation errors. If the document has several files, a pointer includes its file: `pet.yaml#/type`. */
  issues: ValidationIssue[];
  /** References to URLs and absolute paths, which are not followed. The `message` of each entry is the URI. */
  notFollowed: ValidationIssue[];
  hasUnreadableFile: boolean;
  /** Warnings from reading the referenced files. */
  warnings: Diagnostic[];
}

/**
 * Validates a document and the files that it refers to. The values that references point to are copied into `document`,
 * in place. `onFile` is called with each referenced file before it is read, even if the file does not exist.
 */
export function bundleAndCheck(input: string, document: unknown, onFile?: (file: string) => void): Checked {
  const release = releaseIn(document);
  if (!release) return { issues: findIssues(document), notFollowed: [], hasUnreadableFile: false, warnings: [] };
  const resolver = new Resolver(input, document, release, onFile);
  const parts = new FileParts(resolver, release);
  // Skip local references within the root file, because `findIssues` checks those.
  const links = parts.links.filter(({ uri, from }) => from.source !== resolver.root || !/^(?:#|$)/.test(uri));
  const isSplit = links.some(({ outcome }) => outcome && !("notFollowed" in outcome));
  const bundle = isSplit ? new Bundle(parts, release) : undefined;

  const show = ({ source, path }: FileLocation): string => `${isSplit ? `${source.name}#` : ""}${toPointer(path)}`;
  const listed = (describe: (link: FollowedReference) => string | undefined): ValidationIssue[] =>
    links.flatMap((link) => {
      const message = describe(link);
      return message ? [{ pointer: show(locationOf(link)), message }] : [];
    });
  const referenceIssues = listed((link) => problemOf(link, release));
  const reported = new Set(referenceIssues.map(({ pointer }) => pointer));
  const documentIssues = findIssues(document).map(({ pointer, message }) => {
    const path = localPath(`#${pointer.replaceAll("%", "%25")}`) ?? [];
    return { pointer: bundle ? show(bundle.originOf(path)) : pointer, message };
  });
  return {
    issues: distinct([...referenceIssues, ...documentIssues.filter(({ pointer }) => !reported.has(pointer))]),
    notFollowed: distinct(listed(({ outcome }) => (outcome && "notFollowed" in outcome ? outcome.notFollowed : ""))),
    hasUnreadableFile: resolver.hasUnreadableFile,
    warnings: resolver.warnings,
  };
}

function problemOf({ outcome, kind, to }: FollowedReference, release: Release): string | undefined {
  if (outcome && "problem" in outcome) return outcome.problem;
  // A `$ref` where OpenAPI allows none is an error. It was still followed, so that its file is validated and displayed.
  const isMisplaced = to && kind !== "pathItem" && !hasSection(kind, release);
  return isMisplaced ? `OpenAPI ${release.toFixed(1)} allows no $ref here. Write the object in place.` : undefined;
}

/** Removes duplicate errors. They occur when the same part of a file is included through several references. */
function distinct(issues: ValidationIssue[]): ValidationIssue[] {
  return [...new Map(issues.map((issue) => [`${issue.pointer} ${issue.message}`, issue])).values()];
}

function releaseIn(document: unknown): Release | undefined {
  try {
    return releaseOf(parseVersion(valueAt(document, ["openapi"]) ?? valueAt(document, ["swagger"])));
  } catch {
    // The version is missing or invalid, which `findIssues` will report.
    return undefined;
  }
}
