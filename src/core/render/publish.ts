import { type ComponentKind, perKind, refTo } from "../../openapi/sections.js";
import { type Dict, put } from "../../support/dict.js";
import type { Component } from "./converter.js";
import { finishDiscriminators, followTags } from "./discriminators.js";
import { groupEqualPieces } from "./equal-pieces.js";
import type { Registry, Sides } from "./pieces.js";
import { settleNames } from "./settle-names.js";
import type { Renderer } from "./walk.js";

/** Decides which pieces are one component, names them, and fills in the references. Returns each kind's section. */
export function publish(renderer: Renderer, registry: Registry): Record<ComponentKind, Dict> {
  const { root, pieces, sides, release, writer } = renderer;
  // 2.0 has no mapping, so there a child's other side is only rendered to be compared.
  if (release >= 3) followTags(renderer);
  renderer.renderNamesakes();
  followTags(renderer);
  groupEqualPieces(pieces);
  const components = perKind((kind) => [...registry[kind].values()]);
  for (const component of sides.keys())
    if (component.origin !== "registered") components[component.kind].push(component);
  const refs: string[] = [];
  const sections = perKind((kind) => {
    const section: Dict = {};
    const all = components[kind].map((each): [Component, Sides] => [each, sides.get(each) ?? {}]);
    for (const { group, name, body } of settleNames(
      all,
      release,
      (name, side) => writer?.sideName(name, side) ?? name,
    )) {
      put(section, name, body);
      refs[group] = refTo(kind, release, name);
    }
    return section;
  });
  for (const { references } of [root, ...pieces]) {
    for (const { holder, key, target, written } of references) {
      if (target && !written?.isKept && written?.name !== target.name) put(holder, key, refs[target.group]);
    }
  }
  finishDiscriminators(renderer);
  return sections;
}
