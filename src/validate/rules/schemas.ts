// Validation rules for schemas and discriminators, and a helper that collects all schemas that apply to one value.

import { hasType } from "../evaluator.js";
import type { LocatedValue, ReportIssue } from "../locations.js";
import type { Outline, OutlineObject } from "../outline.js";
import { describeValue } from "../shape.js";
import { mappingTargets } from "./references.js";
import { type ProseRules, textAt } from "./rule.js";

const TYPES = new Set<unknown>(["array", "boolean", "integer", "null", "number", "object", "string"]);

/** Reports a `default` that does not match the `type` next to it. `place` is a schema, or a 2.0 parameter or header. */
export function checkDefault(place: LocatedValue, nullable: "nullable" | "x-nullable", report: ReportIssue): void {
  const fallback = place.at("default");
  if (fallback.value === undefined || (fallback.value === null && place.at(nullable).value === true)) return;
  const types = [place.at("type").value].flat();
  if (types.length > 0 && types.every((type) => TYPES.has(type)) && !hasType(fallback.value, types))
    report(fallback, `must be of the type beside it, ${types.join(" or ")}, not ${describeValue(fallback.value)}.`);
}

export function checkItems(place: LocatedValue, report: ReportIssue): void {
  if (place.at("type").value === "array" && place.at("items").value === undefined)
    report(place, 'lacks the field "items", which the type "array" needs. Add one.');
}

/** Rules for the Schema Objects of OpenAPI 2.0 and 3.0, which are stricter than JSON Schema in these respects. */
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

interface CollectedSchemas {
  schemas: OutlineObject[];
  /**
   * False if a schema is external, missing or in an unknown dialect. A rule must not report a keyword or property as
   * missing in that case, since the schema that could not be read may have it.
   */
  isFullyResolved: boolean;
}

/** Returns the subschemas that a value must always match: the members of `allOf`. */
export const allOfMembers = ({ place }: OutlineObject): LocatedValue[] => place.at("allOf").items();

const unionMembers = ({ place }: OutlineObject): LocatedValue[] => [
  ...place.at("oneOf").items(),
  ...place.at("anyOf").items(),
];

/** Returns the subschemas that may apply to the same value: `allOf`, `oneOf`, `anyOf` and the conditional keywords. */
export const applicableSubschemas = (schema: OutlineObject): LocatedValue[] => [
  ...allOfMembers(schema),
  ...unionMembers(schema),
  ...["if", "then", "else"].map((key) => schema.place.at(key)),
  ...schema.place.at("dependentSchemas").entries(),
];

/** Collects the schema at `start`, and every schema that can be reached from it by following `$ref` and `next`. */
export function collectSchemas(
  start: LocatedValue,
  next: (schema: OutlineObject) => LocatedValue[],
  outline: Outline,
): CollectedSchemas {
  const schemas = new Set<OutlineObject>();
  const add = (part: OutlineObject | undefined): unknown => part && schemas.add(part);
  let isFullyResolved = true;
  add(outline.partAt(start));
  for (const schema of schemas) {
    const target = outline.targetOf(schema);
    if (schema.hasUnknownDialect || "$dynamicRef" in schema.value || ("$ref" in schema.value && !target))
      isFullyResolved = false;
    add(target);
    for (const place of next(schema)) add(outline.partAt(place));
  }
  return { schemas: [...schemas], isFullyResolved };
}

function defines({ schemas }: CollectedSchemas, property: string): boolean {
  return schemas.some(({ place }) => place.at("properties").at(property).value !== undefined);
}

function requires({ schemas }: CollectedSchemas, property: string): boolean {
  return schemas.some(({ value }) => Array.isArray(value.required) && value.required.includes(property));
}

/**
 * Whether the `required` keywords of a schema allow an object without `property`. Returns false when that cannot be
 * determined, such as behind an external `$ref`.
 */
function isOptionalIn(schema: LocatedValue, property: string, outline: Outline): boolean {
  const pending = new Map([[schema.value, schema]]);
  for (const place of pending.values()) {
    const inherited = collectSchemas(place, allOfMembers, outline);
    if (!inherited.isFullyResolved || requires(inherited, property)) continue;
    const unions = inherited.schemas.flatMap(({ place }) => [place.at("oneOf").items(), place.at("anyOf").items()]);
    const [alternatives, another] = unions.filter((each) => each.length > 0);
    if (!alternatives && place.value !== false && inherited.schemas.every(mayBeObject)) return true;
    // With more than one `oneOf` or `anyOf`, any of them could require the property, so draw no conclusion.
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
      const inherited = collectSchemas(place, allOfMembers, outline);
      if (inherited.isFullyResolved && !(defines(inherited, property) && requires(inherited, property)))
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
      const alternatives = unionMembers(schema);
      // Skip the check if a member is written inline, since it may be a copy of the schema that the mapping names.
      if (alternatives.length === 0 || !alternatives.every((each) => textAt(each.at("$ref")))) return;
      const listed = collectSchemas(schema.place, applicableSubschemas, outline);
      const members = new Set(alternatives.flatMap((each) => collectSchemas(each, unionMembers, outline).schemas));
      const reached = new Set(listed.schemas);
      for (const [place, uri] of listed.isFullyResolved ? mappingTargets(discriminator, outline) : []) {
        const target = outline.resources.locate(uri, discriminator.resource);
        const part = typeof target === "string" ? undefined : outline.partAt(target);
        if (part?.kind !== "schema" || reached.has(part)) continue;
        // The mapping may also name a schema that extends one of the members through `allOf`.
        const { schemas, isFullyResolved } = collectSchemas(part.place, allOfMembers, outline);
        if (isFullyResolved && !schemas.some((each) => members.has(each)))
          report(place, `"${place.value}" is not in the "oneOf" or "anyOf" beside the discriminator. Add it there.`);
      }
    },
  },
};
