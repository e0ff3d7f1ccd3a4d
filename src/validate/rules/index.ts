import type { Report } from "../issue-list.js";
import type { Outline, Part } from "../outline.js";
import { DISCRIMINATOR_RULES } from "./discriminators.js";
import { DOCUMENT_RULES } from "./document.js";
import { LINK_RULES } from "./links.js";
import { MEDIA_RULES } from "./media.js";
import { PARAMETER_RULES } from "./parameters.js";
import { PATH_RULES } from "./paths.js";
import { REFERENCE_RULES } from "./references.js";
import type { Rules } from "./rule.js";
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

export function checkRules(outline: Outline, report: Report): void {
  for (const { on, since = 2, until = 3.2, check } of Object.values(RULES)) {
    if (outline.release < since || outline.release > until) continue;
    for (const part of on.flatMap((kind) => outline.all(kind))) if (counts(part, outline)) check(part, report, outline);
  }
}

/** The fields beside a `$ref` are ignored, except in a path item and in the schemas of 3.1 and later. */
function counts(part: Part, outline: Outline): boolean {
  if (part.kind === "schema" && outline.release >= 3.1) return !part.isForeign;
  return part.kind === "pathItem" || !outline.isReference(part);
}
