import { type ComponentKind, perKind } from "../../openapi/sections.js";
import { type Dict, put } from "../../support/dict.js";
import { finishDiscriminators, followTags } from "./discriminators.js";
import { groupEqualPieces } from "./equal-pieces.js";
import { settleNames } from "./settle-names.js";
import type { Renderer } from "./walk.js";

/** Decides which pieces are one component, names them, and fills in the references. Returns each kind's section. */
export function publish(renderer: Renderer): Record<ComponentKind, Dict> {
  const { root, registry, pieces, sides, release, writer } = renderer;
  // 2.0 has no mapping, so there a child's other side is only rendered to be compared.
  if (release >= 3) followTags(renderer);
  renderer.renderNamesakes();
  followTags(renderer);
  groupEqualPieces(pieces);
  const met = [...sides.keys()];
  const unregistered = ["resolved", "placed"].flatMap((origin) => met.filter((each) => each.origin === origin));
  const sections = perKind((kind) => {
    const components = [...registry[kind].values(), ...unregistered.filter((each) => each.kind === kind)];
    const all = components.map((each) => sides.get(each) ?? {});
    return settleNames(all, release, writer);
  });
  for (const { references } of [root, ...pieces]) {
    for (const { holder, key, target, written } of references) {
      if (target && !written?.isKept && written?.name !== target.group.name) put(holder, key, target.group.ref);
    }
  }
  finishDiscriminators(renderer);
  return sections;
}
