// Validation rules for features that only OpenAPI 2.0 has: body and form parameters, `consumes` and `produces`, and
// types that are written directly on a parameter or header.
import { essenceOf } from "../../support/content-type.js";
import { isObject } from "../../support/dict.js";
import type { LocatedValue } from "../locations.js";
import type { Outline } from "../outline.js";
import { isMediaType, NO_MEDIA_TYPE } from "./media.js";
import { conflictingParameters, operationsOf } from "./paths.js";
import { type ProseRules, textAt } from "./rule.js";
import { checkDefault, checkItems } from "./schemas.js";

const FORMS = ["multipart/form-data", "application/x-www-form-urlencoded"];

/** Returns an operation's `consumes` or `produces`, or the document's list if the operation has none of its own. */
function mediaTypesOf(operation: LocatedValue, key: "consumes" | "produces", { root }: Outline): Set<string> {
  const list = operation.at(key).value === undefined ? root.at(key) : operation.at(key);
  return new Set(list.items().map((each) => essenceOf(textAt(each) ?? "")));
}

/** Yields a parameter or header, and then each Items Object nested inside it. */
function* typesIn(place: LocatedValue): Generator<LocatedValue> {
  for (let each = place; isObject(each.value); each = each.at("items")) yield each;
}

export const SWAGGER_RULES: ProseRules = {
  "the base path has no variable": {
    on: ["document"],
    until: 2.0,
    check({ place }, report) {
      if (/[{}]/.test(textAt(place.at("basePath")) ?? ""))
        report(place.at("basePath"), "has a variable, which only a path may have. Move it to the paths.");
    },
  },

  "an operation has one payload": {
    on: ["document"],
    until: 2.0,
    needsOutline: true,
    check(_, report, outline) {
      for (const [place, name] of conflictingParameters("body", "formData", outline))
        report(place, `is a second payload, beside the body "${name}". Keep one body, or only a form.`);
    },
  },

  "a file is sent in a form": {
    on: ["document"],
    until: 2.0,
    needsOutline: true,
    check(_, report, outline) {
      for (const { place, parameters } of operationsOf(outline)) {
        const file = parameters.find(({ value }) => value.in === "formData" && value.type === "file");
        if (file && !FORMS.some((form) => mediaTypesOf(place, "consumes", outline).has(form)))
          report(place, `takes the file "${file.value.name}", but consumes no form. Add "${FORMS[0]}" to "consumes".`);
      }
    },
  },

  "consumes and produces hold media types": {
    on: ["document", "operation"],
    until: 2.0,
    check({ place }, report) {
      for (const item of [...place.at("consumes").items(), ...place.at("produces").items()])
        if (!isMediaType(String(textAt(item)))) report(item, NO_MEDIA_TYPE);
    },
  },

  "an example's media type is one that is produced": {
    on: ["operation"],
    until: 2.0,
    needsOutline: true,
    check({ place }, report, outline) {
      const responses = place.at("responses").entries();
      const examples = responses.flatMap((each) => outline.resolve(each)?.place.at("examples").entries() ?? []);
      const produced = examples.length > 0 ? mediaTypesOf(place, "produces", outline) : new Set();
      for (const example of examples) {
        const type = essenceOf(example.key);
        if (!isMediaType(type)) report(example, NO_MEDIA_TYPE);
        else if (produced.size > 0 && ![type, type.replace(/\/.*/, "/*"), "*/*"].some((each) => produced.has(each)))
          report(example, `is not a media type that ${place.pointer} produces. Add it to "produces".`);
      }
    },
  },

  "a parameter or header says the type of its items": {
    on: ["parameter", "header"],
    until: 2.0,
    check({ place, value }, report) {
      for (const each of value.in === "body" ? [] : typesIn(place)) {
        checkItems(each, report);
        if (each !== place && each.at("type").value === undefined) report(each, 'lacks the required field "type".');
      }
    },
  },

  "a default has its parameter's or header's type": {
    on: ["parameter", "header"],
    until: 2.0,
    check({ place }, report) {
      for (const each of typesIn(place)) checkDefault(each, "x-nullable", report);
    },
  },
};
