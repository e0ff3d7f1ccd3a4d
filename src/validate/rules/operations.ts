// Validation rules for an operation's parameters, and for the headers and links of its responses.

import { COMPONENT_NAME } from "../../openapi/sections.js";
import type { LocatedValue } from "../locations.js";
import type { Outline, OutlineObject } from "../outline.js";
import { conflictingParameters, identityOf, operationsOf, parametersIn, pathItemsOf } from "./paths.js";
import { duplicates, type ProseRules, textAt } from "./rule.js";

export const PARAMETER_RULES: ProseRules = {
  "a list has each parameter once": {
    on: ["pathItem", "operation"],
    needsOutline: true,
    check({ place }, report, outline) {
      const list = place.at("parameters");
      for (const [{ place, value }] of duplicates(parametersIn(list, outline), ({ identity }) => identity))
        report(list, `has a duplicate parameter, "${value.name}" in ${value.in}, at index ${place.key}. Remove one.`);
    },
  },

  // The official schemas check `required: true` only on a path parameter with a `schema`, not on one with `content`.
  "a path parameter is required": {
    on: ["pathItem", "operation"],
    since: 3.1,
    needsOutline: true,
    check(owner, report, outline) {
      const parameters = owner.place.at("parameters").items();
      for (const { place, value } of parameters.flatMap((each) => outline.resolve(each) ?? [])) {
        if (value.in !== "path" || value.required === true) continue;
        if (value.required === undefined) report(place, 'lacks the required field "required".');
        else report(place.at("required"), "must be true, not false.");
      }
    },
  },

  "a querystring parameter is alone in the query": {
    on: ["document"],
    since: 3.2,
    needsOutline: true,
    check(_, report, outline) {
      for (const [place, name] of conflictingParameters("querystring", "query", outline))
        report(place, `cannot be used together with "${name}", which describes the whole query. Remove one.`);
    },
  },

  "a map has each header once": {
    on: ["response", "encoding"],
    check({ place }, report) {
      for (const [header, first] of duplicates(place.at("headers").entries(), ({ key }) => key.toLowerCase()))
        report(header, `is a duplicate of "${first.key}": header names are case-insensitive. Remove one.`);
    },
  },

  "a header has no field that is for the query": {
    on: ["header"],
    since: 3.0,
    until: 3.0,
    check({ place }, report) {
      for (const field of [place.at("allowEmptyValue"), place.at("allowReserved")])
        if (field.value !== undefined) report(field, "is for query parameters, not for a header. Remove it.");
    },
  },
};

/**
 * Headers that a link's `$request.header` expression may read although the operation does not declare them. They cannot
 * be declared, because OpenAPI ignores header parameters with these names.
 */
const IMPLICIT_HEADER = /^header (?:accept|content-type|authorization)$/;

function linksOf(response: OutlineObject | undefined, outline: Outline): OutlineObject[] {
  return (response?.place.at("links").entries() ?? []).flatMap((link) => outline.resolve(link) ?? []);
}

/**
 * Returns the expressions in a Link Object that read a request parameter, each with that parameter's location and name.
 * For example, `$request.header.ETag` reads `header etag`.
 */
function requestValues({ place }: OutlineObject): [LocatedValue, string][] {
  return [...place.at("parameters").entries(), place.at("requestBody")].flatMap((each) => {
    const [, location, name] = /^\$request\.(path|query|header)\.(.+)$/.exec(textAt(each) ?? "") ?? [];
    return name === undefined ? [] : [[each, identityOf(location, name)]];
  });
}

export const LINK_RULES: ProseRules = {
  "the names of links are plain": {
    on: ["response"],
    since: 3.0,
    check({ place }, report) {
      for (const link of place.at("links").entries())
        if (!COMPONENT_NAME.test(link.key))
          report(link, 'is not a valid name for a link. Use only letters, digits, ".", "-" and "_".');
    },
  },

  "a link names an operation": {
    on: ["link"],
    until: 3.0,
    check({ place, value }, report) {
      if (value.operationId === undefined && value.operationRef === undefined)
        report(place, 'lacks the required field "operationRef" or "operationId".');
    },
  },

  // A link in `components` is checked only if a response uses it.
  "a link's operationId is that of an operation": {
    on: ["document"],
    since: 3.0,
    needsOutline: true,
    check(_, report, outline) {
      const links = outline.all("response").flatMap((response) => linksOf(response, outline));
      if (links.length === 0) return;
      const isFullyResolved =
        pathItemsOf(outline).every((item) => item.isFullyResolved) &&
        outline.all("callback").every(({ place }) => outline.resolve(place));
      const ids = new Set(outline.all("operation").map(({ value }) => value.operationId));
      for (const id of isFullyResolved ? links.map(({ place }) => place.at("operationId")) : []) {
        if (textAt(id) !== undefined && !ids.has(id.value))
          report(id, `no operation has the operationId "${id.value}". Give it to one, or correct the link.`);
      }
    },
  },

  "a link reads only declared parameters": {
    on: ["document"],
    since: 3.0,
    needsOutline: true,
    check(_, report, outline) {
      for (const { place, parameters } of outline.all("link").length > 0 ? operationsOf(outline) : []) {
        const declared = new Set(parameters.map(({ identity }) => identity));
        const hasWholeQuery = parameters.some(({ value }) => value.in === "querystring");
        const responses = declared.has(undefined) ? [] : place.at("responses").entries();
        const links = responses.flatMap((response) => linksOf(outline.resolve(response), outline));
        for (const [value, identity] of links.flatMap(requestValues)) {
          if (hasWholeQuery && identity.startsWith("query ")) continue;
          if (!declared.has(identity) && !IMPLICIT_HEADER.test(identity))
            report(value, `reads "${value.value}", but ${place.pointer} has no such parameter. Declare it there.`);
        }
      }
    },
  },
};
