import type { ComponentKind } from "../openapi/sections.js";
import { type Diagnostic, formatWarning, warning } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import { toPointer } from "../support/pointer.js";
import type { Renderer } from "./renderer.js";
import type { Part } from "./units.js";

/** Gives each note of a render its final pointer, and adds the warnings that only settled names can show. */
export function diagnose(renderer: Renderer, sections: Record<ComponentKind, Dict>): Diagnostic[] {
  for (const { part, path, kind, name, kept, target } of renderer.mentions) {
    if (!target && !Object.hasOwn(sections[kind], name)) {
      const isSchema = kind !== "schema" && (Object.hasOwn(sections.schema, name) || renderer.conversion?.lookup(name));
      const cure = isSchema
        ? `For the schema, write { schema: "${name}" }`
        : `Register it with components.${kind}(), or correct the name`;
      const message = `No ${kind} is named "${name}". ${cure}.`;
      part.notes.push({ finding: warning("undefined-name", message), path });
    } else if (kept && target?.used && target.group.name !== name) {
      const message = `This $ref names "${name}", but here that ${kind} is "${target.group.name}". Write "${name}" in place of the $ref object, and the right one is chosen.`;
      part.notes.push({ finding: warning("wrong-side", message), path });
    }
  }

  const found = new Map<string, Diagnostic>();
  const nameIndex = renderer.release < 3 ? 1 : 2;
  const add = ({ notes }: Part, name?: string): void => {
    for (const { finding, path } of notes) {
      const diagnostic = { ...finding, pointer: toPointer(name === undefined ? path : path.with(nameIndex, name)) };
      found.set(formatWarning(diagnostic), diagnostic);
    }
  };
  add(renderer.root);
  for (const unit of renderer.units) if (unit.used) add(unit, unit.group.name);
  return [...found.values()];
}
