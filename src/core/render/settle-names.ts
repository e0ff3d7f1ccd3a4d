import { METHODS } from "../../openapi/methods.js";
import { refTo, sectionPath } from "../../openapi/sections.js";
import type { Release } from "../../openapi/version.js";
import { mainSide } from "../../openapi/walker.js";
import { type Diagnostic, info, warning } from "../../support/diagnostics.js";
import { type Dict, isDict, put } from "../../support/dict.js";
import { type Path, toPointer } from "../../support/pointer.js";
import { UniqueNames } from "../../support/unique-names.js";
import type { SchemaWriter } from "./converter.js";
import type { ComponentPiece, Sides } from "./pieces.js";

/**
 * Chooses the final names for one kind of component, and returns that kind's section of the document. Preferred names
 * are assigned first, so that a generated name such as `Pet2` or `PetInput` never takes a name that the user chose.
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
    if (!second) continue;
    add(second, second.group.name || (writer?.sideName(main.group.name, second.side) ?? main.group.name));
    if (second.group !== main.group) retitle(section[second.group.name], second, main);
  }
  return section;
}

/**
 * Changes the `title` of a schema's second version, such as `PetInput`, if both versions have the same title. Some
 * client generators name classes after titles, so the titles must differ.
 */
function retitle(body: unknown, second: ComponentPiece, main: ComponentPiece): void {
  if (!isDict(body) || !isDict(main.body) || typeof body.title !== "string" || body.title !== main.body.title) return;
  if (body.title === main.group.name) body.title = second.group.name;
  else body.title += /\s/.test(body.title) ? " Input" : "Input";
}

/** Reports each schema whose name differs from another's only in case. */
export function caseClashes(names: readonly string[], release: Release): Diagnostic[] {
  const firstNames = new Map<string, string>();
  return names.toSorted().flatMap((name) => {
    const first = firstNames.get(name.toLowerCase());
    if (first === undefined) firstNames.set(name.toLowerCase(), name);
    if (first === undefined) return [];
    const problem = `"${first}" and "${name}" differ only in case, so a client generator may write one class for both`;
    const pointer = toPointer([...sectionPath("schema", release), name]);
    return { ...info("name-case", `${problem}. Rename one.`), pointer };
  });
}

/**
 * Returns the versions of each component (input, output or both) that the document uses. `main` keeps the plain name,
 * such as `Pet`, and `second` is the other version, such as `PetInput`. Two components whose inputs are equal and whose
 * outputs are equal give one entry, even if one is used only in requests and the other only in responses.
 */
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

/** Generates a name for an unnamed schema from its location, such as `PostCommentsBody` or `ThreadReplies`. */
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
