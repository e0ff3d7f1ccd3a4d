import type { ComponentKind } from "../openapi/sections.js";
import { type Dict, put } from "../support/dict.js";
import { append } from "../support/lists.js";
import { splitUnalike } from "./alike.js";
import type { Definition } from "./converter.js";
import { settleNames } from "./names.js";
import type { Registry, Renderer } from "./renderer.js";
import { perKind } from "./store.js";
import type { Group, Sides, Unit } from "./units.js";

/** Decides which units are one component, names them, and fills in the references. */
export function publish(renderer: Renderer, registry: Registry): Record<ComponentKind, Dict> {
  groupAlike(renderer);
  const sideName = (name: string, side: Unit["side"]): string => renderer.conversion?.sideName(name, side) ?? name;
  const sections = perKind((kind) => {
    const found = [...renderer.sides.keys()].filter((each) => each.kind === kind && each.origin !== "registered");
    const definitions = [...registry[kind].values(), ...found].map((each): [Definition, Sides] => [
      each,
      renderer.sides.get(each) ?? {},
    ]);
    const section: Dict = {};
    for (const unit of settleNames(kind, renderer.release, definitions, sideName)) {
      put(section, unit.group.name, unit.body);
    }
    return section;
  });
  for (const { links } of [renderer.root, ...renderer.units]) {
    for (const { holder, key, target, written } of links) {
      if (written !== target.group.name) put(holder, key, target.group.ref);
    }
  }
  return sections;
}

function groupAlike(renderer: Renderer): void {
  const keyOf = ({ kind, name }: Definition): string => (kind === "schema" ? name : `${kind}/${name}`);
  const namesakes = new Map<string, Definition[]>();
  for (const definition of renderer.sides.keys()) append(namesakes, keyOf(definition), definition);

  // Two equal schemas, one in a request and one in a response, can only be seen to be equal side by side.
  renderer.inUse = false;
  for (const definitions of namesakes.values()) {
    for (const definition of definitions.length > 1 ? definitions : []) {
      renderer.request(definition, "input");
      renderer.request(definition, "output");
    }
  }
  renderer.drain();

  let count = 0;
  const newGroup = (): Group => ({ id: count++, name: "", ref: "" });
  const firsts = new Map<string, Unit>();
  const rivals = new Set<Unit>();
  for (const unit of renderer.units) {
    const first = firsts.get(keyOf(unit.definition));
    unit.group = first?.group ?? newGroup();
    if (first) rivals.add(first).add(unit);
    else firsts.set(keyOf(unit.definition), unit);
  }
  splitUnalike([...rivals], newGroup);
}
