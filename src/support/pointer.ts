import { own } from "./dict.js";

export type Path = readonly (string | number)[];

export function toPointer(path: Path): string {
  return path.map((key) => `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

/** `/paths/~1pets` gives `["paths", "/pets"]`. */
function fromPointer(pointer: string): string[] {
  const keys = pointer.split("/").slice(1);
  return keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** `#/a/b%20c` gives `["a", "b c"]`. A `$ref` that leaves its own document gives nothing. */
export function localPath(ref: string): string[] | undefined {
  if (!ref.startsWith("#/")) return undefined;
  try {
    return fromPointer(decodeURIComponent(ref.slice(1)));
  } catch {
    // People write a bare `%` in names.
    return fromPointer(ref.slice(1));
  }
}

/** The absolute form of a URI, without its fragment. */
export function resolveUri(uri: unknown, base: string): string | undefined {
  return typeof uri === "string" && URL.canParse(uri, base) ? new URL(uri, base).href.split("#")[0] : undefined;
}

/** `api.yaml#/a` gives `#/a` if the document's own address, `self`, is `api.yaml`. Any other `$ref` stays as it is. */
export function withinDocument(ref: string, self: unknown): string {
  const [address = "", fragment] = ref.split("#");
  if (!address || typeof self !== "string") return ref;
  try {
    // `self` may be relative, to an address that is not known.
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

/** A path as people read it: `paths["/pets"].get.parameters[0]`. */
export function describePath(path: Path): string {
  const shown = path.slice(0, SHOWN_KEYS).map((key, index) => {
    if (typeof key === "number" || !/^[\w$-]+$/.test(key)) return `[${JSON.stringify(key)}]`;
    return index === 0 ? key : `.${key}`;
  });
  return `${shown.join("") || "The document"}${path.length > SHOWN_KEYS ? "…" : ""}`;
}
