export type Dict = Record<string, unknown>;

export function isObject(value: unknown): value is Dict {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Is this an object literal, from any realm, and not an instance of a class? */
export function isDict(value: unknown): value is Dict {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** `Date`, `Map`, `Uint8Array`. Unlike `instanceof`, it also knows those of another realm, as Jest makes them. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isDate(value: unknown): value is Date {
  return classOf(value) === "Date";
}

/** A `DOMException`, or an error with a tag of its own, is known by its prototype alone. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || classOf(value) === "Error";
}

/** Is this a schema of a validation library? Reading `~standard` would make Zod write to the schema, so only ask. */
export function isLibrarySchema(value: unknown): value is object {
  return typeof value === "object" && value !== null && "~standard" in value;
}

/** Assigns a key that a user chose: `__proto__` is data too. */
export function put(target: Dict, key: string, value: unknown): void {
  if (key !== "__proto__") target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Reads a key that a user chose: `constructor` is not inherited. */
export function own<T>(source: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(source, key) ? source[key] : undefined;
}

/** Puts the fields of `update` into `target`, in place. */
export function assign(target: Dict, update: object): Dict {
  for (const [key, value] of Object.entries(update)) put(target, key, value);
  return target;
}

/** Like `assign`, for the fields that have a value. */
export function fill(target: Dict, source: Dict): Dict {
  for (const key of Object.keys(source)) if (source[key] !== undefined) put(target, key, source[key]);
  return target;
}

/** `{ ...base, ...fields }` for the hot paths. On Node 20, each spread that then gains a key makes a new hidden class. */
export function extend(base: Dict, fields?: Dict): Dict {
  const result: Dict = {};
  for (const key in base) put(result, key, base[key]);
  for (const key in fields) put(result, key, fields[key]);
  return result;
}

export function pick(source: Dict, keep: (key: string) => boolean): Dict {
  return Object.fromEntries(Object.entries(source).filter(([key]) => keep(key)));
}

/**
 * An empty object to take these keys. V8 answers a key such as "404" with an array of 600 slots, which made most of a
 * build's garbage. An object that has once held a huge index keeps such keys in a small table.
 */
export function emptyFor<T = unknown>(keys: readonly string[]): Record<string, T> {
  // Keys that are numbers always come first.
  const code = keys.length > 0 ? (keys[0] as string).charCodeAt(0) : 0;
  if (code < 49 || code > 57) return {};
  const result: Dict = { 1073741824: 0 };
  delete result[1073741824];
  return result as Record<string, T>;
}

export function mapValues<T, U>(source: Record<string, T>, map: (value: T, key: string) => U): Record<string, U> {
  const keys = Object.keys(source);
  const result = emptyFor<U>(keys);
  for (const key of keys) put(result, key, map(source[key] as T, key));
  return result;
}

/** Merges deeply and changes neither argument. The result shares the parts that only one of them has. */
export function merge(original: unknown, update: unknown): unknown {
  if (!isDict(original) || !isDict(update)) return update === undefined ? original : update;
  const result = { ...original };
  for (const key of Object.keys(update)) put(result, key, merge(own(original, key), update[key]));
  return result;
}

export function isExtension(key: string): boolean {
  return key.startsWith("x-");
}

/** Adds a value to the list under a key. */
export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
