// The last stage of building a document. The components get their final names, each blank `$ref` is filled in, and each
// diagnostic gets its JSON Pointer.

import { type ComponentKind, perKind } from "../../openapi/sections.js";
import { type Diagnostic, type Finding, warning } from "../../support/diagnostics.js";
import { type Dict, put } from "../../support/dict.js";
import { type Path, toPointer } from "../../support/pointer.js";
import { finishDiscriminators, followTags } from "./discriminators.js";
import { groupEqualPieces, type Piece, type Reference } from "./pieces.js";
import { caseClashes, settleNames } from "./settle-names.js";
import { mapTags } from "./tags.js";
import type { Renderer } from "./walk.js";

/**
 * Merges the rendered components that are equal, chooses their names, and fills in each `$ref`. Returns the components
 * of each kind (schemas, responses and so on), keyed by name.
 */
export function publish(renderer: Renderer): Record<ComponentKind, Dict> {
  const { root, registry, pieces, sides, release, writer } = renderer;
  // `followTags` renders the subtypes of each discriminator, which can add a version such as `DogInput` to the
  // document. OpenAPI 2.0 has no `mapping` that could point to that name. In 2.0, `followTags` therefore runs only
  // after `renderSameNamed`, because whatever is rendered from then on is only compared, and is not added to the
  // document.
  if (release >= 3) followTags(renderer);
  renderer.renderSameNamed();
  followTags(renderer);
  mapTags(renderer);
  groupEqualPieces(pieces);
  const met = [...sides.keys()];
  const unregistered = ["resolved", "derived", "placed"].flatMap((origin) =>
    met.filter((each) => each.origin === origin),
  );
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

/**
 * Gives each diagnostic of the render its final JSON Pointer. Also adds those that depend on the components' final
 * names, such as the warning for a reference to a name that does not exist.
 */
export function diagnosticsOf(renderer: Renderer, sections: Record<ComponentKind, Dict>): Diagnostic[] {
  const checkReference = ({ target, written }: Reference): Finding | undefined => {
    if (!written) return undefined;
    const { kind, name, isKept } = written;
    if (isKept && target?.used && target.group.name !== name) {
      const advice = `Write "${name}" in place of the $ref object, so that the input or output version is chosen for you.`;
      return warning(
        "wrong-side",
        `This $ref names "${name}", but here that ${kind} is "${target.group.name}". ${advice}`,
      );
    }
    if (target || Object.hasOwn(sections[kind], name)) return undefined;
    const isSchema = kind !== "schema" && (Object.hasOwn(sections.schema, name) || renderer.writer?.lookup(name));
    const advice = isSchema
      ? `For the schema, write { schema: "${name}" }`
      : `Register it with components.${kind}(), or correct the name`;
    return warning("undefined-name", `No ${kind} is named "${name}". ${advice}.`);
  };

  const found: Diagnostic[] = [];
  const nameIndex = renderer.release < 3 ? 1 : 2;
  const addAll = ({ findings, references }: Piece, name?: string): void => {
    const add = (finding: Finding | undefined, path: Path = []): void => {
      if (!finding) return;
      found.push({ ...finding, pointer: toPointer(name === undefined ? path : path.with(nameIndex, name)) });
    };
    for (const { finding, path } of findings) add(finding, path);
    for (const each of references) if (each.written) add(checkReference(each), each.written.path);
  };
  addAll(renderer.root);
  for (const piece of renderer.pieces) if (piece.used) addAll(piece, piece.group.name);
  return renderer.withInfo ? [...found, ...caseClashes(Object.keys(sections.schema), renderer.release)] : found;
}
