// Validation rules for the keys of `paths` and for operation ids. These rules read each path item with its own `$ref`
// and its parameters' `$ref`s resolved.
import { ANY_LOCATION } from "../../openapi/keywords.js";
import { METHODS } from "../../openapi/methods.js";
import { hasLoneBrace, shapeOf, variablesIn, withBraces, withoutVariables } from "../../openapi/templates.js";
import { type Dict, isExtension, isObject } from "../../support/dict.js";
import { BROKEN_ESCAPE } from "../evaluator.js";
import type { LocatedValue } from "../locations.js";
import { isReference, type Outline } from "../outline.js";
import { duplicates, type ProseRules, textAt } from "./rule.js";

interface ResolvedParameter {
  /** The entry in the `parameters` list, which may be a reference. */
  place: LocatedValue;
  /** The resolved parameter. It is empty if the parameter is external or malformed, and could then be any parameter. */
  value: Dict;
  /** The location and name, such as `query limit`. Two parameters with the same identity are duplicates. */
  identity: string | undefined;
}

interface ResolvedOperation {
  place: LocatedValue;
  /** The operation's own parameters, and those of its path item that it does not override. */
  parameters: ResolvedParameter[];
}

interface ResolvedPathItem {
  place: LocatedValue;
  parameters: ResolvedParameter[];
  operations: ResolvedOperation[];
  /** False if the path item has a `$ref` that cannot be resolved, so that some of its fields are unknown. */
  isFullyResolved: boolean;
}

export function identityOf(location: unknown, name: string): string {
  return `${location} ${location === "header" ? name.toLowerCase() : name}`;
}

export function parametersIn(list: LocatedValue | undefined, outline: Outline): ResolvedParameter[] {
  return (list?.items() ?? []).map((place) => {
    const value = outline.resolve(place)?.value ?? {};
    return typeof value.name === "string" && ANY_LOCATION.has(value.in)
      ? { place, value, identity: identityOf(value.in, value.name) }
      : { place, value: {}, identity: undefined };
  });
}

function readPathItem(place: LocatedValue, outline: Outline): ResolvedPathItem {
  const chain = outline.chainAt(place);
  const field = (key: string): LocatedValue | undefined => chain.find(({ value }) => key in value)?.place.at(key);
  const shared = field("parameters");
  const operations = [
    ...METHODS.flatMap((method) => field(method) ?? []),
    ...(field("additionalOperations")?.entries() ?? []),
  ]
    .filter(({ value }) => isObject(value))
    .map((operation) => {
      const own = parametersIn(operation.at("parameters"), outline);
      const overridden = new Set(own.flatMap(({ identity }) => identity ?? []));
      const inherited = parametersIn(shared, outline).filter(({ identity }) => !overridden.has(identity ?? ""));
      return { place: operation, parameters: [...inherited, ...own] };
    });
  return {
    place,
    parameters: parametersIn(shared, outline),
    operations,
    isFullyResolved: outline.resolve(place) !== undefined,
  };
}

function pathsOf(outline: Outline): ResolvedPathItem[] {
  const places = outline.root.at("paths").entries();
  return places.filter(({ key }) => key.startsWith("/")).map((place) => readPathItem(place, outline));
}

function webhooksOf(outline: Outline): ResolvedPathItem[] {
  const places = outline.root.at("webhooks").entries();
  return places.map((place) => readPathItem(place, outline));
}

/**
 * Returns the path items of all paths, webhooks and callbacks. A path item in `components` is included once for each
 * place that refers to it.
 */
export function pathItemsOf(outline: Outline): ResolvedPathItem[] {
  const callbacks = outline.all("callback").filter((callback) => !isReference(callback));
  const places = callbacks.flatMap(({ place }) => place.entries().filter(({ key }) => !isExtension(key)));
  return [...pathsOf(outline), ...webhooksOf(outline), ...places.map((place) => readPathItem(place, outline))];
}

export function operationsOf(outline: Outline): ResolvedOperation[] {
  return pathItemsOf(outline).flatMap(({ operations }) => operations);
}

/** Returns every `parameters` list as it is written, and also each operation's list merged with its path item's. */
function parameterListsOf(outline: Outline): ResolvedParameter[][] {
  const owners = [...outline.all("pathItem"), ...outline.all("operation")];
  const written = owners.map(({ place }) => parametersIn(place.at("parameters"), outline));
  return [...written, ...operationsOf(outline).map(({ parameters }) => parameters)];
}

/**
 * Finds parameters that conflict with one that must stand alone. For example, an OpenAPI 2.0 `body` parameter allows no
 * second `body` and no `formData` parameter. For each list with a parameter in `location`, returns every other
 * parameter in `location` or `conflicting`, paired with the first parameter's name.
 */
export function conflictingParameters(
  location: string,
  conflicting: string,
  outline: Outline,
): [other: LocatedValue, name: unknown][] {
  return parameterListsOf(outline).flatMap((parameters) => {
    const sole = parameters.find(({ value }) => value.in === location);
    if (!sole) return [];
    return parameters
      .filter(
        ({ value, identity }) => identity !== sole.identity && (value.in === location || value.in === conflicting),
      )
      .map(({ place }): [LocatedValue, unknown] => [place, sole.value.name]);
  });
}

const templatesIn = (paths: LocatedValue): LocatedValue[] => paths.entries().filter(({ key }) => key.startsWith("/"));

/**
 * Chooses where to report an error: at `place` if that is inside `path`, or else at `path`. A place outside the path
 * belongs to a shared path item, which may be correct for the other paths that use it.
 */
function within(path: LocatedValue, place: LocatedValue): LocatedValue {
  return [...place.outwards()].some(({ value }) => value === path.value) ? place : path;
}

function notInPath(template: string, name: string): string {
  const problem = `the path parameter "${name}" is not in the path.`;
  const corrected = withBraces(template);
  return corrected.includes(`{${name}}`)
    ? `${problem} OpenAPI writes {${name}}, not :${name}. Write "${corrected}".`
    : `${problem} Add {${name}} to the path, or remove the parameter.`;
}

export const PATH_RULES: ProseRules = {
  "a path's braces are paired": {
    on: ["paths"],
    check({ place }, report) {
      for (const path of templatesIn(place))
        if (hasLoneBrace(path.key)) report(path, "has an unmatched brace. Write {name}.");
    },
  },

  "a path has no broken escape": {
    on: ["paths"],
    since: 3.1,
    check({ place }, report) {
      for (const path of templatesIn(place))
        if (BROKEN_ESCAPE.test(withoutVariables(path.key)))
          report(path, 'has a "%" that is not followed by two hex digits. Write "%25".');
    },
  },

  "a path has no query or fragment, and each variable once": {
    on: ["paths"],
    since: 3.2,
    check({ place }, report) {
      for (const path of templatesIn(place)) {
        if (/[?#]/.test(withoutVariables(path.key)))
          report(path, "has a query or a fragment. Remove it, and describe a query with parameters.");
        for (const [name] of duplicates(variablesIn(path.key), String))
          report(path, `has {${name}} twice. Rename one.`);
      }
    },
  },

  "paths differ in more than their variables' names": {
    on: ["paths"],
    since: 3.0,
    check({ place }, report) {
      for (const [path, first] of duplicates(templatesIn(place), ({ key }) => shapeOf(key)))
        report(path, `is the same path as "${first.key}", with other names in braces. Merge the two.`);
    },
  },

  "a path's variables are its path parameters": {
    on: ["paths"],
    needsOutline: true,
    check(_, report, outline) {
      for (const { place: path, parameters: shared, operations, isFullyResolved } of pathsOf(outline)) {
        if (hasLoneBrace(path.key)) continue;
        const variables = new Set(variablesIn(path.key));
        for (const { place, value } of [shared, ...operations.map(({ parameters }) => parameters)].flat()) {
          const name = String(value.name);
          if (value.in === "path" && !variables.has(name)) report(within(path, place), notInPath(path.key, name));
        }
        for (const { place, parameters } of isFullyResolved ? operations : []) {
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
      for (const [id, first] of duplicates(ids, textAt))
        report(id, `"${id.value}" is a duplicate: it is also the operationId of ${first.parent?.pointer}. Rename one.`);
    },
  },

  // Only paths and webhooks are checked. A callback that several operations share counts as a single operation.
  "a path item with operation ids is used once": {
    on: ["document"],
    needsOutline: true,
    check(_, report, outline) {
      const uses = [...pathsOf(outline), ...webhooksOf(outline)].flatMap(({ place: item, operations }) =>
        operations.map(({ place }) => ({ item, operation: place.value, id: textAt(place.at("operationId")) })),
      );
      for (const [repeat, first] of duplicates(uses, ({ operation, id }) => (id === undefined ? id : operation))) {
        const [{ item }, other] = textAt(repeat.item.at("$ref")) ? [repeat, first] : [first, repeat];
        const problem = `the operationId "${first.id}" is a duplicate: ${other.item.pointer} has the same operation.`;
        report(item.at("$ref"), `${problem} Remove the id, or write an operation for each.`);
      }
    },
  },
};
