import { ANY_LOCATION, PARAMETER_LOCATIONS } from "../../openapi/keywords.js";
import { whyNotInOperation } from "../../openapi/operations.js";
import { findDuplicate } from "../../openapi/parameter-lists.js";
import { hasSection, SECTIONS, whyNoSection } from "../../openapi/sections.js";
import type { Kind, Slot } from "../../openapi/structure.js";
import { toJson } from "../../support/copier.js";
import { warning } from "../../support/diagnostics.js";
import { type Dict, isExtension, isLibrarySchema, isObject } from "../../support/dict.js";
import { DuplicateParameterError, failAt, InvalidParameterError } from "../../support/errors.js";
import { BASE, CallWalker, EXTENDS, isForWriter, ROUTE, type Start } from "./expander.js";
import type { Store } from "./store.js";

export const NO_PLUGIN =
  "this is a Zod schema, or another library's, and no plugin reads it. " +
  "For Zod, pass `plugins: [new ZodPlugin()]` to the APISpec.";

/** Validates a call's arguments, and copies them for the store. The copy holds only JSON, names and Zod schemas. */
class Collector extends CallWalker {
  readonly #store: Store;
  /**
   * True for a document from `fromDict`. Its path parameters do not get a missing `required: true`, so that the
   * document is written back unchanged.
   */
  readonly #isLoaded: boolean;

  constructor(store: Store, start: Start, isLoaded = false) {
    super(store.release, start);
    this.#store = store;
    this.#isLoaded = isLoaded;
  }

  override node(kind: Kind, written: unknown): unknown {
    const { expander } = this.#store;
    const value = expander ? expander.expand(kind, written, this) : written;
    if (typeof value === "string") return this.#name(kind, value);
    if (kind === "schema" && typeof value === "boolean") return value;
    if ((kind === "schema" || kind === "mappingTarget") && expander?.reads(value)) return value;
    if (!isObject(value) || isLibrarySchema(value)) return this.#wrongShape(value, `an object (${kind})`);
    if (kind === "operation") this.#checkKeys(value);
    const result = this.fields(kind, value);
    if (kind === "parameter" && result.$ref === undefined) this.#checkParameter(result);
    if (kind !== "operation" && kind !== "pathItem") return result;
    const duplicate = result.parameters && findDuplicate(result.parameters as unknown[], this.#store.followParameter);
    if (duplicate) {
      const problem = `duplicate parameter ${duplicate}. Remove or rename one.`;
      failAt([...this.path, "parameters"], problem, DuplicateParameterError);
    }
    return kind === "operation" && this.inRoute ? Object.assign(result, { [ROUTE]: true }) : result;
  }

  protected override wrongShape({ shape, kind }: Slot, value: unknown): never {
    return this.#wrongShape(value, shape === "list" ? "a list" : `an object with one ${kind} for each key`);
  }

  protected override other(value: unknown): unknown {
    if (isLibrarySchema(value) && !this.#store.expander) this.fail(NO_PLUGIN);
    return super.other(value);
  }

  /** Checks an operation for unknown keys. Such a key gets a warning if its value is plain JSON, and throws if not. */
  #checkKeys(operation: Dict): void {
    for (const key of Object.keys(operation)) {
      const problem = whyNotInOperation(key);
      if (!problem) continue;
      try {
        toJson(operation[key]);
      } catch {
        this.fail(problem);
      }
      this.enter(key, operation);
      this.report(warning("unknown-field", `A${problem.slice(1)}`));
      this.leave();
    }
  }

  #wrongShape(value: unknown, expected: string): never {
    if (!isLibrarySchema(value)) {
      const given = Array.isArray(value) ? "a list" : isObject(value) ? "an object" : String(value);
      this.fail(`expected ${expected}, not ${given}.`);
    }
    if (!this.#store.expander?.reads(value)) this.fail(NO_PLUGIN);
    return this.fail(`a schema cannot stand here. Write ${expected}, and put the schema inside it.`);
  }

  #name(kind: Kind, name: string): string {
    const mayBeText = kind === "discriminator" || kind === "mappingTarget";
    if (mayBeText || hasSection(kind, this.release)) return name || this.fail("a name cannot be empty.");
    if (!(kind in SECTIONS)) this.#wrongShape(JSON.stringify(name), `an object (${kind})`);
    return name.startsWith("#/")
      ? name
      : this.fail(`"${name}" is taken as a component's name, but ${whyNoSection(kind)}`);
  }

  #checkParameter(parameter: Dict): void {
    const { name, in: location, schema } = parameter;
    if (!ANY_LOCATION.has(location)) {
      const subject = typeof name === "string" ? `parameter "${name}"` : "this parameter";
      const problem = location === undefined ? 'has no "in"' : `cannot be in ${JSON.stringify(location)}`;
      const locations = PARAMETER_LOCATIONS[this.release].join(", ");
      this.fail(`${subject} ${problem}. Set "in" to one of ${locations}.`, InvalidParameterError);
    }
    // A parameter needs no `name` if its schema is a Zod object that is later expanded into one parameter for each
    // field. The expansion can still be pending here, if the schema is given by a name that is not registered yet, or
    // if it is not yet known whether the schema describes input or output.
    const { expander } = this.#store;
    const isDeferred = typeof schema === "string" ? !this.#store.component("schema", schema) : expander?.reads(schema);
    if (typeof name !== "string" && !(name === undefined && expander && isDeferred)) {
      this.fail('this parameter has no "name". Add one, as a string.', InvalidParameterError);
    }
    if (location === "path" && !this.#isLoaded) parameter.required = true;
  }
}

export function collect(store: Store, kind: Kind, value: unknown, start: Start): unknown {
  const collector = new Collector(store, start);
  if (kind !== "schema" || !isForWriter(value)) return collector.node(kind, value);
  const result = collector.fields(kind, { ...value, [BASE]: undefined, [EXTENDS]: undefined });
  for (const key of [BASE, EXTENDS]) if (value[key] !== undefined) result[key] = collector.node(kind, value[key]);
  return result;
}

export function collectTopLevel(store: Store, fields: Dict, isLoaded = false): Dict {
  const top: Start = { path: [], side: "input", diagnostics: store.diagnostics };
  const document = new Collector(store, top, isLoaded).fields("document", fields);
  for (const path of Object.keys(document.paths ?? {})) if (!isExtension(path)) checkSlash(path);
  return document;
}

export function checkSlash(path: string): void {
  if (!path.startsWith("/")) failAt(["paths", path], `a path starts with a slash. Write "/${path}".`);
}
