// Tracers put each function of an app inside one of their own, and some leave no way back to the original. Such a
// wrapper can only be known by its source, by the parts of it that a minifier keeps.

/** `fn.apply(this, values)` or `fn.call(this, ...values)`, as code that stands in for any function has to write. */
export function isWrapper(fn: unknown): boolean {
  return typeof fn === "function" && /\.(?:apply|call)\(\s*this\b/.test(String(fn));
}

/** Also `(...values) => fn(...values)` and `(c, next) => fn(c, next)`, which a plain handler may be as well. */
export function mayBeWrapper(fn: unknown): boolean {
  if (typeof fn !== "function") return false;
  const [, parameters, body = ""] = /^[^(]*(\([^()]+\))(.*)/s.exec(String(fn)) ?? [];
  return isWrapper(fn) || (parameters !== undefined && body.includes(parameters));
}
