// Tracks the location of each value in a document, and resolves URIs to values within that document.

import type { Release } from "../openapi/version.js";
import { type Dict, isObject, own } from "../support/dict.js";
import { localPath, resolveUri, toPointer } from "../support/pointer.js";

/**
 * A value together with its location in the document. Calling `at` with a missing key returns a `LocatedValue` whose
 * `value` is `undefined`, so calls can be chained without checks.
 */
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

  /** Returns the items of an array, or an empty list if the value is not an array. */
  items(): LocatedValue[] {
    return Array.isArray(this.value)
      ? this.value.map((item, index) => new LocatedValue(item, String(index), this))
      : [];
  }

  /** Returns the properties of an object, or an empty list if the value is not an object. */
  entries(): LocatedValue[] {
    return this.keys().map((key) => new LocatedValue((this.value as Dict)[key], key, this));
  }

  keys(): readonly string[] {
    return isObject(this.value) ? Object.keys(this.value) : [];
  }

  /** Yields this value, then its parent, and so on up to the root of the document. */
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

/** Records a validation error for a value. */
export type ReportIssue = (place: LocatedValue, message: string) => void;

/** The document, or a schema with an `$id`. A reference such as `#/a` is resolved within the nearest of these. */
export interface Resource {
  place: LocatedValue;
  uri: string;
  anchors: Map<unknown, LocatedValue>;
}

/** A placeholder base URI for a document that was not read from a file. */
const UNKNOWN_ADDRESS = "unknown://document/-/-/-/-/-/-/-/-";

/**
 * An index of the URIs that `$self`, `$id` and anchors define in one document, used to resolve references.
 *
 * @example
 * // After `enter` of the schema { $id: "https://a.example/pet", $defs: { tag: { $anchor: "tag" } } } and of `tag`:
 * resources.locate("https://a.example/pet#tag", resources.document); // the value of `$defs.tag`
 * resources.locate("https://a.example/pet#/gone", resources.document); // "missing"
 * resources.locate("other.yaml", resources.document); // "external"
 */
export class Resources {
  readonly document: Resource;
  /** Maps each URI to its resource. If two resources have the same URI, the first one is kept. */
  readonly byUri = new Map<string, Resource>();

  constructor(root: LocatedValue, release: Release, address = UNKNOWN_ADDRESS) {
    const self = release >= 3.2 ? resolveUri(root.at("$self").value, address) : undefined;
    this.document = this.#add(root, self ?? address);
  }

  /** Records the `$id` and anchors of an OpenAPI 3.1 or 3.2 schema, and returns the resource that it belongs to. */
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
    // Inside a schema with an `$id`, `#/...` is relative to that schema. Many authors mean the document root, so try
    // the root as well.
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
