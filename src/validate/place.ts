import { type Dict, isObject, own } from "../support/dict.js";
import { toPointer } from "../support/pointer.js";

/** From this many keys, listing them takes longer than all else that a check does with an object. */
const MANY_KEYS = 10_000;

/** A value of the document, and the way to it. A step to a field that is absent gives a place with no value. */
export class Place {
  readonly value: unknown;
  readonly key: string;
  readonly parent: Place | undefined;
  /** One map for the whole document. */
  readonly #longKeyLists: Map<unknown, string[]>;
  #pointer: string | undefined;

  constructor(value: unknown, key = "", parent?: Place) {
    this.value = value;
    this.key = key;
    this.parent = parent;
    this.#longKeyLists = parent ? parent.#longKeyLists : new Map();
  }

  at(key: string): Place {
    const { value } = this;
    return new Place(typeof value === "object" && value !== null ? own(value as Dict, key) : undefined, key, this);
  }

  /** The items of a list. Any other value has none. */
  items(): Place[] {
    return Array.isArray(this.value) ? this.value.map((item, index) => new Place(item, String(index), this)) : [];
  }

  /** The fields of an object. Any other value has none. */
  entries(): Place[] {
    return this.keys().map((key) => new Place((this.value as Dict)[key], key, this));
  }

  keys(): readonly string[] {
    if (!isObject(this.value)) return [];
    const keys = this.#longKeyLists.get(this.value) ?? Object.keys(this.value);
    if (keys.length >= MANY_KEYS) this.#longKeyLists.set(this.value, keys);
    return keys;
  }

  /** This place, and those around it, from the inside out. */
  *outwards(): Generator<Place> {
    for (let place: Place | undefined = this; place; place = place.parent) yield place;
  }

  get pointer(): string {
    this.#pointer ??= this.parent ? this.parent.pointer + toPointer([this.key]) : "";
    return this.#pointer;
  }
}
