import { ANY_LOCATION, PARAMETER_LOCATIONS } from "../openapi/keywords.js";
import { hasSection, SECTIONS, whyNoSection } from "../openapi/sections.js";
import type { Kind, Slot } from "../openapi/structure.js";
import { Walker } from "../openapi/walker.js";
import { type Dict, isLibrarySchema, isObject } from "../support/dict.js";
import { DuplicateParameterError, InvalidParameterError } from "../support/errors.js";
import type { Path } from "../support/pointer.js";
import type { Converter } from "./converter.js";
import { findDuplicate } from "./parameters.js";
import type { Store } from "./store.js";

export const NO_PLUGIN =
  "this is a Zod schema, or another library's, and no plugin reads it. " +
  "For Zod, pass `plugins: [new ZodPlugin()]` to the APISpec.";

/** Checks what a call gave and makes the copy that the spec keeps: JSON, names, and the converter's schemas. */
export class Collector extends Walker {
  /** Turned off for a loaded document, which must come out as it went in. */
  completes = true;
  readonly #converter: Converter | undefined;

  readonly #store: Store;

  constructor(store: Store, path: Path) {
    super(store.release, path);
    this.#store = store;
    this.#converter = store.converter;
  }

  override node(kind: Kind, written: unknown): unknown {
    const value = this.#converter ? this.#converter.expand(kind, written, this.path) : written;
    if (typeof value === "string") return this.#name(kind, value);
    if (kind === "schema" && typeof value === "boolean") return value;
    if ((kind === "schema" || kind === "mappingTarget") && this.#converter?.reads(value)) return value;
    if (!isObject(value) || isLibrarySchema(value)) return this.#wrongShape(value, `an object (${kind})`);
    const result = this.fields(kind, value);
    if (kind === "parameter" && result.$ref === undefined) this.#checkParameter(result);
    return result;
  }

  override slot(slot: Slot, value: unknown): unknown {
    if (slot.shape === "list" && !Array.isArray(value)) this.#wrongShape(value, "a list");
    if (slot.shape === "map" && (!isObject(value) || isLibrarySchema(value))) {
      this.#wrongShape(value, `an object with one ${slot.kind} for each key`);
    }
    const result = super.slot(slot, value);
    const duplicate = slot.kind === "parameter" && Array.isArray(result) && findDuplicate(result, this.#store);
    if (duplicate) this.fail(`duplicate parameter ${duplicate}. Remove or rename one.`, DuplicateParameterError);
    return result;
  }

  protected override other(value: unknown): unknown {
    if (isLibrarySchema(value) && !this.#converter) this.fail(NO_PLUGIN);
    return super.other(value);
  }

  #wrongShape(value: unknown, expected: string): never {
    if (!isLibrarySchema(value)) {
      const given = Array.isArray(value) ? "a list" : isObject(value) ? "an object" : String(value);
      this.fail(`expected ${expected}, not ${given}.`);
    }
    if (!this.#converter?.reads(value)) this.fail(NO_PLUGIN);
    return this.fail(`a schema cannot stand here. Write ${expected}, and put the schema inside it.`);
  }

  #name(kind: Kind, name: string): string {
    const mayBeText = kind === "discriminator" || kind === "mappingTarget";
    if (mayBeText || hasSection(kind, this.release)) return name || this.fail("a name cannot be empty.");
    if (!(kind in SECTIONS)) this.#wrongShape(JSON.stringify(name), `an object (${kind})`);
    return name.startsWith("#/") ? name : this.fail(`"${name}" reads as a name, but ${whyNoSection(kind)}`);
  }

  #checkParameter(parameter: Dict): void {
    const { name, in: location } = parameter;
    if (!ANY_LOCATION.has(location)) {
      const subject = typeof name === "string" ? `parameter "${name}"` : "this parameter";
      const problem = location === undefined ? 'has no "in"' : `cannot be in ${JSON.stringify(location)}`;
      const locations = PARAMETER_LOCATIONS[this.release].join(", ");
      this.fail(`${subject} ${problem}. Set "in" to one of ${locations}.`, InvalidParameterError);
    }
    // With a converter, a schema that is not registered yet may still turn out to be an object of parameters.
    const { schema } = parameter;
    const isGroup =
      name === undefined && this.#converter && typeof schema === "string" && !this.#store.component("schema", schema);
    if (typeof name !== "string" && !isGroup) {
      this.fail('this parameter has no "name". Add one, as a string.', InvalidParameterError);
    }
    if (location === "path" && this.completes) parameter.required = true;
  }
}
