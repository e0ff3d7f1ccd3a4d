import { type ComponentKind, hasSection, sectionPath } from "../openapi/sections.js";
import { type Dict, isDict, merge, own, put } from "../support/dict.js";
import { valueAt } from "../support/pointer.js";
import { BASE, type Definition } from "./converter.js";
import type { Registry } from "./renderer.js";
import { perKind, type Store } from "./store.js";

interface Gathered {
  /** The document without its components. */
  source: Dict;
  registry: Registry;
  /** The components that are published even if nothing refers to them. */
  eager: Record<ComponentKind, Definition[]>;
}

export function setSection(document: Dict, kind: ComponentKind, release: number, section: Dict): void {
  const [outer, inner] = sectionPath(kind, release) as [string, string?];
  document[outer] = inner ? { ...(document[outer] as Dict | undefined), [inner]: section } : section;
}

/** Joins the calls and the top-level options, and takes the components out: they are rendered one by one. */
export function gather(store: Store, withLazy: boolean): Gathered {
  const calls: Dict = { ...store.head };
  for (const key of ["paths", "webhooks"] as const) {
    if (store[key].size > 0) {
      const items = { ...(calls[key] as Dict | undefined) };
      for (const [name, item] of store[key]) put(items, name, item);
      calls[key] = items;
    }
  }
  const source = merge(calls, store.options) as Dict;
  if (store.tags.length > 0) source.tags = joinTags([source.tags ?? [], store.tags].flat() as Dict[]);

  const eager = perKind((): Definition[] => []);
  const registry: Registry = perKind((kind) => {
    const given = hasSection(kind, store.release) && valueAt(source, sectionPath(kind, store.release));
    const presets = isDict(given) ? given : {};
    if (isDict(given)) setSection(source, kind, store.release, {});
    const definitions = new Map<string, Definition>();
    for (const name of new Set([...Object.keys(presets), ...store.components[kind].keys()])) {
      const entry = store.components[kind].get(name);
      const preset = own(presets, name);
      const value = merge(entry?.value, store.converter?.reads(preset) ? { [BASE]: preset } : preset);
      const definition: Definition = { kind, name, origin: "registered", value };
      definitions.set(name, definition);
      if (withLazy || preset !== undefined || !entry?.lazy) eager[kind].push(definition);
    }
    return definitions;
  });
  return { source, registry, eager };
}

/** A tag's name is unique, so a second mention adds its fields to the first. */
function joinTags(tags: Dict[]): Dict[] {
  const byName = new Map<unknown, Dict>();
  for (const tag of tags) byName.set(tag.name, { ...tag, ...byName.get(tag.name) });
  return [...byName.values()];
}
