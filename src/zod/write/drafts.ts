import { BASE } from "../../core/collect/expander.js";
import type { Component, RenderPlace } from "../../core/render/converter.js";
import { assign, type Dict, isDict, own, put } from "../../support/dict.js";
import type { Path } from "../../support/pointer.js";
import { withIntegerSize } from "../convert/codegen.js";
import { Draft, isNull } from "../convert/draft.js";
import { SUBSCHEMAS } from "../convert/metadata.js";
import { isRightAsText } from "../examples/place.js";
import { ID_OVER_REFERENCE, unsentField } from "../findings.js";
import { respell, type Target } from "../older/respell.js";
import { peek } from "../read/unwrap.js";

type Writer = Target & { readonly readOnly: ReadOnlyCheck };

/**
 * Writes a draft into the document, as fresh objects in the version's spelling. The core's walk could do all of it,
 * and does what a user wrote. But most of a document is made here, and the short way shows in the benchmark.
 */
export function writeDraft(given: Draft, target: Writer): unknown {
  const { place } = target;
  const draft = target.codegen ? withIntegerSize(given) : given;
  const { json, ref, losses, overrides } = place.release < 3.1 ? respell(draft, target) : draft;
  if (losses) for (const loss of losses) if (!isRightAsText(loss, place, place.release)) place.report(loss);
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

// Warns of the `readOnly` fields that Zod requires of a request, which clients leave out.

export class ReadOnlyCheck {
  readonly #target: Target;
  /** For each component that is referred to, whether any of those places is sent. */
  readonly #isSent = new Map<unknown, boolean>();
  /** The latest place that clients leave out. What is inside it does not matter. */
  #leftOut: Path | undefined;

  constructor(target: Target) {
    this.#target = target;
  }

  startComponent(value: Dict): void {
    this.#leftOut = this.#isSent.get(value) === false ? [...this.#target.place.path] : undefined;
  }

  /** Is given each draft of a request, the outer ones first. */
  check(draft: Draft): void {
    const { place } = this.#target;
    const { path } = place;
    if (!this.#leftOut?.every((key, index) => key === path[index])) {
      this.#leftOut = path.at(-2) === "properties" && this.#isReadOnly(draft) ? [...path] : undefined;
    }
    if (draft.ref) this.#isSent.set(draft.ref.value, this.#isSent.get(draft.ref.value) || !this.#leftOut);
    const { required = draft.json.required, properties = draft.json.properties } = draft.overrides ?? {};
    if (this.#leftOut || !Array.isArray(required) || !isDict(properties)) return;
    for (const key of required) if (this.#isReadOnly(own(properties, key))) place.report(unsentField(key, "readOnly"));
  }

  #isReadOnly(draft: unknown): unknown {
    if (!(draft instanceof Draft)) return false;
    const { anyOf, readOnly } = draft.json;
    const isNullable = Array.isArray(anyOf) && anyOf.length === 2 && isNull(anyOf[1]);
    const said = draft.overrides?.readOnly ?? readOnly;
    return said ?? (isNullable ? this.#isReadOnly(anyOf[0]) : draft.ref && this.#ofComponent(draft.ref.value as Dict));
  }

  /** Without converting it, so that its faults are reported under its own name. */
  #ofComponent(value: Dict): unknown {
    const target = this.#target;
    return value.readOnly ?? peek(() => target.metaThrough(target.spec.reader.read(value[BASE])).readOnly);
  }
}
