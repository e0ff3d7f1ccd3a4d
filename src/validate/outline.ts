// An outline is an index of the OpenAPI objects in a document. It records each object's kind and each `$ref`'s target.
import { COMPONENT_KINDS, hasSection } from "../openapi/sections.js";
import { type Kind, type Slot, structureOf } from "../openapi/structure.js";
import type { Release } from "../openapi/version.js";
import { append, type Dict, isExtension, isObject } from "../support/dict.js";
import { type LocatedValue, type Resource, Resources } from "./locations.js";

/** One OpenAPI object in the document, such as an operation or a schema. */
export interface OutlineObject {
  kind: Kind;
  place: LocatedValue;
  value: Dict;
  /** The document or `$id` schema against which the object's references are resolved. */
  resource: Resource;
  /**
   * Whether the object uses a JSON Schema dialect other than 2020-12 or OpenAPI's, so its keywords cannot be checked.
   */
  hasUnknownDialect: boolean;
  /**
   * Whether the object is under an `x-` key or an unknown schema keyword. The official schema does not check such
   * places, and the object's kind is known only from a `$ref` that points to it.
   */
  isInExtension: boolean;
}

const KNOWN_DIALECT = /^https:\/\/(?:json-schema\.org\/draft\/2020-12|spec\.openapis\.org\/oas\/3\.[12])\//;
const REFERABLE: ReadonlySet<Kind> = new Set(COMPONENT_KINDS);

export function isReference({ kind, value }: OutlineObject): boolean {
  return typeof value.$ref === "string" && REFERABLE.has(kind);
}

export class Outline {
  readonly release: Release;
  readonly root: LocatedValue;
  readonly resources: Resources;
  /** All objects in document order, followed by those that were found only through a reference. */
  readonly parts: OutlineObject[] = [];
  readonly #byKind = new Map<Kind, OutlineObject[]>();
  readonly #byValue = new Map<unknown, OutlineObject>();
  readonly #targets = new Map<OutlineObject, OutlineObject | undefined>();

  constructor(root: LocatedValue, release: Release) {
    this.release = release;
    this.root = root;
    this.resources = new Resources(root, release);
    this.#add("document", root, { resource: this.resources.document, hasUnknownDialect: false });
    // `#findTarget` may append to `parts`, and this loop then visits the new objects too.
    for (const part of this.parts) if (isReference(part)) this.#targets.set(part, this.#findTarget(part));
  }

  all(kind: Kind): OutlineObject[] {
    return this.#byKind.get(kind) ?? [];
  }

  partAt(place: LocatedValue | undefined): OutlineObject | undefined {
    return this.#byValue.get(place?.value);
  }

  /** Returns the direct target of an object's `$ref`, if the target is in this document and has the same kind. */
  targetOf(part: OutlineObject): OutlineObject | undefined {
    return this.partAt(this.#targets.get(part)?.place);
  }

  /** Returns the object at `place`, followed by each object that its chain of `$ref`s passes through. */
  chainAt(place: LocatedValue): OutlineObject[] {
    const chain = new Set<OutlineObject>();
    for (let part = this.partAt(place); part && !chain.has(part); part = this.targetOf(part)) chain.add(part);
    return [...chain];
  }

  /** Follows `$ref`s from `place` to the final object. Returns `undefined` if one is external, broken or circular. */
  resolve(place: LocatedValue): OutlineObject | undefined {
    const first = this.partAt(place);
    const last = first && isReference(first) ? this.chainAt(place).at(-1) : first;
    return last && !isReference(last) ? last : undefined;
  }

  #add(
    kind: Kind,
    place: LocatedValue,
    outer: Pick<OutlineObject, "resource" | "hasUnknownDialect">,
    isInExtension = false,
  ): void {
    const { value } = place;
    if (!isObject(value) || this.#byValue.get(value)?.isInExtension) return;
    const isJsonSchema = kind === "schema" && this.release >= 3.1;
    const dialect = isJsonSchema ? value.$schema : kind === "document" && value.jsonSchemaDialect;
    const hasUnknownDialect =
      typeof dialect === "string" && this.release >= 3.1 ? !KNOWN_DIALECT.test(dialect) : outer.hasUnknownDialect;
    const resource = isJsonSchema ? this.resources.enter(place, outer.resource) : outer.resource;
    const part = { kind, place, value, resource, hasUnknownDialect, isInExtension };
    this.parts.push(part);
    this.#byValue.set(value, part);
    append(this.#byKind, kind, part);
    const slots = structureOf(this.release)[kind];
    for (const key of place.keys()) {
      const slot = slots.get(key) ?? (key === "$ref" || isExtension(key) ? undefined : slots.get("*"));
      if (slot) for (const member of membersOf(place.at(key), slot)) this.#add(slot.kind, member, part);
    }
  }

  #findTarget({ kind, value, resource }: OutlineObject): OutlineObject | undefined {
    const place = this.resources.locate(value.$ref as string, resource);
    if (typeof place === "string") return undefined;
    if (!this.#byValue.has(place.value)) this.#addFromExtension(kind, place);
    const target = this.#byValue.get(place.value);
    return target?.kind === kind ? target : undefined;
  }

  /**
   * Adds a `$ref`'s target to the index of objects, if the target is under an `x-` key or an unknown schema keyword.
   * The first walk over the document does not enter such places.
   */
  #addFromExtension(kind: Kind, place: LocatedValue): void {
    if (!isObject(place.value) || !(kind === "pathItem" || hasSection(kind, this.release))) return;
    const ancestors = [...place.outwards()];
    const depth = ancestors.findIndex(({ value }) => this.#byValue.has(value));
    const [owner, field] = [
      this.#byValue.get(ancestors[depth]?.value) as OutlineObject,
      ancestors[depth - 1]?.key ?? "",
    ];
    const isOwnKeyword = owner.kind === "schema" && !structureOf(this.release).schema.has(field);
    if (!isOwnKeyword && !ancestors.slice(0, depth).some(({ key }) => isExtension(key))) return;
    this.#add(kind, place, owner, true);
  }
}

function membersOf(place: LocatedValue, { shape }: Slot): LocatedValue[] {
  // `items` normally holds one schema, but older drafts of JSON Schema use an array there to describe a tuple.
  if (shape === "list" || (place.key === "items" && Array.isArray(place.value))) return place.items();
  return shape === "map" ? place.entries() : [place];
}
