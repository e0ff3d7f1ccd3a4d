import type { Component, RenderPlace } from "../../core/render/converter.js";
import { assign, type Dict, isDict, put } from "../../support/dict.js";
import { Draft } from "../convert/draft.js";
import { SUBSCHEMAS } from "../convert/metadata.js";
import { ID_OVER_REFERENCE } from "../findings.js";
import { respell } from "../older/respell.js";
import type { Target } from "../older/rule.js";
import type { ReadOnlyCheck } from "./read-only.js";

type Writer = Target & { readonly readOnly: ReadOnlyCheck };

/**
 * Writes a draft into the document, as fresh objects in the version's spelling. The core's walk could do all of it,
 * and does what a user wrote. But most of a document is made here, and the short way shows in the benchmark.
 */
export function writeDraft(draft: Draft, target: Writer): unknown {
  const { place } = target;
  const { json, ref, losses, overrides } = place.release < 3.1 ? respell(draft, target) : draft;
  if (losses) for (const loss of losses) place.report(loss);
  // Before 3.1 a request may do without `readOnly` fields, and a route's clients assume so in any version.
  if (place.side === "input" && (place.release < 3.1 || place.inRoute)) target.readOnly.check(draft);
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

function writeProperties(schemas: Dict, target: Writer): Dict {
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
