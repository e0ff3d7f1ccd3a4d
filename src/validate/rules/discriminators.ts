import type { Outline, Part } from "../outline.js";
import type { Place } from "../place.js";
import { mappingTargets } from "./references.js";
import { type Rules, textAt } from "./rule.js";
import { ALTERNATIVES, defines, INHERITED, POSSIBLE, reach, requires } from "./subschemas.js";

/** Does a value that lacks the property fit this schema, as far as `required` goes? Not where that is unknown. */
function isOptionalIn(schema: Place, property: string, outline: Outline): boolean {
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

const mayBeObject = ({ value }: Part): boolean => [value.type ?? "object"].flat().includes("object");

export const DISCRIMINATOR_RULES: Rules = {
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
      if (isOptionalIn(place.parent as Place, property, outline))
        report(place, `"${property}" is optional. Make it required, or add a "defaultMapping".`);
    },
  },

  "a mapping's schemas are among the alternatives": {
    on: ["discriminator"],
    since: 3.0,
    needsOutline: true,
    check(discriminator, report, outline) {
      const schema = outline.partAt(discriminator.place.parent) as Part;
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
