// Validation rules for tags, servers, component names and security.
import { COMPONENT_NAME, sectionPath } from "../../openapi/sections.js";
import { hasLoneBrace, variablesIn, withoutVariables } from "../../openapi/templates.js";
import { isExtension } from "../../support/dict.js";
import { BROKEN_ESCAPE } from "../evaluator.js";
import type { LocatedValue, ReportIssue } from "../locations.js";
import type { Outline, OutlineObject } from "../outline.js";
import { describeValue } from "../shape.js";
import { whyBroken } from "./references.js";
import { cycles, duplicates, type ProseRule, type ProseRules, textAt } from "./rule.js";

function serverRule(since: ProseRule["since"], check: (server: LocatedValue, report: ReportIssue) => void): ProseRule {
  return {
    on: ["document", "pathItem", "operation", "link"],
    since,
    check({ kind, place }, report) {
      for (const server of kind === "link" ? [place.at("server")] : place.at("servers").items()) check(server, report);
    },
  };
}

export const DOCUMENT_RULES: ProseRules = {
  "tag names are unique": {
    on: ["document"],
    check({ place }, report) {
      for (const [tag] of duplicates(place.at("tags").items(), (each) => textAt(each.at("name")))) {
        report(
          place.at("tags"),
          `has a duplicate tag, ${describeValue(tag.at("name").value)}, at index ${tag.key}. Merge them.`,
        );
      }
    },
  },

  "a tag's parent exists, and is not its descendant": {
    on: ["document"],
    since: 3.2,
    check({ place }, report) {
      const tags = place.at("tags").items();
      const parents = new Map(tags.map((tag) => [tag.at("name").value, tag.at("parent")]));
      const next = ({ value }: LocatedValue): LocatedValue | undefined =>
        value === undefined ? undefined : parents.get(value);
      for (const parent of parents.values()) {
        if (parent.value !== undefined && !next(parent))
          report(parent, `the tag ${describeValue(parent.value)} is not defined. Add it to tags.`);
      }
      for (const parent of cycles(parents.values(), next))
        report(parent, "makes the tag its own ancestor. Remove one parent from the cycle.");
    },
  },

  "component names are plain": {
    on: ["components"],
    until: 3.0,
    check({ place }, report) {
      const sections = place.entries().filter(({ key }) => !isExtension(key));
      for (const section of sections) {
        for (const name of section.keys().filter((key) => !COMPONENT_NAME.test(key)))
          report(section.at(name), 'is not a valid name for a component. Use only letters, digits, ".", "-" and "_".');
      }
    },
  },

  "a server variable's default is in its enum": serverRule(3.1, (server, report) => {
    for (const variable of server.at("variables").entries()) {
      const [allowed, fallback] = [variable.at("enum").items(), variable.at("default")];
      if (allowed.length > 0 && fallback.value !== undefined && !allowed.some(({ value }) => value === fallback.value))
        report(
          fallback,
          `${describeValue(fallback.value)} is not in the variable's enum. Add it, or choose one that is.`,
        );
    }
  }),

  "a server's URL has no query, fragment or broken escape": serverRule(3.1, (server, report) => {
    const url = withoutVariables(textAt(server.at("url")) ?? "");
    if (/[?#]/.test(url))
      report(server.at("url"), "has a query or a fragment. Remove it, and describe a query with parameters.");
    else if (BROKEN_ESCAPE.test(url))
      report(server.at("url"), 'has a "%" that is not followed by two hex digits. Write "%25".');
  }),

  "a server's URL has its braces paired": serverRule(3.1, (server, report) => {
    if (hasLoneBrace(textAt(server.at("url")) ?? "")) report(server.at("url"), "has an unmatched brace. Write {name}.");
  }),

  "a server's URL has each variable once": serverRule(3.2, (server, report) => {
    for (const [name] of duplicates(variablesIn(textAt(server.at("url")) ?? ""), String))
      report(server.at("url"), `has {${name}} twice. Use two variables.`);
  }),
};

/** Returns the scope lists in the `security` of a document or operation. The key of each list is its scheme's name. */
const requirementsOf = ({ place }: OutlineObject): LocatedValue[] =>
  place
    .at("security")
    .items()
    .flatMap((requirement) => requirement.entries());

const schemeNamed = (name: string, { root, release }: Outline): LocatedValue =>
  [...sectionPath("securityScheme", release), name].reduce((place, key) => place.at(key), root);

export const SECURITY_RULES: ProseRules = {
  "a required security scheme is defined": {
    on: ["document", "operation"],
    needsOutline: true,
    check(part, report, outline) {
      const section = sectionPath("securityScheme", outline.release).join(".");
      for (const required of requirementsOf(part)) {
        const name = required.key;
        if (schemeNamed(name, outline).value !== undefined) continue;
        // Since OpenAPI 3.2, a requirement may refer to a security scheme by URI instead of by name.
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
