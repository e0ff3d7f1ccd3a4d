// Rules for the keys of `paths`, and for the ids of operations.
import { hasLoneBrace, shapeOf, variablesIn, withBraces, withoutVariables } from "../../openapi/templates.js";
import type { Place } from "../place.js";
import { BROKEN_ESCAPE } from "../shape/values.js";
import { pathsOf, webhooksOf } from "./path-items.js";
import { type Rules, repeats, textAt } from "./rule.js";

const templatesIn = (paths: Place): Place[] => paths.entries().filter(({ key }) => key.startsWith("/"));

/** What is wrong in a shared path item may be right for its other users, so it is reported at the path. */
function within(path: Place, place: Place): Place {
  return [...place.outwards()].some(({ value }) => value === path.value) ? place : path;
}

function notInPath(template: string, name: string): string {
  const problem = `the path parameter "${name}" is not in the path.`;
  const corrected = withBraces(template);
  return corrected.includes(`{${name}}`)
    ? `${problem} OpenAPI writes {${name}}, not :${name}. Write "${corrected}".`
    : `${problem} Add {${name}} to the path, or remove the parameter.`;
}

export const PATH_RULES: Rules = {
  "a path's braces are paired": {
    on: ["paths"],
    check({ place }, report) {
      for (const path of templatesIn(place))
        if (hasLoneBrace(path.key)) report(path, "has a brace without its partner. Write {name}.");
    },
  },

  "a path has no broken escape": {
    on: ["paths"],
    since: 3.1,
    check({ place }, report) {
      for (const path of templatesIn(place))
        if (BROKEN_ESCAPE.test(withoutVariables(path.key)))
          report(path, 'has a "%" that starts no escape. Write "%25".');
    },
  },

  "a path has no query or fragment, and each variable once": {
    on: ["paths"],
    since: 3.2,
    check({ place }, report) {
      for (const path of templatesIn(place)) {
        if (/[?#]/.test(withoutVariables(path.key)))
          report(path, "has a query or a fragment. Remove it; a query is a parameter.");
        for (const [name] of repeats(variablesIn(path.key), String)) report(path, `has {${name}} twice. Rename one.`);
      }
    },
  },

  "paths differ in more than their variables' names": {
    on: ["paths"],
    since: 3.0,
    check({ place }, report) {
      for (const [path, first] of repeats(templatesIn(place), ({ key }) => shapeOf(key)))
        report(path, `is the same path as "${first.key}", with other names in braces. Merge the two.`);
    },
  },

  "a path's variables are its path parameters": {
    on: ["paths"],
    needsOutline: true,
    check(_, report, outline) {
      for (const { place: path, parameters: shared, operations, isWhole } of pathsOf(outline)) {
        if (hasLoneBrace(path.key)) continue;
        const variables = new Set(variablesIn(path.key));
        for (const { place, value } of [shared, ...operations.map(({ parameters }) => parameters)].flat()) {
          const name = String(value.name);
          if (value.in === "path" && !variables.has(name)) report(within(path, place), notInPath(path.key, name));
        }
        for (const { place, parameters } of isWhole ? operations : []) {
          const declared = new Set(parameters.map(({ identity }) => identity));
          for (const name of declared.has(undefined) ? [] : variables) {
            if (declared.has(`path ${name}`)) continue;
            const problem = `the path has {${name}}, but no such path parameter is declared.`;
            report(within(path, place), `${problem} Add one named "${name}".`);
          }
        }
      }
    },
  },

  "operation ids are unique": {
    on: ["document"],
    needsOutline: true,
    check(_, report, outline) {
      const ids = outline.all("operation").map(({ place }) => place.at("operationId"));
      for (const [id, first] of repeats(ids, textAt))
        report(id, `"${id.value}" is a duplicate: it is also the operationId of ${first.parent?.pointer}. Rename one.`);
    },
  },

  // A callback that several operations make is still one operation.
  "a path item with operation ids is used once": {
    on: ["document"],
    needsOutline: true,
    check(_, report, outline) {
      const uses = [...pathsOf(outline), ...webhooksOf(outline)].flatMap(({ place: item, operations }) =>
        operations.map(({ place }) => ({ item, operation: place.value, id: textAt(place.at("operationId")) })),
      );
      for (const [repeat, first] of repeats(uses, ({ operation, id }) => (id === undefined ? id : operation))) {
        const [{ item }, other] = textAt(repeat.item.at("$ref")) ? [repeat, first] : [first, repeat];
        const problem = `the operationId "${first.id}" is a duplicate: ${other.item.pointer} has the same operation.`;
        report(item.at("$ref"), `${problem} Remove the id, or write an operation for each.`);
      }
    },
  },
};
