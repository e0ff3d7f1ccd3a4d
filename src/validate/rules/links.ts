import { COMPONENT_NAME } from "../../openapi/sections.js";
import type { Outline, Part } from "../outline.js";
import type { Place } from "../place.js";
import { identityOf, operationsOf, pathItemsOf } from "./path-items.js";
import { type Rules, textAt } from "./rule.js";

/** OpenAPI ignores a parameter for one of these, so an operation cannot declare them. */
const IMPLICIT_HEADER = /^header (?:accept|content-type|authorization)$/;

function linksOf(response: Part | undefined, outline: Outline): Part[] {
  return (response?.place.at("links").entries() ?? []).flatMap((link) => outline.resolve(link) ?? []);
}

/** The values of a link that are read from a parameter of the request, each with that parameter's identity. */
function requestValues({ place }: Part): [Place, string][] {
  return [...place.at("parameters").entries(), place.at("requestBody")].flatMap((each) => {
    const [, location, name] = /^\$request\.(path|query|header)\.(.+)$/.exec(textAt(each) ?? "") ?? [];
    return name === undefined ? [] : [[each, identityOf(location, name)]];
  });
}

export const LINK_RULES: Rules = {
  "the names of links are plain": {
    on: ["response"],
    since: 3.0,
    check({ place }, report) {
      for (const link of place.at("links").entries())
        if (!COMPONENT_NAME.test(link.key))
          report(link, 'is no name for a link. Use only letters, digits, ".", "-" and "_".');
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

  // A link among the components counts once a response has it.
  "a link's operationId is that of an operation": {
    on: ["document"],
    since: 3.0,
    needsOutline: true,
    check(_, report, outline) {
      const links = outline.all("response").flatMap((response) => linksOf(response, outline));
      if (links.length === 0) return;
      const isWhole =
        pathItemsOf(outline).every((item) => item.isWhole) &&
        outline.all("callback").every(({ place }) => outline.resolve(place));
      const ids = new Set(outline.all("operation").map(({ value }) => value.operationId));
      for (const id of isWhole ? links.map(({ place }) => place.at("operationId")) : []) {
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
