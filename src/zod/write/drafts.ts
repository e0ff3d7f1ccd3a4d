import type { Component, RenderPlace } from "../../core/render/converter.js";
import { assign, type Dict, isDict, own, put } from "../../support/dict.js";
import { Draft } from "../convert/draft.js";
import { SUBSCHEMAS } from "../convert/metadata.js";
import { ID_OVER_REFERENCE, unsentField } from "../findings.js";
import { respell } from "../older/respell.js";
import type { Target } from "../older/rule.js";

/**
 * Writes a draft into the document, as fresh objects in the version's spelling. The core's walk could do all of it,
 * and does what a user wrote. But most of a document is made here, and the short way shows in the benchmark.
 */
export function writeDraft(draft: Draft, target: Target): unknown {
  const { place } = target;
  const { json, ref, losses, overrides } = place.release < 3.1 ? respell(draft, target) : draft;
  if (losses) for (const loss of losses) place.report(loss);
  // Before 3.1 the text lets a request do without `readOnly` fields, and a route's clients assume so in any version.
  if (json.properties && place.side === "input" && (place.release < 3.1 || target.spec.store.hasRoutes)) {
    reportUnsent(overrides ? { ...json, ...overrides } : json, target);
  }
  if (overrides || json.$ref !== undefined || json.$id !== undefined)
    return byTheWalk({ ...json, ...overrides }, ref, place);
  place.grow(1);
  const result = ref ? place.reference(ref) : {};
  for (const key in json) {
    const value = json[key];
    // A string in place of a subschema is a name.
    if (typeof value !== "object" && (typeof value !== "string" || key === "type" || !SUBSCHEMAS.has(key))) {
      result[key] = value;
      continue;
    }
    const slot = SUBSCHEMAS.get(key);
    place.enter(key, undefined);
    if (value instanceof Draft) result[key] = writeDraft(value, target);
    else if (key === "properties" && isDict(value)) result[key] = writeProperties(value, target);
    else result[key] = slot ? place.slot(slot, value) : place.data(value);
    place.leave();
  }
  return result;
}

/** Warns of the fields that a client leaves out, though Zod requires them. */
function reportUnsent({ required, properties }: Dict, { place, follow }: Target): void {
  if (!Array.isArray(required) || !isDict(properties)) return;
  const says = (draft: Draft): unknown => draft.overrides?.readOnly ?? draft.json.readOnly;
  for (const key of required) {
    const field = own(properties, key);
    if (field instanceof Draft && (says(field) ?? says(follow(field)))) place.report(unsentField(key, "readOnly"));
  }
}

function writeProperties(schemas: Dict, target: Target): Dict {
  const { place } = target;
  const properties: Dict = {};
  for (const name in schemas) {
    const schema = schemas[name];
    place.enter(name, undefined);
    put(properties, name, schema instanceof Draft ? writeDraft(schema, target) : place.node("schema", schema));
    place.leave();
  }
  return properties;
}

function byTheWalk(keywords: Dict, ref: Component | undefined, place: RenderPlace): unknown {
  const written = (
    ref ? assign(place.reference(ref), place.fields("schema", keywords)) : place.node("schema", keywords)
  ) as Dict;
  if (written.$id === undefined || !/"\$ref":"(?:"|#\/components\/)/.test(JSON.stringify(written))) return written;
  place.report(ID_OVER_REFERENCE);
  delete written.$id;
  return written;
}
