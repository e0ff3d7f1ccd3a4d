import { type Diagnostic, type Finding, formatWarning } from "../support/diagnostics.js";
import { toPointer } from "../support/pointer.js";

/** Reports a finding at a place below `paths`. A route that is left out has none. */
export type Note = (finding: Finding, ...place: string[]) => void;

/** A route is met once for each of its paths and methods, and what there is to say of it is said once. */
export function notesTo(report: (diagnostic: Diagnostic) => void): Note {
  const said = new Set<string>();
  return (finding, ...place) => {
    const key = formatWarning({ ...finding, pointer: "" }) + (place[0] ?? "");
    if (!said.has(key)) report({ ...finding, pointer: toPointer(["paths", ...place]) });
    said.add(key);
  };
}
