// What a render starts from.

import { type ComponentKind, hasSection, perKind, sectionPath } from "../../openapi/sections.js";
import { type Dict, isDict, merge, own, put } from "../../support/dict.js";
import { valueAt } from "../../support/pointer.js";
import { BASE } from "../collect/expander.js";
import type { Store } from "../collect/store.js";
import type { Component } from "./converter.js";
import type { Registry } from "./pieces.js";

interface Source {
  /** The document without its components. */
  rest: Dict;
  registry: Registry;
  /** The components that are published even if nothing refers to them. */
  eager: Record<ComponentKind, Component[]>;
}

export function setSection(document: Dict, kind: ComponentKind, release: number, section: Dict): void {
  const [outer, inner] = sectionPath(kind, release) as [string, string?];
  document[outer] = inner ? { ...(document[outer] as Dict | undefined), [inner]: section } : section;
}

/** Joins the calls and the top-level options, and takes the components out: they are rendered one by one. */
export function sourceOf(store: Store, paths: Map<string, unknown>, withLazy: boolean): Source {
  const calls: Dict = { ...store.head };
  for (const [key, items] of Object.entries({ paths, webhooks: store.webhooks })) {
    if (items.size === 0) continue;
    const all = { ...(calls[key] as Dict | undefined) };
    for (const [name, item] of items) put(all, name, item);
    calls[key] = all;
  }
  const source = merge(calls, store.options) as Dict;
  if (store.tags.length > 0) source.tags = joinTags([source.tags ?? [], store.tags].flat() as Dict[]);

  const eager = perKind((): Component[] => []);
  const registry: Registry = perKind((kind) => {
    const given = hasSection(kind, store.release) && valueAt(source, sectionPath(kind, store.release));
    const presets = isDict(given) ? given : {};
    if (isDict(given)) setSection(source, kind, store.release, {});
    const components = new Map<string, Component>();
    for (const name of new Set([...Object.keys(presets), ...store.registered.components[kind].keys()])) {
      const entry = store.registered.components[kind].get(name);
      const preset = own(presets, name);
      const value = merge(entry?.value, store.expander?.reads(preset) ? { [BASE]: preset } : preset);
      const component: Component = { kind, name, origin: "registered", value };
      components.set(name, component);
      if (withLazy || preset !== undefined || !entry?.lazy) eager[kind].push(component);
    }
    return components;
  });
  return { rest: source, registry, eager };
}

/** A tag's name is unique, so a second mention adds its fields to the first. */
function joinTags(tags: Dict[]): Dict[] {
  const byName = new Map<unknown, Dict>();
  for (const tag of tags) byName.set(tag.name, { ...tag, ...byName.get(tag.name) });
  return [...byName.values()];
}
