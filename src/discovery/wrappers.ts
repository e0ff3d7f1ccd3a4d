// Tracing libraries wrap each handler of an app, and some keep no reference to the original. Such a wrapper can be
// recognized only by its source code. The patterns here match only syntax that survives minification.

/** Tests whether a function contains `fn.apply(this, ...)` or `fn.call(this, ...)`, as generic wrappers do. */
export function isWrapper(fn: unknown): boolean {
  return typeof fn === "function" && /\.(?:apply|call)\(\s*this\b/.test(String(fn));
}

/**
 * A looser test than `isWrapper`. It also accepts a function that passes its own parameters on, such as
 * `(c, next) => fn(c, next)`, although an ordinary handler can look like that too.
 */
export function mayBeWrapper(fn: unknown): boolean {
  if (typeof fn !== "function") return false;
  const [, parameters, body = ""] = /^[^(]*(\([^()]+\))(.*)/s.exec(String(fn)) ?? [];
  return isWrapper(fn) || (parameters !== undefined && body.includes(parameters));
}
