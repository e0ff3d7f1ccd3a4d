// The values that a schema puts in by itself: defaults, and what `.catch()` falls back on.

import { holdsRecentTime, watchingClock } from "../../support/clock.js";
import { toJson } from "../../support/copier.js";
import type { DefaultValue } from "./def.js";
import type { Node } from "./node.js";

/** A default's function is called twice in all, to see if it changes. */
export function readDefault({ def, reader }: Node): DefaultValue {
  const source = def.defaultSource ?? Object.getOwnPropertyDescriptor(def, "defaultValue")?.get ?? def;
  const known = reader.defaults.get(source) ?? steadyValue(() => def.defaultValue);
  reader.defaults.set(source, known);
  return known;
}

/** Zod wraps a constant in a function that does nothing but return it. Any other is the user's, and is not run. */
export function readCaught({ def: { catchValue } }: Node): DefaultValue {
  const isConstant = catchValue && /^\(\)\s*=>\s*[\w$]+$/.test(String(catchValue));
  return isConstant ? steadyValue(catchValue) : { problem: "a function makes it, and it may not fit the schema" };
}

function steadyValue(read: () => unknown): DefaultValue {
  try {
    const [first, readsClock] = watchingClock(read);
    if (first === undefined) return {};
    const value = toJson(first);
    const text = JSON.stringify(value);
    const changes = readsClock || holdsRecentTime(text) || JSON.stringify(toJson(read())) !== text;
    return changes ? { problem: "it changes from one build to the next" } : { value };
  } catch {
    return { problem: "it cannot be read as JSON" };
  }
}

export const isUndefined = ({ value, problem }: DefaultValue): boolean => value === undefined && !problem;
