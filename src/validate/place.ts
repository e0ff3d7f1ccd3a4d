import { type Dict, isObject, own } from "../support/dict.js";
import { toPointer } from "../support/pointer.js";

/** A value of the document, and the way to it. A step to a field that is absent gives a place with no value. */
export class Place {
  readonly value: unknown;
  readonly key: string;
  readonly parent: Place | undefined;
  #pointer: string | undefined;

  constructor(value: unknown, key = "", parent?: Place) {
    this.value = value;
    this.key = key;
    this.parent = parent;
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
    return isObject(this.value) ? Object.keys(this.value) : [];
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

/** Is told of a fault in a value. */
export type Report = (place: Place, message: string) => void;
