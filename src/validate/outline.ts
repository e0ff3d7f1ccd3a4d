// Lists the OpenAPI objects of a document, each with its kind, and knows where their references lead.
import { COMPONENT_KINDS, hasSection } from "../openapi/sections.js";
import { type Kind, type Slot, structureOf } from "../openapi/structure.js";
import type { Release } from "../openapi/version.js";
import { append, type Dict, isExtension, isObject } from "../support/dict.js";
import { type LocatedValue, type Resource, Resources } from "./locations.js";

/** One OpenAPI object. */
export interface OutlineObject {
  kind: Kind;
  place: LocatedValue;
  value: Dict;
  /** What its references are relative to. */
  resource: Resource;
  /** Is it in a dialect of JSON Schema whose keywords we do not know? */
  isForeign: boolean;
  /** Is it under an `x-` key or a schema's unknown keyword, so that only a reference shows it to be such an object? */
  isStray: boolean;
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
  /** In the order of the document. */
  readonly parts: OutlineObject[] = [];
  readonly #byKind = new Map<Kind, OutlineObject[]>();
  readonly #byValue = new Map<unknown, OutlineObject>();
  readonly #targets = new Map<OutlineObject, OutlineObject | undefined>();

  constructor(root: LocatedValue, release: Release) {
    this.release = release;
    this.root = root;
    this.resources = new Resources(root, release);
    this.#add("document", root, { resource: this.resources.document, isForeign: false });
    // The list grows as strays are found.
    for (const part of this.parts) if (isReference(part)) this.#targets.set(part, this.#findTarget(part));
  }

  all(kind: Kind): OutlineObject[] {
    return this.#byKind.get(kind) ?? [];
  }

  partAt(place: LocatedValue | undefined): OutlineObject | undefined {
    return this.#byValue.get(place?.value);
  }

  /** What a part's own `$ref` leads to, if that is in the document and of the same kind. */
  targetOf(part: OutlineObject): OutlineObject | undefined {
    return this.partAt(this.#targets.get(part)?.place);
  }

  /** The object at a place, and those that its references lead through, as far as they can be followed. */
  chainAt(place: LocatedValue): OutlineObject[] {
    const chain = new Set<OutlineObject>();
    for (let part = this.partAt(place); part && !chain.has(part); part = this.targetOf(part)) chain.add(part);
    return [...chain];
  }

  /** The object that a place stands for. Nothing if a reference on the way is external, broken or circular. */
  resolve(place: LocatedValue): OutlineObject | undefined {
    const first = this.partAt(place);
    const last = first && isReference(first) ? this.chainAt(place).at(-1) : first;
    return last && !isReference(last) ? last : undefined;
  }

  #add(kind: Kind, place: LocatedValue, outer: Pick<OutlineObject, "resource" | "isForeign">, isStray = false): void {
    const { value } = place;
    if (!isObject(value) || this.#byValue.get(value)?.isStray) return;
    const isJsonSchema = kind === "schema" && this.release >= 3.1;
    const dialect = isJsonSchema ? value.$schema : kind === "document" && value.jsonSchemaDialect;
    const isForeign =
      typeof dialect === "string" && this.release >= 3.1 ? !KNOWN_DIALECT.test(dialect) : outer.isForeign;
    const resource = isJsonSchema ? this.resources.enter(place, outer.resource) : outer.resource;
    const part = { kind, place, value, resource, isForeign, isStray };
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
    if (!this.#byValue.has(place.value)) this.#adopt(kind, place);
    const target = this.#byValue.get(place.value);
    return target?.kind === kind ? target : undefined;
  }

  #adopt(kind: Kind, place: LocatedValue): void {
    if (!isObject(place.value) || !(kind === "pathItem" || hasSection(kind, this.release))) return;
    const way = [...place.outwards()];
    const depth = way.findIndex(({ value }) => this.#byValue.has(value));
    const [owner, field] = [this.#byValue.get(way[depth]?.value) as OutlineObject, way[depth - 1]?.key ?? ""];
    const isOwnKeyword = owner.kind === "schema" && !structureOf(this.release).schema.has(field);
    if (!isOwnKeyword && !way.slice(0, depth).some(({ key }) => isExtension(key))) return;
    this.#add(kind, place, owner, true);
  }
}

function membersOf(place: LocatedValue, { shape }: Slot): LocatedValue[] {
  // Older drafts of JSON Schema write a tuple as a list in `items`.
  if (shape === "list" || (place.key === "items" && Array.isArray(place.value))) return place.items();
  return shape === "map" ? place.entries() : [place];
}
