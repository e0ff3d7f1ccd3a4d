import type { ComponentKind } from "../../openapi/sections.js";
import { type Diagnostic, type Finding, warning } from "../../support/diagnostics.js";
import type { Dict } from "../../support/dict.js";
import { type Path, toPointer } from "../../support/pointer.js";
import type { Piece, Reference } from "./pieces.js";
import type { Renderer } from "./walk.js";

/** Gives each finding of a render its final pointer, and adds the warnings that only settled names can show. */
export function diagnosticsOf(renderer: Renderer, sections: Record<ComponentKind, Dict>): Diagnostic[] {
  const checkReference = ({ target, written }: Reference): Finding | undefined => {
    if (!written) return undefined;
    const { kind, name, isKept } = written;
    if (isKept && target?.used && target.group.name !== name) {
      const cure = `Write "${name}" in place of the $ref object, and the right one is chosen.`;
      return warning(
        "wrong-side",
        `This $ref names "${name}", but here that ${kind} is "${target.group.name}". ${cure}`,
      );
    }
    if (target || Object.hasOwn(sections[kind], name)) return undefined;
    const isSchema = kind !== "schema" && (Object.hasOwn(sections.schema, name) || renderer.writer?.lookup(name));
    const cure = isSchema
      ? `For the schema, write { schema: "${name}" }`
      : `Register it with components.${kind}(), or correct the name`;
    return warning("undefined-name", `No ${kind} is named "${name}". ${cure}.`);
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
  return found;
}
