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
  /** If the document refers to a file, each pointer starts with the name of its own and a `#`. */
  faults: ValidationIssue[];
  /** The references to other hosts and to absolute paths, each as the message at its place. */
  notFollowed: ValidationIssue[];
  hasUnreadableFile: boolean;
  /** Those of the files that the document refers to. */
  warnings: Diagnostic[];
}

/**
 * Also makes the document whole: it gains, in place, what it needs of the other files.
 * `onFile` is told of each of them before it is read, and of those that are missing.
 */
export function bundleAndCheck(input: string, document: unknown, onFile?: (file: string) => void): Checked {
  const release = releaseIn(document);
  if (!release) return { faults: findIssues(document), notFollowed: [], hasUnreadableFile: false, warnings: [] };
  const resolver = new Resolver(input, document, release, onFile);
  const parts = new FileParts(resolver, release);
  // The validator sees to the references that stay inside the root.
  const links = parts.links.filter(({ uri, from }) => from.source !== resolver.root || !/^(?:#|$)/.test(uri));
  const isSplit = links.some(({ outcome }) => outcome && !("notFollowed" in outcome));
  const bundle = isSplit ? new Bundle(parts, release) : undefined;

  const show = ({ source, path }: FileLocation): string => `${isSplit ? `${source.name}#` : ""}${toPointer(path)}`;
  const listed = (describe: (link: FollowedReference) => string | undefined): ValidationIssue[] =>
    links.flatMap((link) => {
      const message = describe(link);
      return message ? [{ pointer: show(locationOf(link)), message }] : [];
    });
  const ours = listed((link) => faultOf(link, release));
  const reported = new Set(ours.map(({ pointer }) => pointer));
  const theirs = findIssues(document).map(({ pointer, message }) => {
    const path = localPath(`#${pointer.replaceAll("%", "%25")}`) ?? [];
    return { pointer: bundle ? show(bundle.originOf(path)) : pointer, message };
  });
  return {
    faults: distinct([...ours, ...theirs.filter(({ pointer }) => !reported.has(pointer))]),
    notFollowed: distinct(listed(({ outcome }) => (outcome && "notFollowed" in outcome ? outcome.notFollowed : ""))),
    hasUnreadableFile: resolver.hasUnreadableFile,
    warnings: resolver.warnings,
  };
}

function faultOf({ outcome, kind, to }: FollowedReference, release: Release): string | undefined {
  if (outcome && "fault" in outcome) return outcome.fault;
  // It is followed all the same, so that its file is checked and shown.
  const isMisplaced = to && kind !== "pathItem" && !hasSection(kind, release);
  return isMisplaced ? `OpenAPI ${release.toFixed(1)} allows no $ref here. Write the object in place.` : undefined;
}

/** A part of a file is checked once for each larger part that holds it. */
function distinct(issues: ValidationIssue[]): ValidationIssue[] {
  return [...new Map(issues.map((issue) => [`${issue.pointer} ${issue.message}`, issue])).values()];
}

function releaseIn(document: unknown): Release | undefined {
  try {
    return releaseOf(parseVersion(valueAt(document, ["openapi"]) ?? valueAt(document, ["swagger"])));
  } catch {
    // The validator says what is wrong with it.
    return undefined;
  }
}
