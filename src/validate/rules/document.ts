// Rules for tags, servers and the names of components.
import { COMPONENT_NAME } from "../../openapi/sections.js";
import { hasLoneBrace, variablesIn, withoutVariables } from "../../openapi/templates.js";
import { isExtension } from "../../support/dict.js";
import type { Place, Report } from "../place.js";
import { BROKEN_ESCAPE } from "../shape/values.js";
import { shown } from "../wording.js";
import { circles, type Rule, type Rules, repeats, textAt } from "./rule.js";

function serverRule(since: Rule["since"], check: (server: Place, report: Report) => void): Rule {
  return {
    on: ["document", "pathItem", "operation", "link"],
    since,
    check({ kind, place }, report) {
      for (const server of kind === "link" ? [place.at("server")] : place.at("servers").items()) check(server, report);
    },
  };
}

export const DOCUMENT_RULES: Rules = {
  "tag names are unique": {
    on: ["document"],
    check({ place }, report) {
      for (const [tag] of repeats(place.at("tags").items(), (each) => textAt(each.at("name")))) {
        report(
          place.at("tags"),
          `has a duplicate tag, ${shown(tag.at("name").value)}, at index ${tag.key}. Merge them.`,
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
      const next = ({ value }: Place): Place | undefined => (value === undefined ? undefined : parents.get(value));
      for (const parent of parents.values()) {
        if (parent.value !== undefined && !next(parent))
          report(parent, `the tag ${shown(parent.value)} is not defined. Add it to tags.`);
      }
      for (const parent of circles(parents.values(), next))
        report(parent, "makes the tag its own ancestor. Remove one parent from the circle.");
    },
  },

  "component names are plain": {
    on: ["components"],
    until: 3.0,
    check({ place }, report) {
      const sections = place.entries().filter(({ key }) => !isExtension(key));
      for (const section of sections) {
        for (const name of section.keys().filter((key) => !COMPONENT_NAME.test(key)))
          report(section.at(name), 'is no name for a component. Use only letters, digits, ".", "-" and "_".');
      }
    },
  },

  "a server variable's default is in its enum": serverRule(3.1, (server, report) => {
    for (const variable of server.at("variables").entries()) {
      const [allowed, fallback] = [variable.at("enum").items(), variable.at("default")];
      if (allowed.length > 0 && fallback.value !== undefined && !allowed.some(({ value }) => value === fallback.value))
        report(fallback, `${shown(fallback.value)} is not in the variable's enum. Add it, or choose one that is.`);
    }
  }),

  "a server's URL has no query, fragment or broken escape": serverRule(3.1, (server, report) => {
    const url = withoutVariables(textAt(server.at("url")) ?? "");
    if (/[?#]/.test(url)) report(server.at("url"), "has a query or a fragment. Remove it; a query is a parameter.");
    else if (BROKEN_ESCAPE.test(url)) report(server.at("url"), 'has a "%" that starts no escape. Write "%25".');
  }),

  "a server's URL has its braces paired": serverRule(3.1, (server, report) => {
    if (hasLoneBrace(textAt(server.at("url")) ?? ""))
      report(server.at("url"), "has a brace without its partner. Write {name}.");
  }),

  "a server's URL has each variable once": serverRule(3.2, (server, report) => {
    for (const [name] of repeats(variablesIn(textAt(server.at("url")) ?? ""), String))
      report(server.at("url"), `has {${name}} twice. Use two variables.`);
  }),
};
