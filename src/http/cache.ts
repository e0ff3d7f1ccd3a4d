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
