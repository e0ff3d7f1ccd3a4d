// Most requests need no promise, and each one that is made costs a turn of the event loop's queue.

export type Eventually<T> = T | Promise<T>;

export function andThen<T, U>(value: Eventually<T>, next: (value: T) => Eventually<U>): Eventually<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

export function allOf<T>(values: Eventually<T>[]): Eventually<T[]> {
  return values.some((value) => value instanceof Promise) ? Promise.all(values) : (values as T[]);
}

/** Makes any thenable of a user's, such as a query builder, a real promise. */
export function adopt<T>(value: T | PromiseLike<T>): Eventually<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === "function" ? Promise.resolve(value) : (value as T);
}

/** `try` and `catch`, for work that may be async. */
export function orElse<T>(work: () => Eventually<T>, recover: (error: unknown) => Eventually<T>): Eventually<T> {
  try {
    const result = work();
    return result instanceof Promise ? result.catch(recover) : result;
  } catch (error) {
    return recover(error);
  }
}
