import { sectionPath } from "../../openapi/sections.js";
import type { Outline, Part } from "../outline.js";
import type { Place } from "../place.js";
import { whyBroken } from "./references.js";
import type { Rules } from "./rule.js";

/** The schemes that a document or an operation asks for, each by its name and with its scopes. */
const requirementsOf = ({ place }: Part): Place[] =>
  place
    .at("security")
    .items()
    .flatMap((requirement) => requirement.entries());

const schemeNamed = (name: string, { root, release }: Outline): Place =>
  [...sectionPath("securityScheme", release), name].reduce((place, key) => place.at(key), root);

export const SECURITY_RULES: Rules = {
  "a required security scheme is defined": {
    on: ["document", "operation"],
    needsOutline: true,
    check(part, report, outline) {
      const section = sectionPath("securityScheme", outline.release).join(".");
      for (const required of requirementsOf(part)) {
        const name = required.key;
        if (schemeNamed(name, outline).value !== undefined) continue;
        // From 3.2, a scheme may be named by its URI.
        const problem =
          outline.release >= 3.2 && /[/#:]/.test(name)
            ? whyBroken(name, "securityScheme", part, outline)
            : `the security scheme "${name}" is not defined. Add it to ${section}.`;
        if (problem) report(required, problem);
      }
    },
  },

  "only OAuth and OpenID Connect have scopes": {
    on: ["document", "operation"],
    until: 3.0,
    needsOutline: true,
    check(part, report, outline) {
      for (const required of requirementsOf(part)) {
        const type = outline.resolve(schemeNamed(required.key, outline))?.value.type;
        if (required.items().length > 0 && (type === "apiKey" || type === "http" || type === "basic"))
          report(required, `must be empty: a scheme of type "${type}" has no scopes. Roles need OpenAPI 3.1.`);
      }
    },
  },

  "an OAuth scheme lists its scopes": {
    on: ["securityScheme"],
    until: 2.0,
    check({ place, value }, report) {
      if (value.type === "oauth2" && value.scopes === undefined) report(place, 'lacks the required field "scopes".');
    },
  },
};
