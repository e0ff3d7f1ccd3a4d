// Mends two slips that swagger-jsdoc lets pass, and that would make the document invalid.
import { parseRef, sectionPath } from "../openapi/sections.js";
import type { Kind, Slot } from "../openapi/structure.js";
import type { Release } from "../openapi/version.js";
import { Walker } from "../openapi/walker.js";
import { isDict } from "../support/dict.js";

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

/** Takes a part of a document, from its top level down. */
export function tidy(part: unknown, release: Release): unknown {
  return new Tidier(release).node("document", part);
}
