import { type ComponentKind, isMappedName, SECTIONS, sectionPath } from "../../openapi/sections.js";
import { toPointer } from "../../support/pointer.js";
import type { LocatedValue, ReportIssue } from "../locations.js";
import { isReference, type Outline, type OutlineObject } from "../outline.js";
import { cycles, type ProseRules, textAt } from "./rule.js";

type TargetKind = ComponentKind | "operation";

const withArticle = (kind: string): string =>
  `${/^[aeiou]/.test(kind) ? "an" : "a"} ${kind.replace(/[A-Z]/, " $&").toLowerCase()}`;

const missing = (uri: string): string =>
  `refers to "${uri}", which is not in the document. Define it, or correct the reference.`;

/**
 * Reports a local `$ref` whose target does not exist. It is called for each object in turn, and not with the checks
 * that span several objects, so that the error is listed in document order.
 */
export function checkPointer(
  { place, value, resource }: OutlineObject,
  report: ReportIssue,
  { resources }: Outline,
): void {
  const uri = value.$ref as string;
  if (uri.startsWith("#/") && resources.locate(uri, resource) === "missing") report(place.at("$ref"), missing(uri));
}

/**
 * Returns an error message if `uri`, written in the object `from`, does not point to an object of the given kind.
 * External URIs are not checked.
 */
export function whyBroken(uri: string, kind: TargetKind, from: OutlineObject, outline: Outline): string | undefined {
  const target = outline.resources.locate(uri, from.resource);
  if (target === "external") return undefined;
  if (target === "missing") return missing(uri);
  const found = outline.partAt(target)?.kind;
  if (found === kind || (kind === "schema" && typeof target.value === "boolean")) return undefined;
  // The target is in the right section, such as `components.schemas`, but is malformed. That error is reported at the
  // target, so do not repeat it.
  if (kind !== "operation" && target.parent?.pointer === toPointer(sectionPath(kind, outline.release)))
    return undefined;
  const other = found && found in SECTIONS ? `${withArticle(found)}, ` : "";
  return `refers to "${uri}", which is ${other}not ${withArticle(kind)}. Correct the reference.`;
}

/** Returns each value of a discriminator's `mapping` and `defaultMapping`, with the URI of the schema that it names. */
export function mappingTargets({ place }: OutlineObject, outline: Outline): [LocatedValue, string][] {
  const schemas = outline.root.at("components").at("schemas");
  return [...place.at("mapping").entries(), place.at("defaultMapping")].flatMap((each) => {
    const text = textAt(each);
    if (text === undefined) return [];
    const isName = isMappedName(text) || schemas.at(text).value !== undefined;
    return [[each, isName ? `#/components/schemas/${text}` : text]];
  });
}

export const REFERENCE_RULES: ProseRules = {
  "a reference leads to an object of its kind": {
    on: ["document"],
    needsOutline: true,
    check(_, report, outline) {
      for (const part of outline.parts) {
        if (!isReference(part) || outline.targetOf(part)) continue;
        const problem = whyBroken(part.value.$ref as string, part.kind as ComponentKind, part, outline);
        if (problem) report(part.place.at("$ref"), problem);
      }
    },
  },

  "references do not run in a circle": {
    on: ["document"],
    needsOutline: true,
    check(_, report, outline) {
      const references = outline.parts.filter(isReference);
      for (const { place } of cycles(references, (part) => outline.targetOf(part)))
        report(place.at("$ref"), "leads back to itself through references alone. Replace one of them with the object.");
    },
  },

  "a link's operationRef leads to an operation": {
    on: ["link"],
    needsOutline: true,
    check(link, report, outline) {
      const { operationRef } = link.value;
      const problem = typeof operationRef === "string" && whyBroken(operationRef, "operation", link, outline);
      if (problem) report(link.place.at("operationRef"), problem);
    },
  },

  "a discriminator's mapping leads to schemas": {
    on: ["discriminator"],
    since: 3.0,
    needsOutline: true,
    check(discriminator, report, outline) {
      for (const [place, uri] of mappingTargets(discriminator, outline)) {
        const problem = whyBroken(uri, "schema", discriminator, outline);
        if (problem) report(place, problem);
      }
    },
  },
};
