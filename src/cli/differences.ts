import { type Dict, own } from "../support/dict.js";
import { type Path, toPointer } from "../support/pointer.js";

/** Lists the differences between a stored document and a new one, as lines such as `/info/title: changed`. */
export function differences(stored: unknown, fresh: unknown, path: Path = []): string[] {
  const areContainers = [stored, fresh].every((value) => typeof value === "object" && value !== null);
  if (areContainers && Array.isArray(stored) === Array.isArray(fresh)) {
    const keys = new Set([...Object.keys(stored as Dict), ...Object.keys(fresh as Dict)]);
    return [...keys].flatMap((key) => differences(own(stored as Dict, key), own(fresh as Dict, key), [...path, key]));
  }
  if (stored === fresh) return [];
  const change = stored === undefined ? "added" : fresh === undefined ? "removed" : "changed";
  return [`${toPointer(path) || "(document)"}: ${change}`];
}
