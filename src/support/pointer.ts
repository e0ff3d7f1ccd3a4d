import { own } from "./dict.js";

export type Path = readonly (string | number)[];

export function toPointer(path: Path): string {
  return path.map((key) => `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

/** Splits a JSON Pointer into its keys: `/paths/~1pets` gives `["paths", "/pets"]`. */
function fromPointer(pointer: string): string[] {
  const keys = pointer.split("/").slice(1);
  return keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** Splits a local `$ref` into its keys: `#/a/b%20c` gives `["a", "b c"]`. Returns `undefined` for any other `$ref`. */
export function localPath(ref: string): string[] | undefined {
  if (!ref.startsWith("#/")) return undefined;
  try {
    return fromPointer(decodeURIComponent(ref.slice(1)));
  } catch {
    // Decoding fails when a name contains an unescaped `%`. That is common, so read the pointer literally.
    return fromPointer(ref.slice(1));
  }
}

/** Resolves a URI against `base` and removes its fragment. Returns `undefined` if the URI is invalid. */
export function resolveUri(uri: unknown, base: string): string | undefined {
  return typeof uri === "string" && URL.canParse(uri, base) ? new URL(uri, base).href.split("#")[0] : undefined;
}

/**
 * Makes a `$ref` local if it names the document that it is in. `self` is the document's own URI. When `self` is
 * `api.yaml`, `api.yaml#/a` gives `#/a`. Any other `$ref` is returned unchanged.
 */
export function withinDocument(ref: string, self: unknown): string {
  const [address = "", fragment] = ref.split("#");
  if (!address || typeof self !== "string") return ref;
  try {
    // `self` may be a relative URI, so resolve it against a placeholder base.
    const base = new URL(self, "unknown://host/folder/");
    return new URL(address, base).href === base.href ? `#${fragment ?? ""}` : ref;
  } catch {
    return ref;
  }
}

export function valueAt(root: unknown, path: Path): unknown {
  let value = root;
  for (const key of path) {
    if (typeof value !== "object" || value === null) return undefined;
    value = own(value as Record<string, unknown>, String(key));
  }
  return value;
}

const SHOWN_KEYS = 14;

/** Formats a path for an error message, such as `paths["/pets"].get.parameters[0]`. A long path is truncated. */
export function describePath(path: Path): string {
  const shown = path.slice(0, SHOWN_KEYS).map((key, index) => {
    if (typeof key === "number" || !/^[\w$-]+$/.test(key)) return `[${JSON.stringify(key)}]`;
    return index === 0 ? key : `.${key}`;
  });
  return `${shown.join("") || "The document"}${path.length > SHOWN_KEYS ? "…" : ""}`;
}
