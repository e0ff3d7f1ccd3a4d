import { Copier, isShortText } from "../support/copier.js";
import { type Dict, emptyFor, isExtension, isObject, put } from "../support/dict.js";
import type { Path } from "../support/pointer.js";
import { type Kind, type Slot, type Structure, structureOf } from "./structure.js";
import type { Release } from "./version.js";

/** Which way data travels: `input` is what the API receives, `output` what it sends. */
export type Side = "input" | "output";

export function opposite(side: Side): Side {
  return side === "input" ? "output" : "input";
}

/** The side that keeps a component's plain name, and that an unused component shows. */
export function mainSide(kind: Kind): Side {
  return kind === "parameter" || kind === "requestBody" || kind === "pathItem" ? "input" : "output";
}

/** Copies a part of a document, calling `node` for each OpenAPI object in it. Subclasses override `node`. */
export class Walker extends Copier<Kind> {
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

  protected override member(value: unknown, kind: Kind | undefined): unknown {
    return kind ? this.node(kind, value) : this.data(value);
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

  slot({ kind, shape, reverses }: Slot, value: unknown): unknown {
    if (shape === "one" && !reverses && !Array.isArray(value)) return this.node(kind, value);
    if (reverses) this.side = opposite(this.side);
    let result: unknown;
    // Older drafts of JSON Schema write a tuple as a list in `items`.
    if (Array.isArray(value) && (shape === "list" || this.path.at(-1) === "items")) {
      result = this.list(value, kind);
    } else if (shape === "one") result = this.node(kind, value);
    else if (shape === "map" && isObject(value)) result = this.record(value, kind);
    else result = this.data(value);
    if (reverses) this.side = opposite(this.side);
    return result;
  }
}
