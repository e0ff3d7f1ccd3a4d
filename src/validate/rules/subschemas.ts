// Finds the schemas that describe the same value as a given one.
import type { Outline, Part } from "../outline.js";
import type { Place } from "../place.js";

export interface Reached {
  schemas: Part[];
  /** False if one is external, broken or of another dialect, so that nothing can be said to be absent. */
  isWhole: boolean;
}

/** Those whose demands always hold. */
export const INHERITED = ({ place }: Part): Place[] => place.at("allOf").items();

export const ALTERNATIVES = ({ place }: Part): Place[] => [...place.at("oneOf").items(), ...place.at("anyOf").items()];

/** Those whose demands may hold. */
export const POSSIBLE = (schema: Part): Place[] => [
  ...INHERITED(schema),
  ...ALTERNATIVES(schema),
  ...["if", "then", "else"].map((key) => schema.place.at(key)),
  ...schema.place.at("dependentSchemas").entries(),
];

/** The schema at a place, and all that `$ref` and `next` lead to from it. */
export function reach(start: Place, next: (schema: Part) => Place[], outline: Outline): Reached {
  const schemas = new Set<Part>();
  const add = (part: Part | undefined): unknown => part && schemas.add(part);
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

export function defines({ schemas }: Reached, property: string): boolean {
  return schemas.some(({ place }) => place.at("properties").at(property).value !== undefined);
}

export function requires({ schemas }: Reached, property: string): boolean {
  return schemas.some(({ value }) => Array.isArray(value.required) && value.required.includes(property));
}
