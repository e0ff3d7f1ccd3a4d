// Helpers for values that may be promises, and for caching results. Most requests can be handled synchronously, so
// these helpers avoid promises where they can: every `await` costs a microtask.

export type MaybePromise<T> = T | Promise<T>;

/**
 * Whether the value is a promise. Both tests are needed: under Jest, Node's own promises are not instances of the
 * global `Promise`, and when an app replaces `Promise` with Bluebird, its instances have no `Symbol.toStringTag`.
 */
export function isPromise<T>(value: MaybePromise<T>): value is Promise<T> {
  if (typeof (value as Partial<Promise<T>> | null | undefined)?.then !== "function") return false;
  return value instanceof Promise || (value as Partial<Promise<T>>)[Symbol.toStringTag] === "Promise";
}

/**
 * Calls `next` with the value: immediately for a plain value, or once a promise resolves. `context` is passed to `next`
 * as well, so that performance-critical callers do not have to allocate a closure.
 */
export function andThen<T, U, C = undefined>(
  value: MaybePromise<T>,
  next: (value: T, context: C) => MaybePromise<U>,
  context?: C,
): MaybePromise<U> {
  return isPromise(value) ? resume(value, next, context as C) : next(value, context as C);
}

/**
 * The async half of `andThen`. It is separate because this closure would otherwise make `andThen` allocate on every
 * call.
 */
function resume<T, U, C>(promise: Promise<T>, next: (value: T, context: C) => MaybePromise<U>, context: C): Promise<U> {
  return promise.then((value) => next(value, context));
}

/** Like `Promise.all`, but returns the array itself if it contains no promise. */
export function allOf<T>(values: MaybePromise<T>[]): MaybePromise<T[]> {
  return values.some(isPromise) ? Promise.all(values) : (values as T[]);
}

/** Converts a thenable, such as an ORM's query builder, to a real promise. Any other value is returned unchanged. */
export function adopt<T>(value: T | PromiseLike<T>): MaybePromise<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === "function" ? Promise.resolve(value) : (value as T);
}

/** Runs `work`, and calls `recover` if it throws or returns a promise that rejects. */
export function orElse<T>(work: () => MaybePromise<T>, recover: (error: unknown) => MaybePromise<T>): MaybePromise<T> {
  try {
    const result = work();
    return isPromise(result) ? result.catch(recover) : result;
  } catch (error) {
    return recover(error);
  }
}

/**
 * Returns a function that computes a value on its first call and then caches it. If `make` throws, the next call tries
 * again. The delay also gives a recursive schema time to be fully defined.
 */
export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/**
 * Caches the result for the most recent key only. That is enough for a value that usually repeats, such as a request's
 * `Content-Type`, and clients cannot make the cache grow.
 */
export function latest<K, T>(make: (key: K) => T): (key: K) => T {
  let kept: { key: K; made: T } | undefined;
  return (key) => {
    if (!kept || kept.key !== key) kept = { key, made: make(key) };
    return kept.made;
  };
}
