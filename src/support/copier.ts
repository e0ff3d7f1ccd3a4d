import { type Dict, emptyFor, isDict, isLibrarySchema, merge, put } from "./dict.js";
import { type APISpecError, failAt } from "./errors.js";
import { formatCount, MAX_DEPTH, MAX_SIZE } from "./limits.js";
import type { Path } from "./pointer.js";

const LONG_TEXT = 64;

/** Whether the value is a string so short that it is not counted toward the size limit. */
export function isShortText(value: unknown): boolean {
  return typeof value === "string" && value.length <= LONG_TEXT;
}

/**
 * Deep-copies a value into plain JSON values, and enforces the limits on depth and size. It tracks the current path, so
 * that an error can say where the problem is.
 */
export class Copier {
  readonly path: (string | number)[];
  maxSize = MAX_SIZE;
  readonly #ancestors: unknown[] = [];
  #size = 0;

  constructor(path: Path = []) {
    this.path = [...path];
  }

  get parent(): unknown {
    return this.#ancestors.at(-1);
  }

  fail(problem: string, Type?: typeof APISpecError): never {
    failAt(this.path, problem, Type);
  }

  /** Moves the current path down to `parent[key]`. Call `leave` after copying that value. */
  enter(key: string | number, parent: unknown): void {
    this.#ancestors.push(parent);
    if (this.path.push(key) > MAX_DEPTH) {
      this.#failOverLimit(`it is nested more than ${MAX_DEPTH} levels deep. Name an inner part and refer to it.`);
    }
  }

  leave(): void {
    this.#ancestors.pop();
    this.path.pop();
  }

  /** Adds to the total size of the copy, and throws if the total exceeds `maxSize`. */
  grow(size: number): void {
    this.#size += size;
    if (this.#size <= this.maxSize) return;
    this.#failOverLimit(
      `it expands past the limit of ${formatCount(this.maxSize)} objects and list items. ` +
        "Name the parts that repeat and refer to them, so that each is written once.",
    );
  }

  /**
   * Throws the error for an exceeded limit, or a more precise error if a circular reference is the cause. A cycle
   * always exceeds a limit in the end, so there is no need to look for cycles earlier.
   */
  #failOverLimit(problem: string): never {
    const ancestors = this.#ancestors;
    const repeat = ancestors.findIndex((value, index) => value !== undefined && ancestors.indexOf(value) < index);
    if (repeat < 0) this.fail(problem);
    this.path.length -= ancestors.length - repeat;
    this.fail("this object contains itself (a cycle). Register it as a component and refer to it by name.");
  }

  data(value: unknown): unknown {
    if (typeof value === "string") {
      // Count long strings toward the limit: YAML aliases can repeat a string until the output exhausts memory.
      if (value.length > LONG_TEXT) this.grow(Math.floor(value.length / LONG_TEXT));
      return value;
    }
    if (typeof value === "boolean" || value === null || Number.isFinite(value)) return value;
    if (Array.isArray(value)) {
      if (!value.every(isShortText)) return this.list(value);
      this.grow(value.length + 1);
      return [...value];
    }
    return isDict(value) && !isLibrarySchema(value) ? this.record(value) : this.other(value);
  }

  list(source: readonly unknown[]): unknown[] {
    this.grow(source.length + 1);
    const result = new Array<unknown>(source.length);
    for (let index = 0; index < source.length; index++) {
      this.enter(index, source);
      result[index] = this.data(source[index]);
      this.leave();
    }
    return result;
  }

  record(source: Dict): Dict {
    const keys = Object.keys(source);
    this.grow(1 + (keys.length >> 2));
    const result = emptyFor(keys);
    for (const key of keys) {
      const value = source[key];
      if (value === undefined) continue;
      this.enter(key, source);
      put(result, key, this.data(value));
      this.leave();
    }
    return result;
  }

  /** Converts a value that is not plain JSON, such as a `Date` or a `bigint`. Throws if it has no JSON form. */
  protected other(value: unknown): unknown {
    if (value === undefined) return null;
    if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) return Number(value);
    if (isLibrarySchema(value)) this.fail("a schema cannot stand here, where OpenAPI holds plain data. Give a value.");
    const type = Object.prototype.toString.call(value).slice(8, -1);
    const { toJSON } = value as Dict;
    const json: unknown = typeof value === "object" && typeof toJSON === "function" ? toJSON.call(value) : value;
    if (!Object.is(json, value)) return this.data(json);
    if (type === "Object") return this.record(value as Dict);
    const shown = type === "Number" || type === "BigInt" ? String(value) : `a ${type}`;
    return this.fail(`${shown} cannot be written as JSON. Give a string, a finite number, a list or a plain object.`);
  }
}

export function toJson(value: unknown, path?: Path): unknown {
  return new Copier(path).data(value);
}

class Cloner extends Copier {
  protected override other(value: unknown): unknown {
    return value;
  }
}

/**
 * Deep-copies plain objects and arrays. Other values, such as Zod schemas, are kept as they are for plugins to read.
 */
export function clone<T>(value: T, path?: Path): T {
  return new Cloner(path).data(value) as T;
}

/**
 * Deep-merges `update` over `original`, and returns a new object. An array in `update` replaces the array in
 * `original`. Neither argument is modified.
 *
 * @example
 * deepUpdate({ info: { title: "A" } }, { info: { version: "1" } }); // { info: { title: "A", version: "1" } }
 */
export function deepUpdate<A extends object, B extends object>(original: A, update: B): A & B {
  return merge(clone(original, ["original"]), clone(update, ["update"])) as A & B;
}
