import { isObject } from "../support/dict.js";
import { toPointer, valueAt } from "../support/pointer.js";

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
    return new Place(valueAt(this.value, [key]), key, this);
  }

  /** The items of a list. Any other value has none. */
  items(): Place[] {
    return Array.isArray(this.value) ? this.value.map((item, index) => new Place(item, String(index), this)) : [];
  }

  /** The fields of an object. Any other value has none. */
  entries(): Place[] {
    const { value } = this;
    return isObject(value) ? Object.keys(value).map((key) => new Place(value[key], key, this)) : [];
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
