import { sectionPath } from "../../openapi/sections.js";
import { METHODS } from "../../openapi/structure.js";
import type { Release } from "../../openapi/version.js";
import { mainSide, type Side } from "../../openapi/walker.js";
import { warning } from "../../support/diagnostics.js";
import type { Path } from "../../support/pointer.js";
import type { Component } from "./converter.js";
import type { ComponentPiece, Sides } from "./pieces.js";

const RANK = { registered: 0, resolved: 1, placed: 2 };

/**
 * Names the pieces of one kind of component, and returns one piece of each group, in the document's order.
 * Plain names are given out first, so that no suffix or side takes a name that a schema asked for.
 */
export function settleNames(
  components: readonly [Component, Sides][],
  release: Release,
  sideName: (name: string, side: Side) => string,
): ComponentPiece[] {
  const names = new Map<number, string>();
  const taken = new Set<string>();
  const lastSuffix = new Map<string, number>();
  const claim = ({ group, component, findings }: ComponentPiece, wanted: string): string => {
    let name = wanted;
    while (taken.has(name)) {
      lastSuffix.set(wanted, (lastSuffix.get(wanted) ?? 1) + 1);
      name = `${wanted}${lastSuffix.get(wanted)}`;
    }
    taken.add(name);
    names.set(group, name);
    if (name === wanted || component.origin === "placed") return name;
    const message = `Two different components are named "${wanted}", so this one became "${name}". Rename one.`;
    findings.push({
      finding: warning("name-collision", message),
      path: [...sectionPath(component.kind, release), name],
    });
    return name;
  };

  const pairs = sidesInUse(components);
  for (const [main] of pairs) {
    if (!names.has(main.group) && !taken.has(main.component.name)) claim(main, main.component.name);
  }
  const published = new Map<number, ComponentPiece>();
  for (const [main, second] of pairs) {
    const name = names.get(main.group) ?? claim(main, main.component.name);
    if (second && !names.has(second.group)) claim(second, sideName(name, second.side));
    for (const piece of [main, second]) if (piece && !published.has(piece.group)) published.set(piece.group, piece);
  }
  for (const [, { input, output }] of components) {
    for (const piece of [input, output]) if (piece) piece.name = names.get(piece.group) ?? "";
  }
  return [...published.values()];
}

/** The main side first. Components that are equal on both sides count as one, whichever is used on which side. */
function sidesInUse(components: readonly [Component, Sides][]): [ComponentPiece, ComponentPiece?][] {
  const joined = new Map<unknown, Sides>();
  for (const [, { input, output }] of components.toSorted(([a], [b]) => RANK[a.origin] - RANK[b.origin])) {
    const key = input && output ? `${input.group} ${output.group}` : (input ?? output);
    const sides = joined.get(key) ?? { input: undefined, output: undefined };
    if (input?.used) sides.input ??= input;
    if (output?.used) sides.output ??= output;
    if (sides.input || sides.output) joined.set(key, sides);
  }
  return Array.from(joined.values(), ({ input, output }) => {
    if (!input || !output) return [(input ?? output) as ComponentPiece];
    return mainSide(input.component.kind) === "input" ? [input, output] : [output, input];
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
