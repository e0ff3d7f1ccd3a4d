// Splits the YAML of a comment or file into entries. An entry is one operation, component or other field. Entries are
// added to the spec separately, so that an invalid entry does not affect the others.
import { COMPONENT_KINDS, type ComponentKind, parseRef, SECTIONS, sectionPath } from "../openapi/sections.js";
import type { Kind, Slot } from "../openapi/structure.js";
import type { Release } from "../openapi/version.js";
import { Walker } from "../openapi/walker.js";
import { isDict, isExtension } from "../support/dict.js";
import { type Block, fileAndLineOf } from "./blocks.js";

export interface CommentEntry {
  /** Where the entry goes in the OpenAPI document. */
  path: string[];
  value: unknown;
  /** The kind of component, if the entry is a component. */
  kind?: ComponentKind;
  block: Block;
  /** The keys that lead to the entry in the YAML as it was written. They are used to find the line for a warning. */
  written: string[];
}

const fieldsOf = (text: string): ReadonlySet<string> => new Set(`info externalDocs security ${text}`.split(" "));

/** The top-level fields that are added to the spec whole. Paths, components and tags are added one by one instead. */
const TOP_LEVEL_FIELDS: Readonly<Record<Release, ReadonlySet<string>>> = {
  2: fieldsOf("host basePath schemes consumes produces"),
  3: fieldsOf("servers"),
  3.1: fieldsOf("servers jsonSchemaDialect"),
  3.2: fieldsOf("servers jsonSchemaDialect $self"),
};

const kindOf = (spelling: "name" | "swagger", key: string): ComponentKind | undefined =>
  COMPONENT_KINDS.find((kind) => SECTIONS[kind][spelling] === key);

/**
 * Splits the YAML of one comment or file into entries: single operations, components and other fields.
 *
 * @example
 * read({ "/pets": { get: {} }, definitions: { Pet: {} } }, []);
 * // in 3.1, entries at ["paths", "/pets", "get"] and ["components", "schemas", "Pet"]
 */
export class EntryReader {
  readonly entries: CommentEntry[] = [];

  constructor(
    readonly block: Block,
    readonly release: Release,
    readonly warn: (message: string) => void,
  ) {}

  /**
   * Returns the operations, components and other fields in `yaml`. `anchorKeys` are top-level keys that define YAML
   * anchors, and are skipped unless they are OpenAPI fields.
   */
  read(yaml: unknown, anchorKeys: string[]): CommentEntry[] {
    const unknown: string[] = [];
    for (const [key, value] of this.#members(yaml, [])) {
      const kind = kindOf("swagger", key);
      if (key.startsWith("/")) this.#pathItem(["paths", key], value, [key]);
      else if (key === "paths" || key === "webhooks") this.#pathItems(key, value);
      else if (key === "components") this.#components(value);
      else if (key === "tags") this.#tags(value);
      else if (kind && (isDict(value) || !anchorKeys.includes(key))) this.#section(kind, value, [key]);
      else if (TOP_LEVEL_FIELDS[this.release].has(key) || key === "x-webhooks") this.#add([key], value, [key]);
      else if (anchorKeys.includes(key) || key === "openapi" || key === "swagger") continue;
      else if (isExtension(key)) this.#add([key], value, [key]);
      else unknown.push(key);
    }
    if (unknown.length > 0) {
      const problem = `OpenAPI ${this.release.toFixed(1)} has no top-level ${unknown.map((key) => `"${key}"`).join(", ")}`;
      this.#warnAt(unknown.slice(0, 1), `${problem}. Check the indentation, and start a path with a slash`);
    }
    return this.entries;
  }

  #pathItems(section: string, items: unknown): void {
    for (const [name, item] of this.#members(items, [section])) {
      const path = [section, name];
      if (section === "paths" && isExtension(name)) this.#add(path, item, path);
      else this.#pathItem(path, item, path);
    }
  }

  #pathItem(path: string[], item: unknown, written: string[]): void {
    if (isDict(item) && Object.keys(item).length === 0) this.#add(path, item, written);
    for (const [key, value] of this.#members(item, written)) this.#add([...path, key], value, [...written, key]);
  }

  /** Adds an entry for each tag. A single tag needs no list around it, and a tag may be just a name. */
  #tags(tags: unknown): void {
    for (const tag of [tags].flat()) this.#add(["tags"], typeof tag === "string" ? { name: tag } : tag, ["tags"]);
  }

  #components(components: unknown): void {
    for (const [key, section] of this.#members(components, ["components"])) {
      const [kind, path] = [kindOf("name", key), ["components", key]];
      if (kind) this.#section(kind, section, path);
      else if (isExtension(key) && this.release >= 3) this.#add(path, section, path);
      else this.#warnAt(path, `"${key}" is not a section of components. Put it under one, such as "schemas"`);
    }
  }

  #section(kind: ComponentKind, section: unknown, written: string[]): void {
    for (const [name, value] of this.#members(section, written))
      this.#add([...sectionPath(kind, this.release), name], value ?? {}, [...written, name], kind);
  }

  #members(mapping: unknown, written: string[]): [string, unknown][] {
    if (isDict(mapping)) return Object.entries(mapping);
    if (mapping !== null && mapping !== undefined) {
      const subject = written.length > 0 ? `"${written.at(-1)}"` : "the YAML";
      this.#warnAt(written, `${subject} must be a mapping. Check its colons and its indentation`);
    }
    return [];
  }

  /** Adds an entry, unless its value is null, which is how YAML reads a key with nothing after it. */
  #add(path: string[], value: unknown, written: string[], kind?: ComponentKind): void {
    if (value !== null) this.entries.push({ path, value, kind, block: this.block, written });
  }

  #warnAt(written: string[], problem: string): void {
    this.warn(`${fileAndLineOf(this.block, written)}: ${problem}.`);
  }
}

class Normalizer extends Walker {
  /** Omits a field that has no value, such as an empty `parameters:`. */
  override slot(slot: Slot, value: unknown): unknown {
    return value === null && slot.kind !== "response" ? undefined : super.slot(slot, value);
  }

  /** Replaces an empty `application/json:` or `204:` with `{}`, and adapts references to the spec's version. */
  override node(kind: Kind, value: unknown): unknown {
    if (kind === "mappingTarget" && typeof value === "string") return this.#refForVersion(value);
    const copy = super.node(kind, value ?? {});
    if (!isDict(copy)) return copy;
    if (typeof copy.$ref === "string") copy.$ref = this.#refForVersion(copy.$ref);
    // `super.node` skips a `schema` that is written directly on a response or request body, as in `200: { schema }`.
    // That form is this package's shorthand and not valid OpenAPI 3, so it is visited here.
    if (copy.schema && (kind === "response" || kind === "requestBody")) copy.schema = this.node("schema", copy.schema);
    return copy;
  }

  /**
   * Rewrites a `$ref` for the spec's OpenAPI version, because the components are moved to that version's sections. In
   * 3.x, `#/definitions/Pet` becomes `#/components/schemas/Pet`. In 2.0, the reverse happens.
   */
  #refForVersion(ref: string): string {
    const other = this.release < 3 ? 3 : 2;
    const kind = parseRef(ref, other)?.kind;
    if (!kind) return ref;
    return ref.replace(sectionPath(kind, other).join("/"), sectionPath(kind, this.release).join("/"));
  }
}

/**
 * Corrects two mistakes that swagger-jsdoc tolerates but that make a document invalid: keys with no value, and
 * references in the style of another OpenAPI version. `part` is a partial document that starts at the top level.
 *
 * @example
 * normalize({ paths: { "/a": { parameters: null } } }, 3.1); // { paths: { "/a": {} } }
 */
export function normalize(part: unknown, release: Release): unknown {
  return new Normalizer(release).node("document", part);
}
