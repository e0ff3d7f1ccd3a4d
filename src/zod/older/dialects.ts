import { SCHEMA_KEYWORDS } from "../../openapi/keywords.js";
import type { Release } from "../../openapi/version.js";
import type { Dialect } from "../convert/context.js";

export function dialectOf(release: Release): Dialect {
  return {
    keywords: SCHEMA_KEYWORDS[release],
    hasUnions: release >= 3,
    hasTuples: release >= 3.1,
    spellDiscriminator: (discriminator) => (release < 3 ? discriminator.propertyName : discriminator),
  };
}
