// Rules for parameters and headers.
import { parametersIn, rivalsOf } from "./path-items.js";
import { type Rules, repeats } from "./rule.js";

export const PARAMETER_RULES: Rules = {
  "a list has each parameter once": {
    on: ["pathItem", "operation"],
    needsOutline: true,
    check({ place }, report, outline) {
      const list = place.at("parameters");
      for (const [{ place, value }] of repeats(parametersIn(list, outline), ({ identity }) => identity))
        report(list, `has a duplicate parameter, "${value.name}" in ${value.in}, at index ${place.key}. Remove one.`);
    },
  },

  // The official schemas ask this only of one with a `schema`.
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
      for (const [place, name] of rivalsOf("querystring", "query", outline))
        report(place, `cannot stand beside "${name}", which describes the whole query. Remove one.`);
    },
  },

  "a map has each header once": {
    on: ["response", "encoding"],
    check({ place }, report) {
      for (const [header, first] of repeats(place.at("headers").entries(), ({ key }) => key.toLowerCase()))
        report(header, `is a duplicate of "${first.key}": case does not count in a header's name. Remove one.`);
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
