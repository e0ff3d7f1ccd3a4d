import type { Site } from "../core/converter.js";
import type { Finding } from "../support/diagnostics.js";
import { assign, type Dict, emptyFor, isDict, put } from "../support/dict.js";
import { type Dialect, lower } from "./convert/dialect.js";
import { Draft } from "./convert/draft.js";
import { SUBSCHEMAS } from "./convert/keywords.js";

/**
 * Writes drafts into the document, as fresh objects in the version's spelling. The core's walker could do it, and
 * does for whatever a user wrote. But most of a document is made here, so drafts take a shorter way.
 */
export class Writer {
  readonly #site: Site;
  readonly #dialect: Dialect | undefined;

  constructor(site: Site, dialect: Dialect) {
    this.#site = site;
    this.#dialect = site.release < 3.1 ? dialect : undefined;
  }

  write(given: Draft): unknown {
    const site = this.#site;
    const { json, ref, losses, overrides } = this.#dialect ? lower(given, this.#dialect) : given;
    if (losses) for (let index = 0; index < losses.length; index++) site.report(losses[index] as Finding);
    if (overrides || json.$ref !== undefined) {
      const keywords = { ...json, ...overrides };
      return ref ? assign(site.reference(ref), site.fields("schema", keywords)) : site.node("schema", keywords);
    }
    site.grow(1);
    const result = ref ? site.reference(ref) : {};
    for (const key in json) {
      const value = json[key];
      const isScalar = typeof value === "string" ? key === "type" || !SUBSCHEMAS.has(key) : typeof value !== "object";
      result[key] = isScalar ? value : this.#member(key, value);
    }
    return result;
  }

  #member(key: string, value: unknown): unknown {
    const site = this.#site;
    const slot = SUBSCHEMAS.get(key);
    site.enter(key, undefined);
    let result: unknown;
    if (value instanceof Draft) result = this.write(value);
    else if (key === "properties" && isDict(value)) result = this.#properties(value);
    else result = slot ? site.slot(slot, value) : site.data(value);
    site.leave();
    return result;
  }

  #properties(schemas: Dict): Dict {
    const site = this.#site;
    const keys = Object.keys(schemas);
    const result = emptyFor(keys);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as string;
      const schema = schemas[key];
      site.enter(key, undefined);
      put(result, key, schema instanceof Draft ? this.write(schema) : site.node("schema", schema));
      site.leave();
    }
    site.grow(1);
    return result;
  }
}
