// Where a value stands in a document, and which value a URI names there.

import type { Release } from "../openapi/version.js";
import { type Dict, isObject, own } from "../support/dict.js";
import { localPath, resolveUri, toPointer } from "../support/pointer.js";

/** A value of the document, and the way to it. A step to a field that is absent gives one with no value. */
export class LocatedValue {
  readonly value: unknown;
  readonly key: string;
  readonly parent: LocatedValue | undefined;
  #pointer: string | undefined;

  constructor(value: unknown, key = "", parent?: LocatedValue) {
    this.value = value;
    this.key = key;
    this.parent = parent;
  }

  at(key: string): LocatedValue {
    const { value } = this;
    const inner = typeof value === "object" && value !== null ? own(value as Dict, key) : undefined;
    return new LocatedValue(inner, key, this);
  }

  /** The items of a list. Any other value has none. */
  items(): LocatedValue[] {
    return Array.isArray(this.value)
      ? this.value.map((item, index) => new LocatedValue(item, String(index), this))
      : [];
  }

  /** The fields of an object. Any other value has none. */
  entries(): LocatedValue[] {
    return this.keys().map((key) => new LocatedValue((this.value as Dict)[key], key, this));
  }

  keys(): readonly string[] {
    return isObject(this.value) ? Object.keys(this.value) : [];
  }

  /** This value, and those around it, from the inside out. */
  *outwards(): Generator<LocatedValue> {
    for (let place: LocatedValue | undefined = this; place; place = place.parent) yield place;
  }

  get path(): string[] {
    return this.parent ? [...this.parent.path, this.key] : [];
  }

  get pointer(): string {
    this.#pointer ??= this.parent ? this.parent.pointer + toPointer([this.key]) : "";
    return this.#pointer;
  }
}

/** Is told of a fault in a value. */
export type ReportFault = (place: LocatedValue, message: string) => void;

/** The document, or a schema with an `$id`. A reference such as `#/a` starts at the nearest one. */
export interface Resource {
  place: LocatedValue;
  uri: string;
  anchors: Map<unknown, LocatedValue>;
}

/** Stands in for the address of a document that comes from no file. */
const UNKNOWN_ADDRESS = "unknown://document/-/-/-/-/-/-/-/-";

/**
 * The URIs that `$self`, `$id` and anchors give to the parts of one document.
 *
 * @example
 * // After `enter` of the schema { $id: "https://a.example/pet", $defs: { tag: { $anchor: "tag" } } } and of `tag`:
 * resources.locate("https://a.example/pet#tag", resources.document); // the value of `$defs.tag`
 * resources.locate("https://a.example/pet#/gone", resources.document); // "missing"
 * resources.locate("other.yaml", resources.document); // "external"
 */
export class Resources {
  readonly document: Resource;
  /** The first resource with each URI. */
  readonly byUri = new Map<string, Resource>();

  constructor(root: LocatedValue, release: Release, address = UNKNOWN_ADDRESS) {
    const self = release >= 3.2 ? resolveUri(root.at("$self").value, address) : undefined;
    this.document = this.#add(root, self ?? address);
  }

  /** Notes the names that a schema of 3.1 or 3.2 gives itself, and returns the resource that it is in. */
  enter(schema: LocatedValue, outer: Resource): Resource {
    const { $id, $anchor, $dynamicAnchor } = schema.value as Dict;
    const isResource = typeof $id === "string" && !$id.startsWith("#");
    const resource = isResource ? this.#add(schema, resolveUri($id, outer.uri) ?? outer.uri) : outer;
    // Older drafts of JSON Schema write an anchor as `$id: "#name"`.
    const oldAnchor = typeof $id === "string" && !isResource ? $id.slice(1) : undefined;
    for (const name of [$anchor, $dynamicAnchor, oldAnchor]) if (name !== undefined) resource.anchors.set(name, schema);
    return resource;
  }

  locate(uri: string, from: Resource): LocatedValue | "external" | "missing" {
    const [address = ""] = uri.split("#", 1);
    const fragment = uri.slice(address.length);
    const resource = address ? this.byUri.get(resolveUri(address, from.uri) ?? "") : from;
    if (!resource) return "external";
    // Inside a schema with an `$id`, people also point from the top of the document.
    return find(resource, fragment) ?? (address ? undefined : find(this.document, fragment)) ?? "missing";
  }

  #add(place: LocatedValue, uri: string): Resource {
    const resource = { place, uri, anchors: new Map() };
    if (!this.byUri.has(uri)) this.byUri.set(uri, resource);
    return resource;
  }
}

function find({ place, anchors }: Resource, fragment: string): LocatedValue | undefined {
  const path = fragment.length > 1 ? localPath(fragment) : [];
  const found = path ? path.reduce((outer, key) => outer.at(key), place) : anchors.get(fragment.slice(1));
  return found?.value === undefined ? undefined : found;
}
