import type { Kind } from "../../openapi/structure.js";
import { append } from "../../support/dict.js";
import type { ValidationIssue } from "../../support/errors.js";
import { IssueList } from "../issue-list.js";
import { isReference, type Outline, type Part } from "../outline.js";
import { shapeChecker } from "../shape/check.js";
import { DISCRIMINATOR_RULES } from "./discriminators.js";
import { DOCUMENT_RULES } from "./document.js";
import { LINK_RULES } from "./links.js";
import { MEDIA_RULES } from "./media.js";
import { PARAMETER_RULES } from "./parameters.js";
import { PATH_RULES } from "./paths.js";
import { checkPointer, REFERENCE_RULES } from "./references.js";
import type { Rule, Rules } from "./rule.js";
import { SCHEMA_RULES } from "./schemas.js";
import { SECURITY_RULES } from "./security.js";
import { SWAGGER_RULES } from "./swagger.js";

/** What the specifications demand in prose, and their schemas do not. docs/validation.md lists it for users. */
export const RULES: Rules = {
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
export function checkOutline(outline: Outline): ValidationIssue[] {
  const { release } = outline;
  const { issues, report, reportShape } = new IssueList();
  const checkShape = shapeChecker(release, reportShape);
  const rules = Object.values(RULES).filter(({ since = 2, until = 3.2 }) => since <= release && release <= until);
  const ownRules = new Map<Kind, Rule[]>();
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
function counts(part: Part, outline: Outline): boolean {
  if (part.kind === "schema" && outline.release >= 3.1) return !part.isForeign;
  return part.kind === "pathItem" || !isReference(part);
}
