import type { RenderPlace } from "../../core/render/converter.js";
import { assign } from "../../support/dict.js";
import type { Draft } from "../convert/draft.js";
import { respell } from "../older/respell.js";
import type { Target } from "../older/rule.js";
/** Writes a draft into the document, as fresh objects in the version's spelling. */
export function writeDraft(draft: Draft, place: RenderPlace, target: Target): unknown {
  const { json, ref, losses = [], overrides } = respell(draft, target);
  for (const loss of losses) place.report(loss);
  const keywords = overrides ? { ...json, ...overrides } : json;
  return ref ? assign(place.reference(ref), place.fields("schema", keywords)) : place.node("schema", keywords);
}
