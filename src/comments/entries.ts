// Sorts the YAML of a block into entries: the operations, components and fields that are added or refused one by one.
import { COMPONENT_KINDS, type ComponentKind, parseRef, SECTIONS, sectionPath } from "../openapi/sections.js";
import type { Kind, Slot } from "../openapi/structure.js";
import type { Release } from "../openapi/version.js";
import { Walker } from "../openapi/walker.js";
import { isDict, isExtension } from "../support/dict.js";
import { type Block, fileAndLineOf } from "./blocks.js";

export interface CommentEntry {
  /** Its place in the document. */
  path: string[];
  value: unknown;
  /** Set for a component. */
  kind?: ComponentKind;
  block: Block;
  /** Its place in the block. */
  written: string[];
}

const fieldsOf = (text: string): ReadonlySet<string> => new Set(`info externalDocs security ${text}`.split(" "));

/** The top-level fields that hold no paths and no components. */
const TOP_LEVEL_FIELDS: Readonly<Record<Release, ReadonlySet<string>>> = {
  2: fieldsOf("host basePath schemes consumes produces"),
  3: fieldsOf("servers"),
  3.1: fieldsOf("servers jsonSchemaDialect"),
  3.2: fieldsOf("servers jsonSchemaDialect $self"),
};

const kindOf = (spelling: "name" | "swagger", key: string): ComponentKind | undefined =>
  COMPONENT_KINDS.find((kind) => SECTIONS[kind][spelling] === key);

/**
 * Sorts the YAML of one block into entries.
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
    readonly complain: (message: string) => void,
  ) {}

  /** `holders` are keys to pass over unless OpenAPI knows them. */
  read(yaml: unknown, holders: string[]): CommentEntry[] {
    const unknown: string[] = [];
    for (const [key, value] of this.#members(yaml, [])) {
      const kind = kindOf("swagger", key);
      if (key.startsWith("/")) this.#pathItem(["paths", key], value, [key]);
      else if (key === "paths" || key === "webhooks") this.#pathItems(key, value);
      else if (key === "components") this.#components(value);
      else if (key === "tags") this.#tags(value);
      else if (kind && (isDict(value) || !holders.includes(key))) this.#section(kind, value, [key]);
      else if (TOP_LEVEL_FIELDS[this.release].has(key) || key === "x-webhooks") this.#add([key], value, [key]);
      else if (holders.includes(key) || key === "openapi" || key === "swagger") continue;
      else if (isExtension(key)) this.#add([key], value, [key]);
      else unknown.push(key);
    }
    if (unknown.length > 0) {
      const problem = `OpenAPI ${this.release.toFixed(1)} has no top-level ${unknown.map((key) => `"${key}"`).join(", ")}`;
      this.#refuse(unknown.slice(0, 1), `${problem}. Check the indentation, and start a path with a slash`);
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

  /** One tag may stand without a list, and a tag may be a bare name. */
  #tags(tags: unknown): void {
    for (const tag of [tags].flat()) this.#add(["tags"], typeof tag === "string" ? { name: tag } : tag, ["tags"]);
  }

  #components(components: unknown): void {
    for (const [key, section] of this.#members(components, ["components"])) {
      const [kind, path] = [kindOf("name", key), ["components", key]];
      if (kind) this.#section(kind, section, path);
      else if (isExtension(key) && this.release >= 3) this.#add(path, section, path);
      else this.#refuse(path, `"${key}" is no section of components. Put it under one, such as "schemas"`);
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
      this.#refuse(written, `${subject} must be a mapping. Check its colons and its indentation`);
    }
    return [];
  }

  /** A key with nothing after it says nothing. */
  #add(path: string[], value: unknown, written: string[], kind?: ComponentKind): void {
    if (value !== null) this.entries.push({ path, value, kind, block: this.block, written });
  }

  #refuse(written: string[], problem: string): void {
    this.complain(`${fileAndLineOf(this.block, written)}: ${problem}.`);
  }
}

class Tidier extends Walker {
  /** An empty `parameters:` is left out. */
  override slot(slot: Slot, value: unknown): unknown {
    return value === null && slot.kind !== "response" ? undefined : super.slot(slot, value);
  }

  /** An empty `application/json:` or `204:` is an empty object. */
  override node(kind: Kind, value: unknown): unknown {
    if (kind === "mappingTarget" && typeof value === "string") return this.#respelled(value);
    const copy = super.node(kind, value ?? {});
    if (!isDict(copy)) return copy;
    if (typeof copy.$ref === "string") copy.$ref = this.#respelled(copy.$ref);
    // The short form of a body, which 3.x itself does not have.
    if (copy.schema && (kind === "response" || kind === "requestBody")) copy.schema = this.node("schema", copy.schema);
    return copy;
  }

  /** Components go where the spec's version keeps them, so `#/definitions/Pet` in 3.x follows, and the reverse. */
  #respelled(ref: string): string {
    const other = this.release < 3 ? 3 : 2;
    const kind = parseRef(ref, other)?.kind;
    if (!kind) return ref;
    return ref.replace(sectionPath(kind, other).join("/"), sectionPath(kind, this.release).join("/"));
  }
}

/**
 * Mends two slips that swagger-jsdoc lets pass, and that would make the document invalid.
 * Takes a part of a document, from its top level down.
 *
 * @example
 * tidy({ paths: { "/a": { parameters: null } } }, 3.1); // { paths: { "/a": {} } }
 */
export function tidy(part: unknown, release: Release): unknown {
  return new Tidier(release).node("document", part);
}
