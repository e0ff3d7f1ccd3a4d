// Rules for the Schema Objects of 2.0 and 3.0, where these are stricter than JSON Schema.
import type { Place, Report } from "../place.js";
import { hasType } from "../shape/values.js";
import { shown } from "../wording.js";
import type { Rules } from "./rule.js";

const TYPES = new Set<unknown>(["array", "boolean", "integer", "null", "number", "object", "string"]);

/** For a schema, and for what 2.0 has in its place in a parameter or a header. */
export function checkDefault(place: Place, nullable: "nullable" | "x-nullable", report: Report): void {
  const fallback = place.at("default");
  if (fallback.value === undefined || (fallback.value === null && place.at(nullable).value === true)) return;
  const types = [place.at("type").value].flat();
  if (types.length > 0 && types.every((type) => TYPES.has(type)) && !hasType(fallback.value, types))
    report(fallback, `must be of the type beside it, ${types.join(" or ")}, not ${shown(fallback.value)}.`);
}

export function checkItems(place: Place, report: Report): void {
  if (place.at("type").value === "array" && place.at("items").value === undefined)
    report(place, 'lacks the field "items", which the type "array" needs. Add one.');
}

export const SCHEMA_RULES: Rules = {
  "a default has its schema's type": {
    on: ["schema"],
    until: 3.0,
    check: ({ place }, report, { release }) => checkDefault(place, release < 3 ? "x-nullable" : "nullable", report),
  },

  "an array has items": {
    on: ["schema"],
    since: 3.0,
    until: 3.0,
    check: ({ place }, report) => checkItems(place, report),
  },

  "a schema is not both readOnly and writeOnly": {
    on: ["schema"],
    since: 3.0,
    until: 3.0,
    check({ place, value }, report) {
      if (value.readOnly === true && value.writeOnly === true)
        report(place, 'must not be both "readOnly" and "writeOnly". Remove one.');
    },
  },

  "a list of schemas is not empty": {
    on: ["schema"],
    since: 3.0,
    until: 3.0,
    check({ place, value }, report) {
      for (const key of ["allOf", "anyOf", "oneOf"]) {
        const list = value[key];
        if (Array.isArray(list) && list.length === 0) report(place.at(key), "is empty. Add a schema, or leave it out.");
      }
    },
  },
};
