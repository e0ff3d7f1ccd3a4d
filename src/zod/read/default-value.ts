import { holdsRecentTime, watchingClock } from "../../support/clock.js";
import { toJson } from "../../support/copier.js";
import type { Node } from "../read/node.js";

/** A default as JSON, or why no value can be shown for it. */
export function readDefault({ def }: Node): { value?: unknown; problem?: string } {
  try {
    const [first, readsClock] = watchingClock(() => def.defaultValue);
    if (first === undefined) return { problem: "it is undefined" };
    const value = toJson(first);
    const text = JSON.stringify(value);
    const changes = readsClock || holdsRecentTime(text) || JSON.stringify(toJson(def.defaultValue)) !== text;
    return changes ? { problem: "it changes from one build to the next" } : { value };
  } catch {
    return { problem: "it cannot be read as JSON" };
  }
}
