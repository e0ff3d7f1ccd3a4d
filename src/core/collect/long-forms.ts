import type { Kind } from "../../openapi/structure.js";
import type { Release } from "../../openapi/version.js";
import { assign, type Dict, isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { type Caller, CallWalker, type Expander, type Start } from "./expander.js";

/** Copies a value with its short forms expanded at every depth. It refuses nothing, since a hook may yet mend it. */
class LongForms extends CallWalker {
  readonly #expander: Expander;

  constructor(release: Release, expander: Expander, start: Start) {
    super(release, start);
    this.#expander = expander;
  }

  override node(kind: Kind, written: unknown): unknown {
    let value = written;
    try {
      value = this.#expander.expand(kind, written, this);
    } catch (error) {
      if (!(error instanceof APISpecError)) throw error;
    }
    return isDict(value) ? this.fields(kind, value) : this.data(value);
  }

  protected override other(value: unknown): unknown {
    return value;
  }
}

/** Expands an object for a hook to see. In place, since the hooks before it may hold on to the object. */
export function expandInPlace(kind: Kind, target: Dict, release: Release, caller: Caller): void {
  const { expander } = caller;
  if (!expander) return;
  const long = new LongForms(release, expander, caller).node(kind, target) as Dict;
  for (const key of Object.keys(target)) delete target[key];
  assign(target, long);
}
