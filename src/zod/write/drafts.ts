import { BASE } from "../../core/collect/expander.js";
import type { Component, RenderPlace } from "../../core/render/converter.js";
import { assign, type Dict, isDict, own, put } from "../../support/dict.js";
import type { Path } from "../../support/pointer.js";
import { withIntegerSize } from "../convert/codegen.js";
import { Draft, isNull } from "../convert/draft.js";
import { SUBSCHEMAS } from "../convert/metadata.js";
import { isValidAsText } from "../examples/place.js";
import { ID_OVER_REFERENCE, unsentField } from "../findings.js";
import { respell, type Target } from "../older/respell.js";
import { peek } from "../read/unwrap.js";

type Writer = Target & { readonly readOnly: ReadOnlyCheck };

/**
 * Turns a `Draft` (a Zod schema converted to JSON Schema) into new plain objects in the syntax of the document's
 * OpenAPI version.
 *
 * `place.node()`, which can write any OpenAPI object, is still used for the keywords that come from the user. This
 * function is a faster path for generated schemas, which make up most of a document.
 */
export function writeDraft(given: Draft, target: Writer): unknown {
  const { place } = target;
  const draft = target.codegen ? withIntegerSize(given) : given;
  const { json, ref, losses, overrides } = place.release < 3.1 ? respell(draft, target) : draft;
  if (losses) for (const loss of losses) if (!isValidAsText(loss, place, place.release)) place.report(loss);
  // `readOnly.check` warns about a `readOnly` field that Zod requires. Before OpenAPI 3.1, clients may omit such a
  // field from a request. The clients of a `route()` may do so in every version.
  if (place.side === "input" && (place.release < 3.1 || place.inRoute)) target.readOnly.check(draft);
  if (overrides || json.$ref !== undefined || json.$id !== undefined)
    return writeWithWalker({ ...json, ...overrides }, ref, place);
  place.grow(1);
  const result = ref ? place.reference(ref) : {};
  for (const key in json) {
    const value = json[key];
    // Copy primitive values directly. A string in the place of a subschema is a component name, and is resolved below.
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

function writeWithWalker(keywords: Dict, ref: Component | undefined, place: RenderPlace): unknown {
  const written = (
    ref ? assign(place.reference(ref), place.fields("schema", keywords)) : place.node("schema", keywords)
  ) as Dict;
  if (written.$id === undefined || !/"\$ref":"(?:"|#\/components\/)/.test(JSON.stringify(written))) return written;
  place.report(ID_OVER_REFERENCE);
  delete written.$id;
  return written;
}

// Warns about `readOnly` fields that Zod requires in a request. Clients omit such fields, so their requests would fail.

export class ReadOnlyCheck {
  readonly #target: Target;
  /**
   * For each referenced component, whether clients send it in a request. The value is false if every reference to the
   * component so far is inside a `readOnly` field.
   */
  readonly #isSent = new Map<unknown, boolean>();
  /**
   * The document path of the latest `readOnly` field. Clients omit that whole field, so the schemas nested inside it
   * need no warning.
   */
  #omittedPath: Path | undefined;

  constructor(target: Target) {
    this.#target = target;
  }

  startComponent(value: Dict): void {
    this.#omittedPath = this.#isSent.get(value) === false ? [...this.#target.place.path] : undefined;
  }

  /**
   * Warns about each field of one converted schema that is both required and `readOnly`. This method must be called for
   * every schema in a request, with outer schemas before the schemas that they contain.
   */
  check(draft: Draft): void {
    const { place } = this.#target;
    const { path } = place;
    if (!this.#omittedPath?.every((key, index) => key === path[index])) {
      this.#omittedPath = path.at(-2) === "properties" && this.#isReadOnly(draft) ? [...path] : undefined;
    }
    if (draft.ref) this.#isSent.set(draft.ref.value, this.#isSent.get(draft.ref.value) || !this.#omittedPath);
    const { required = draft.json.required, properties = draft.json.properties } = draft.overrides ?? {};
    if (this.#omittedPath || !Array.isArray(required) || !isDict(properties)) return;
    for (const key of required) if (this.#isReadOnly(own(properties, key))) place.report(unsentField(key, "readOnly"));
  }

  #isReadOnly(draft: unknown): unknown {
    if (!(draft instanceof Draft)) return false;
    const { anyOf, readOnly } = draft.json;
    const isNullable = Array.isArray(anyOf) && anyOf.length === 2 && isNull(anyOf[1]);
    const said = draft.overrides?.readOnly ?? readOnly;
    return said ?? (isNullable ? this.#isReadOnly(anyOf[0]) : draft.ref && this.#ofComponent(draft.ref.value as Dict));
  }

  /**
   * Reads a component's `readOnly` without converting the component. A conversion error would otherwise be reported at
   * the place that refers to the component, and not at the component itself.
   */
  #ofComponent(value: Dict): unknown {
    const target = this.#target;
    return value.readOnly ?? peek(() => target.metaThrough(target.spec.reader.read(value[BASE])).readOnly);
  }
}
