// Warns of the `readOnly` fields that Zod requires of a request, which clients leave out.
import { BASE } from "../../core/collect/expander.js";
import { type Dict, isDict, own } from "../../support/dict.js";
import type { Path } from "../../support/pointer.js";
import { Draft } from "../convert/draft.js";
import { isNull } from "../convert/nulls.js";
import { unsentField } from "../findings.js";
import type { Target } from "../older/rule.js";
import { peek } from "../read/failures.js";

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
