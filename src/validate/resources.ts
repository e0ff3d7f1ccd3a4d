// Finds what a URI names inside the document, by a pointer, an anchor, `$self` or a schema's `$id`.
import type { Release } from "../openapi/version.js";
import type { Dict } from "../support/dict.js";
import { localPath, resolveUri } from "../support/pointer.js";
import type { Place } from "./place.js";

/** The document, or a schema with an `$id`. A reference such as `#/a` starts at the nearest one. */
export interface Resource {
  place: Place;
  uri: string;
  anchors: Map<unknown, Place>;
}

/** Stands in for the address of the document, which is not known. */
const UNKNOWN_ADDRESS = "unknown://document/-/-/-/-/-/-/-/-";

export class Resources {
  readonly document: Resource;
  readonly #byUri = new Map<unknown, Resource>();

  constructor(root: Place, release: Release) {
    const self = release >= 3.2 ? resolveUri(root.at("$self").value, UNKNOWN_ADDRESS) : undefined;
    this.document = this.#add(root, self ?? UNKNOWN_ADDRESS);
  }

  /** Notes the names that a schema of 3.1 or 3.2 gives itself, and returns the resource that it is in. */
  enter(schema: Place, outer: Resource): Resource {
    const { $id, $anchor, $dynamicAnchor } = schema.value as Dict;
    const isResource = typeof $id === "string" && !$id.startsWith("#");
    const resource = isResource ? this.#add(schema, resolveUri($id, outer.uri) ?? outer.uri) : outer;
    // Older drafts of JSON Schema write an anchor as `$id: "#name"`.
    const oldAnchor = typeof $id === "string" && !isResource ? $id.slice(1) : undefined;
    for (const name of [$anchor, $dynamicAnchor, oldAnchor]) if (name !== undefined) resource.anchors.set(name, schema);
    return resource;
  }

  locate(uri: string, from: Resource): Place | "external" | "missing" {
    const [address = ""] = uri.split("#", 1);
    const fragment = uri.slice(address.length);
    const resource = address ? this.#byUri.get(resolveUri(address, from.uri)) : from;
    if (!resource) return "external";
    // Inside a schema with an `$id`, people also point from the top of the document.
    return find(resource, fragment) ?? (address ? undefined : find(this.document, fragment)) ?? "missing";
  }

  #add(place: Place, uri: string): Resource {
    const resource = { place, uri, anchors: new Map() };
    if (!this.#byUri.has(uri)) this.#byUri.set(uri, resource);
    return resource;
  }
}

function find({ place, anchors }: Resource, fragment: string): Place | undefined {
  const path = fragment.length > 1 ? localPath(fragment) : [];
  const found = path ? path.reduce((outer, key) => outer.at(key), place) : anchors.get(fragment.slice(1));
  return found?.value === undefined ? undefined : found;
}
