import { METHODS } from "../../openapi/methods.js";
import { refTo, sectionPath } from "../../openapi/sections.js";
import type { Release } from "../../openapi/version.js";
import { mainSide } from "../../openapi/walker.js";
import { warning } from "../../support/diagnostics.js";
import { type Dict, put } from "../../support/dict.js";
import type { Path } from "../../support/pointer.js";
import { UniqueNames } from "../../support/unique-names.js";
import type { SchemaWriter } from "./converter.js";
import type { ComponentPiece, Sides } from "./pieces.js";

/**
 * Names the groups of one kind of component, and returns that kind's section of the document.
 * Plain names are given out first, so that no suffix or side takes a name that a schema asked for.
 */
export function settleNames(all: Sides[], release: Release, writer: SchemaWriter | undefined): Dict {
  const taken = new UniqueNames();
  const claim = ({ group, component: { kind, origin }, findings }: ComponentPiece, wanted: string): void => {
    if (group.name) return;
    const name = taken.take(wanted);
    group.name = name;
    group.ref = refTo(kind, release, name);
    if (name === wanted || origin === "placed") return;
    const message = `Two different components are named "${wanted}", so this one became "${name}". Rename one.`;
    findings.push({ finding: warning("name-collision", message), path: [...sectionPath(kind, release), name] });
  };

  const pairs = sidesInUse(all);
  for (const { main } of pairs) if (!taken.has(main.component.name)) claim(main, main.component.name);
  const section: Dict = {};
  const add = (piece: ComponentPiece, name: string): void => {
    claim(piece, name);
    if (!Object.hasOwn(section, piece.group.name)) put(section, piece.group.name, piece.body);
  };
  for (const { main, second } of pairs) {
    add(main, main.component.name);
    if (second) add(second, second.group.name || (writer?.sideName(main.group.name, second.side) ?? main.group.name));
  }
  return section;
}

/** The main side keeps the plain name. Components that are equal on both sides count as one, whichever is used where. */
function sidesInUse(all: Sides[]): { main: ComponentPiece; second: ComponentPiece | undefined }[] {
  const joined = new Map<unknown, Sides>();
  for (const { input, output } of all) {
    const key = input && output ? `${input.group.id} ${output.group.id}` : (input ?? output);
    const sides = joined.get(key) ?? { input: undefined, output: undefined };
    if (input?.used) sides.input ??= input;
    if (output?.used) sides.output ??= output;
    if (sides.input || sides.output) joined.set(key, sides);
  }
  return [...joined.values()].map(({ input, output }) => {
    const main = (input && (!output || mainSide(input.component.kind) === "input") ? input : output) as ComponentPiece;
    return { main, second: main === input ? output : input };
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
