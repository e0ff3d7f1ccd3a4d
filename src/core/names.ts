import { type ComponentKind, refTo, sectionPath } from "../openapi/sections.js";
import { METHODS } from "../openapi/structure.js";
import type { Release } from "../openapi/version.js";
import { opposite, type Side } from "../openapi/walker.js";
import { warning } from "../support/diagnostics.js";
import type { Path } from "../support/pointer.js";
import type { Definition } from "./converter.js";
import { mainSide, type Sides, type Unit } from "./units.js";

/** The units that stand for one component in the document. */
interface Family {
  main: Unit;
  second?: Unit;
}

const RANK = { registered: 0, resolved: 1, placed: 2 };

/**
 * Names the groups of one kind of component, and returns one unit of each, in the document's order.
 * Plain names are given out first, so that no suffix or side takes a name that a schema asked for.
 */
export function settleNames(
  kind: ComponentKind,
  release: Release,
  definitions: readonly [Definition, Sides][],
  sideName: (name: string, side: Side) => string,
): Unit[] {
  const taken = new Set<string>();
  const lastSuffix = new Map<string, number>();
  const published: Unit[] = [];

  const claim = (unit: Unit, wanted: string): void => {
    let name = wanted;
    while (taken.has(name)) {
      lastSuffix.set(wanted, (lastSuffix.get(wanted) ?? 1) + 1);
      name = `${wanted}${lastSuffix.get(wanted)}`;
    }
    taken.add(name);
    unit.group.name = name;
    unit.group.ref = refTo(kind, release, name);
    if (name === wanted || unit.definition.origin === "placed") return;
    const message = `Two different components are named "${wanted}", so this one became "${name}". Rename one.`;
    unit.notes.push({ finding: warning("name-collision", message), path: [...sectionPath(kind, release), name] });
  };

  const families = familiesOf(kind, definitions);
  for (const { main } of families) {
    if (!main.group.name && !taken.has(main.definition.name)) claim(main, main.definition.name);
  }
  const seen = new Set<unknown>();
  const publish = (unit: Unit, wanted: string): void => {
    if (!unit.group.name) claim(unit, wanted);
    if (seen.has(unit.group)) return;
    seen.add(unit.group);
    published.push(unit);
  };
  for (const { main, second } of families) {
    publish(main, main.definition.name);
    if (second && second.group !== main.group) publish(second, sideName(main.group.name, second.side));
  }
  return published;
}

/** Definitions that render alike on both sides are one family, whichever of them is used on which side. */
function familiesOf(kind: ComponentKind, definitions: readonly [Definition, Sides][]): Family[] {
  const families = new Map<unknown, Sides>();
  for (const [, { input, output }] of definitions.toSorted((a, b) => RANK[a[0].origin] - RANK[b[0].origin])) {
    const key = input && output ? `${input.group.id} ${output.group.id}` : (input ?? output);
    const family = families.get(key) ?? { input: undefined, output: undefined };
    if (input?.used) family.input ??= input;
    if (output?.used) family.output ??= output;
    if (family.input || family.output) families.set(key, family);
  }
  const side = mainSide(kind);
  return Array.from(families.values(), (family) => {
    const [main, other] = [family[side], family[opposite(side)]];
    return main ? { main, second: other } : { main: other as Unit, second: undefined };
  });
}

/** A name for a schema that has none, from where it stands: `PostCommentsBody`, `ThreadReplies`. */
export function nameFromPlace(path: Path): string {
  const keys = path.map(String);
  const fields = keys.filter((_, index) => keys[index - 1] === "properties");
  const [section, key = "", method = ""] = keys;
  const owner =
    section === "paths" || section === "webhooks"
      ? [METHODS.includes(method) ? method : "", key, fields.length ? "" : "body"]
      : [section === "components" ? method : key, fields.length ? "" : "item"];
  const words = [...owner, ...fields].join(" ").match(/[A-Za-z0-9]+/g) ?? ["recursive"];
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}
