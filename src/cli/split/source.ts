// One file of a document, and the URIs that its `$self`, `$id`s and anchors give to its parts.
import { pathToFileURL } from "node:url";
import { type Dict, isObject } from "../../support/dict.js";
import { resolveUri, toPointer, valueAt } from "../../support/pointer.js";

export interface Place {
  source: Source;
  path: string[];
}

/** A whole file, or a schema with an `$id`. References inside it are relative to its URI. */
export interface Resource extends Place {
  uri: string;
}

/** The keys that hold plain data, unless their parent is one of the maps whose keys are the user's. */
const DATA = new Set(["example", "examples", "default", "const", "enum"]);
const MAPS = new Set(["properties", "$defs", "definitions", "schemas", "responses"]);

export class Source {
  /** Absolute. */
  readonly file: string;
  /** As messages name it. */
  readonly name: string;
  readonly value: unknown;
  /** By pointer. */
  readonly resources = new Map<string, Resource>();
  readonly #anchors = new Map<string, string[]>();

  constructor(file: string, name: string, value: unknown, release: number) {
    this.file = file;
    this.name = name;
    this.value = value;
    const location = pathToFileURL(file).href;
    const self = release >= 3.2 ? resolveUri(valueAt(value, ["$self"]), location) : undefined;
    const whole = { source: this, path: [], uri: self ?? location };
    this.resources.set("", whole);
    if (release >= 3.1) this.#index(value, [], whole);
  }

  /** The innermost resource around a place. */
  resourceAt(path: string[]): Resource {
    for (let length = this.resources.size > 1 ? path.length : 0; length > 0; length--) {
      const resource = this.resources.get(toPointer(path.slice(0, length)));
      if (resource) return resource;
    }
    return this.resources.get("") as Resource;
  }

  anchor(resourcePath: string[], name: string): string[] | undefined {
    return this.#anchors.get(toPointer([...resourcePath, name]));
  }

  // A file need not be a whole document, so nothing tells which of its objects are schemas.
  #index(value: unknown, path: string[], outer: Resource): void {
    if (typeof value !== "object" || value === null) return;
    const { $id, $anchor, $dynamicAnchor } = isObject(value) ? value : ({} as Dict);
    const uri = String($id).startsWith("#") ? undefined : resolveUri($id, outer.uri);
    const resource = uri ? { source: this, path, uri } : outer;
    if (uri) this.resources.set(toPointer(path), resource);
    for (const name of [$anchor, $dynamicAnchor])
      if (typeof name === "string") this.#anchors.set(toPointer([...resource.path, name]), path);
    for (const [key, inner] of Object.entries(value)) {
      const isData = DATA.has(key) && !MAPS.has(path.at(-1) ?? "");
      if (typeof inner === "object" && !isData) this.#index(inner, [...path, key], resource);
    }
  }
}
