// Finds the references in a part of a document. A `$ref` key in an example, or in any other plain data, is none.
import { isMappedName } from "../../openapi/sections.js";
import type { Kind } from "../../openapi/structure.js";
import { Walker } from "../../openapi/walker.js";
import { type Dict, isObject } from "../../support/dict.js";

export interface Reference {
  /** What it must lead to. */
  kind: Kind;
  uri: string;
  /** The field that holds it. A 3.2 security requirement has it as its key. */
  field: "$ref" | "operationRef" | "mapping" | "security";
  /** The way to that field, from the start of the search. */
  path: string[];
}

export class ReferenceFinder extends Walker {
  /** The objects of every search so far, with their kinds. None is searched twice. */
  readonly seen = new Map<Dict, Kind>();
  /** The components that are called by name, in a discriminator or a security requirement. */
  readonly names = new Set<string>();
  #found: Reference[] = [];

  search(kind: Kind, value: unknown): Reference[] {
    this.#found = [];
    this.node(kind, value);
    return this.#found;
  }

  override node(kind: Kind, value: unknown): unknown {
    if (kind === "mappingTarget" && typeof value === "string") {
      if (isMappedName(value)) this.names.add(value);
      this.#add("schema", value, "mapping", []);
    }
    if (!isObject(value) || this.seen.has(value)) return null;
    this.seen.set(value, kind);
    if (kind !== "document") this.#add(kind, value.$ref, "$ref", ["$ref"]);
    if (kind === "link") this.#add("operation", value.operationRef, "operationRef", ["operationRef"]);
    if ((kind === "operation" || kind === "document") && Array.isArray(value.security)) this.#security(value.security);
    this.fields(kind, value);
    return null;
  }

  #security(requirements: unknown[]): void {
    for (const [index, requirement] of requirements.entries()) {
      for (const name of isObject(requirement) ? Object.keys(requirement) : []) {
        if (this.release < 3.2 || isMappedName(name)) this.names.add(name);
        else this.#add("securityScheme", name, "security", ["security", String(index), name]);
      }
    }
  }

  #add(kind: Kind, uri: unknown, field: Reference["field"], below: string[]): void {
    if (typeof uri === "string") this.#found.push({ kind, uri, field, path: [...this.path.map(String), ...below] });
  }
}
