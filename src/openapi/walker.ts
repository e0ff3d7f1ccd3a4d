import { Copier, isShortText } from "../support/copier.js";
import { type Dict, emptyFor, isExtension, isLibrarySchema, isObject, put } from "../support/dict.js";
import type { Path } from "../support/pointer.js";
import { type Kind, type Slot, type Structure, structureOf } from "./structure.js";
import type { Release } from "./version.js";

/** The direction in which data flows: `input` is what the API receives, and `output` is what the API sends. */
export type Side = "input" | "output";

export function opposite(side: Side): Side {
  return side === "input" ? "output" : "input";
}

/**
 * Returns the default direction for a kind of component. If a component has both an input and an output variant, the
 * variant for this direction keeps the unchanged name. An unused component is rendered for this direction.
 */
export function mainSide(kind: Kind): Side {
  return kind === "parameter" || kind === "requestBody" || kind === "pathItem" ? "input" : "output";
}

/** Copies part of a document, and calls `node` for each OpenAPI object in it. Subclasses override `node`. */
export class Walker extends Copier {
  readonly release: Release;
  side: Side;
  readonly #structure: Structure;

  constructor(release: Release, path?: Path, side: Side = "input") {
    super(path);
    this.side = side;
    this.release = release;
    this.#structure = structureOf(release);
  }

  node(kind: Kind, value: unknown): unknown {
    return isObject(value) ? this.fields(kind, value) : this.data(value);
  }

  fields(kind: Kind, source: Dict): Dict {
    const slots = this.#structure[kind];
    const patterned = slots.get("*");
    const keys = Object.keys(source);
    const result = patterned ? emptyFor(keys) : {};
    this.grow(1);
    for (const key of keys) {
      const value = source[key];
      if (value === undefined) continue;
      const slot = patterned && key !== "$ref" && !isExtension(key) ? patterned : slots.get(key);
      if (!slot && (typeof value === "boolean" || isShortText(value))) {
        put(result, key, value);
        continue;
      }
      this.enter(key, source);
      put(result, key, slot ? this.slot(slot, value) : this.data(value));
      this.leave();
    }
    return result;
  }

  /** Copies the value of a field, which is one OpenAPI object, an array of objects or a map of objects. */
  slot(slot: Slot, value: unknown): unknown {
    const { kind, shape, reverses } = slot;
    if (reverses) this.side = opposite(this.side);
    let result: unknown;
    // `items` normally holds one schema, but older drafts of JSON Schema use an array there to describe a tuple.
    if (Array.isArray(value) && (shape === "list" || this.path.at(-1) === "items")) {
      this.grow(value.length + 1);
      const list = new Array<unknown>(value.length);
      for (let index = 0; index < value.length; index++) {
        this.enter(index, value);
        list[index] = this.node(kind, value[index]);
        this.leave();
      }
      result = list;
    } else if (shape === "map" && isObject(value) && !isLibrarySchema(value)) {
      const keys = Object.keys(value);
      this.grow(1 + (keys.length >> 2));
      const map = emptyFor(keys);
      for (const key of keys) {
        if (value[key] === undefined) continue;
        this.enter(key, value);
        put(map, key, this.node(kind, value[key]));
        this.leave();
      }
      result = map;
    } else result = shape === "one" ? this.node(kind, value) : this.wrongShape(slot, value);
    if (reverses) this.side = opposite(this.side);
    return result;
  }

  /** Handles a field that should contain an array or a map, but contains something else. By default it is copied. */
  protected wrongShape(_slot: Slot, value: unknown): unknown {
    return this.data(value);
  }
}
