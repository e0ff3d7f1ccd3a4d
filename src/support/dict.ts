export type Dict = Record<string, unknown>;

export function isObject(value: unknown): value is Dict {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * Whether the value is a plain object and not a class instance. Objects from another realm (`vm` context) count too.
 */
export function isDict(value: unknown): value is Dict {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/**
 * Returns the name of a value's built-in class, such as `Date` or `Map`. Unlike `instanceof`, this works for values
 * from another realm, which is common under Jest.
 */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isDate(value: unknown): value is Date {
  return classOf(value) === "Date";
}

/**
 * Whether the value is an error. `classOf` finds errors from another realm. `instanceof` finds those that have their
 * own `Symbol.toStringTag`, such as `DOMException`.
 */
export function isError(value: unknown): value is Error {
  return value instanceof Error || classOf(value) === "Error";
}

/**
 * Whether the value is a Standard Schema, such as a Zod schema. The test uses `in`, because reading the `~standard`
 * property would make Zod modify the schema.
 */
export function isLibrarySchema(value: unknown): value is object {
  return typeof value === "object" && value !== null && "~standard" in value;
}

/**
 * Sets a property whose key comes from a user. The key `__proto__` is stored as data and does not set the prototype.
 */
export function put(target: Dict, key: string, value: unknown): void {
  if (key !== "__proto__") target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Reads a property whose key comes from a user. Inherited properties, such as `constructor`, are ignored. */
export function own<T>(source: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(source, key) ? source[key] : undefined;
}

/** Like `Object.assign`, but safe for the key `__proto__`. */
export function assign(target: Dict, update: object): Dict {
  for (const [key, value] of Object.entries(update)) put(target, key, value);
  return target;
}

/** Copies the properties of `source` into `target`, except those whose value is `undefined`. */
export function fill(target: Dict, source: Dict): Dict {
  for (const key of Object.keys(source)) if (source[key] !== undefined) put(target, key, source[key]);
  return target;
}

/**
 * A faster `{ ...base, ...fields }` for code that runs often. On Node 20, V8 creates a new hidden class every time a
 * key is added to an object that was made by spreading.
 */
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
 * Returns an empty object that can store the given keys with little memory.
 *
 * For a numeric key such as "404", V8 allocates an array of about 600 slots, and such arrays would be most of the
 * garbage from building a document. Adding and deleting a huge index first makes V8 use a small hash table instead.
 */
export function emptyFor<T = unknown>(keys: readonly string[]): Record<string, T> {
  // `Object.keys` lists integer keys first, so it is enough to test whether the first key starts with 1 to 9.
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

/** Deep-merges two values without modifying them. A part that only one of them has is shared with the result. */
export function merge(original: unknown, update: unknown): unknown {
  if (!isDict(original) || !isDict(update)) return update === undefined ? original : update;
  const result = { ...original };
  for (const key of Object.keys(update)) put(result, key, merge(own(original, key), update[key]));
  return result;
}

export function isExtension(key: string): boolean {
  return key.startsWith("x-");
}

/** Adds a value to the array stored under `key`, and creates the array if there is none. */
export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
