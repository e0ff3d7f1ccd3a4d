import type { Kind } from "../../openapi/structure.js";
import type { Release } from "../../openapi/version.js";
import { append } from "../../support/dict.js";
import type { Report } from "../issue-list.js";
import { isReference, type Outline, type Part } from "../outline.js";
import { DISCRIMINATOR_RULES } from "./discriminators.js";
import { DOCUMENT_RULES } from "./document.js";
import { LINK_RULES } from "./links.js";
import { MEDIA_RULES } from "./media.js";
import { PARAMETER_RULES } from "./parameters.js";
import { PATH_RULES } from "./paths.js";
import { checkPointer, REFERENCE_RULES } from "./references.js";
import type { EarlyRule, Rule, Rules } from "./rule.js";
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

function rulesOf(release: Release): Rule[] {
  return Object.values(RULES).filter(({ since = 2, until = 3.2 }) => since <= release && release <= until);
}

/** Checks what can be said of a part while the outline is still being made. */
export function earlyChecker(release: Release, report: Report): (part: Part, outline: Outline) => void {
  const byKind = new Map<Kind, EarlyRule[]>();
  for (const rule of rulesOf(release)) if (!rule.needsOutline) for (const kind of rule.on) append(byKind, kind, rule);
  return (part, outline) => {
    if (isReference(part)) checkPointer(part, report, outline);
    if (counts(part, outline)) for (const { check } of byKind.get(part.kind) ?? []) check(part, report, release);
  };
}

export function checkLateRules(outline: Outline, report: Report): void {
  for (const { on, check } of rulesOf(outline.release).filter((rule) => rule.needsOutline === true))
    for (const kind of on)
      for (const part of outline.all(kind)) if (counts(part, outline)) check(part, report, outline);
}

/** The fields beside a `$ref` are ignored, except in a path item and in the schemas of 3.1 and later. */
function counts(part: Part, outline: Outline): boolean {
  if (part.kind === "schema" && outline.release >= 3.1) return !part.isForeign;
  return part.kind === "pathItem" || !isReference(part);
}
