import { Copier } from "../support/copier.js";
import { type Dict, isExtension, isObject, put } from "../support/dict.js";
import type { Path } from "../support/pointer.js";
import { type Kind, type Slot, type Structure, structureOf } from "./structure.js";
import type { Release } from "./version.js";

/** Which way data travels: `input` is what the API receives, `output` what it sends. */
export type Side = "input" | "output";

export function opposite(side: Side): Side {
  return side === "input" ? "output" : "input";
}

/** Copies a part of a document, calling `node` for each OpenAPI object in it. Subclasses override `node`. */
export class Walker extends Copier {
  readonly release: Release;
  side: Side = "input";
  readonly #structure: Structure;

  constructor(release: Release, path?: Path) {
    super(path);
    this.release = release;
    this.#structure = structureOf(release);
  }

  node(kind: Kind, value: unknown): unknown {
    return isObject(value) ? this.fields(kind, value) : this.data(value);
  }

  fields(kind: Kind, source: Dict): Dict {
    const slots = this.#structure[kind];
    const patterned = slots.get("*");
    const result: Dict = {};
    this.grow(1);
    for (const key of Object.keys(source)) {
      const value = source[key];
      if (value === undefined) continue;
      const slot = patterned && key !== "$ref" && !isExtension(key) ? patterned : slots.get(key);
      this.enter(key, source);
      put(result, key, slot ? this.slot(slot, value) : this.data(value));
      this.leave();
    }
    return result;
  }

  slot(slot: Slot, value: unknown): unknown {
    if (slot.reverses) this.side = opposite(this.side);
    const result = this.#contents(slot, value);
    if (slot.reverses) this.side = opposite(this.side);
    return result;
  }

  #contents({ kind, shape }: Slot, value: unknown): unknown {
    // Older drafts of JSON Schema write a tuple as a list in `items`.
    const isList = Array.isArray(value) && (shape === "list" || this.path.at(-1) === "items");
    if (isList) return this.list(value, (item) => this.node(kind, item));
    if (shape === "one") return this.node(kind, value);
    if (shape === "map" && isObject(value)) return this.record(value, (item) => this.node(kind, item));
    return this.data(value);
  }
}
