// Rules for schemas and their discriminators, and the search for the schemas that describe one value together.

import { hasType } from "../evaluator.js";
import type { LocatedValue, ReportFault } from "../locations.js";
import type { Outline, OutlineObject } from "../outline.js";
import { shown } from "../shape.js";
import { mappingTargets } from "./references.js";
import { type ProseRules, textAt } from "./rule.js";

const TYPES = new Set<unknown>(["array", "boolean", "integer", "null", "number", "object", "string"]);

/** For a schema, and for what 2.0 has in its place in a parameter or a header. */
export function checkDefault(place: LocatedValue, nullable: "nullable" | "x-nullable", report: ReportFault): void {
  const fallback = place.at("default");
  if (fallback.value === undefined || (fallback.value === null && place.at(nullable).value === true)) return;
  const types = [place.at("type").value].flat();
  if (types.length > 0 && types.every((type) => TYPES.has(type)) && !hasType(fallback.value, types))
    report(fallback, `must be of the type beside it, ${types.join(" or ")}, not ${shown(fallback.value)}.`);
}

export function checkItems(place: LocatedValue, report: ReportFault): void {
  if (place.at("type").value === "array" && place.at("items").value === undefined)
    report(place, 'lacks the field "items", which the type "array" needs. Add one.');
}

/** For the Schema Objects of 2.0 and 3.0, where these are stricter than JSON Schema. */
export const SCHEMA_RULES: ProseRules = {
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

interface Reached {
  schemas: OutlineObject[];
  /** False if one is external, broken or of another dialect, so that nothing can be said to be absent. */
  isWhole: boolean;
}

/** Those whose demands always hold. */
export const INHERITED = ({ place }: OutlineObject): LocatedValue[] => place.at("allOf").items();

const ALTERNATIVES = ({ place }: OutlineObject): LocatedValue[] => [
  ...place.at("oneOf").items(),
  ...place.at("anyOf").items(),
];

/** Those whose demands may hold. */
export const POSSIBLE = (schema: OutlineObject): LocatedValue[] => [
  ...INHERITED(schema),
  ...ALTERNATIVES(schema),
  ...["if", "then", "else"].map((key) => schema.place.at(key)),
  ...schema.place.at("dependentSchemas").entries(),
];

/** The schema at a place, and all that `$ref` and `next` lead to from it. */
export function reach(start: LocatedValue, next: (schema: OutlineObject) => LocatedValue[], outline: Outline): Reached {
  const schemas = new Set<OutlineObject>();
  const add = (part: OutlineObject | undefined): unknown => part && schemas.add(part);
  let isWhole = true;
  add(outline.partAt(start));
  for (const schema of schemas) {
    const target = outline.targetOf(schema);
    if (schema.isForeign || "$dynamicRef" in schema.value || ("$ref" in schema.value && !target)) isWhole = false;
    add(target);
    for (const place of next(schema)) add(outline.partAt(place));
  }
  return { schemas: [...schemas], isWhole };
}

function defines({ schemas }: Reached, property: string): boolean {
  return schemas.some(({ place }) => place.at("properties").at(property).value !== undefined);
}

function requires({ schemas }: Reached, property: string): boolean {
  return schemas.some(({ value }) => Array.isArray(value.required) && value.required.includes(property));
}

/** Does a value that lacks the property fit this schema, as far as `required` goes? Not where that is unknown. */
function isOptionalIn(schema: LocatedValue, property: string, outline: Outline): boolean {
  const pending = new Map([[schema.value, schema]]);
  for (const place of pending.values()) {
    const inherited = reach(place, INHERITED, outline);
    if (!inherited.isWhole || requires(inherited, property)) continue;
    const unions = inherited.schemas.flatMap(({ place }) => [place.at("oneOf").items(), place.at("anyOf").items()]);
    const [alternatives, another] = unions.filter((each) => each.length > 0);
    if (!alternatives && place.value !== false && inherited.schemas.every(mayBeObject)) return true;
    // Of two unions, either may be the one that requires it.
    for (const alternative of another ? [] : (alternatives ?? [])) pending.set(alternative.value, alternative);
  }
  return false;
}

const mayBeObject = ({ value }: OutlineObject): boolean => [value.type ?? "object"].flat().includes("object");

export const DISCRIMINATOR_RULES: ProseRules = {
  "a 2.0 discriminator is a required property": {
    on: ["schema"],
    until: 2.0,
    needsOutline: true,
    check({ place, value: { discriminator: property } }, report, outline) {
      if (typeof property !== "string") return;
      const inherited = reach(place, INHERITED, outline);
      if (inherited.isWhole && !(defines(inherited, property) && requires(inherited, property)))
        report(place.at("discriminator"), `"${property}" must be in both "properties" and "required". Add it.`);
    },
  },

  "an optional discriminating property has a defaultMapping": {
    on: ["discriminator"],
    since: 3.2,
    needsOutline: true,
    check({ place, value }, report, outline) {
      const property = textAt(place.at("propertyName"));
      if (property === undefined || "defaultMapping" in value) return;
      if (isOptionalIn(place.parent as LocatedValue, property, outline))
        report(place, `"${property}" is optional. Make it required, or add a "defaultMapping".`);
    },
  },

  "a mapping's schemas are among the alternatives": {
    on: ["discriminator"],
    since: 3.0,
    needsOutline: true,
    check(discriminator, report, outline) {
      const schema = outline.partAt(discriminator.place.parent) as OutlineObject;
      const alternatives = ALTERNATIVES(schema);
      // One that is written in place may be a copy of the schema that the mapping names.
      if (alternatives.length === 0 || !alternatives.every((each) => textAt(each.at("$ref")))) return;
      const listed = reach(schema.place, POSSIBLE, outline);
      const members = new Set(alternatives.flatMap((each) => reach(each, ALTERNATIVES, outline).schemas));
      const reached = new Set(listed.schemas);
      for (const [place, uri] of listed.isWhole ? mappingTargets(discriminator, outline) : []) {
        const target = outline.resources.locate(uri, discriminator.resource);
        const part = typeof target === "string" ? undefined : outline.partAt(target);
        if (part?.kind !== "schema" || reached.has(part)) continue;
        // A schema that extends one of the alternatives is that alternative too.
        const { schemas, isWhole } = reach(part.place, INHERITED, outline);
        if (isWhole && !schemas.some((each) => members.has(each)))
          report(place, `"${place.value}" is not in the "oneOf" or "anyOf" beside the discriminator. Add it there.`);
      }
    },
  },
};
