// Work that is put off, or done only once. Most requests need no promise, and each one costs a turn of the queue.

export type Eventually<T> = T | Promise<T>;

/**
 * Under Jest, the promises of Node's own functions are not instances of the global `Promise`. And where an app has put
 * Bluebird in its place, its instances lack the tag.
 */
export function isPromise<T>(value: Eventually<T>): value is Promise<T> {
  if (typeof (value as Partial<Promise<T>> | null | undefined)?.then !== "function") return false;
  return value instanceof Promise || (value as Partial<Promise<T>>)[Symbol.toStringTag] === "Promise";
}

/** Calls `next` at once, or when the promise resolves. `context` is passed on, so that a hot path needs no closure. */
export function andThen<T, U, C = undefined>(
  value: Eventually<T>,
  next: (value: T, context: C) => Eventually<U>,
  context?: C,
): Eventually<U> {
  return isPromise(value) ? resume(value, next, context as C) : next(value, context as C);
}

/** It is a function of its own, because a closure would make `andThen` allocate on every call. */
function resume<T, U, C>(promise: Promise<T>, next: (value: T, context: C) => Eventually<U>, context: C): Promise<U> {
  return promise.then((value) => next(value, context));
}

export function allOf<T>(values: Eventually<T>[]): Eventually<T[]> {
  return values.some(isPromise) ? Promise.all(values) : (values as T[]);
}

/** Makes any thenable of a user's, such as a query builder, a real promise. */
export function adopt<T>(value: T | PromiseLike<T>): Eventually<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === "function" ? Promise.resolve(value) : (value as T);
}

/** `try` and `catch`, for work that may be async. */
export function orElse<T>(work: () => Eventually<T>, recover: (error: unknown) => Eventually<T>): Eventually<T> {
  try {
    const result = work();
    return isPromise(result) ? result.catch(recover) : result;
  } catch (error) {
    return recover(error);
  }
}

/** Makes a value at its first use, when a recursive schema is complete. If that throws, the next use tries again. */
export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** Keeps the latest result. A route meets one `Content-Type` again and again, and no client can make this grow. */
export function latest<K, T>(make: (key: K) => T): (key: K) => T {
  let kept: { key: K; made: T } | undefined;
  return (key) => {
    if (!kept || kept.key !== key) kept = { key, made: make(key) };
    return kept.made;
  };
}
