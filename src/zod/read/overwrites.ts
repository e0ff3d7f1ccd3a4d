// `.trim()` and its kin change a value between checks.
import type { CheckHolder } from "./def.js";

type Overwrite = "trim" | "toLowerCase" | "toUpperCase" | "normalize" | "unknown";

/** Zod keeps only a function, which may be the user's and is not run. Its own are known by their text. */
export function overwriteOf({ _zod: { def } }: CheckHolder): Overwrite | undefined {
  if (def.check !== "overwrite") return undefined;
  const call = /^\(?([\w$]+)\)?\s*=>\s*\1\.(trim|toLowerCase|toUpperCase|normalize)\([\w$]*\)$/.exec(String(def.tx));
  return (call?.[2] ?? "unknown") as Overwrite;
}

/** Do the overwrites among these checks surely leave this value as it is? */
export function leavesAlone(checks: readonly CheckHolder[], value: unknown): boolean {
  return checks.map(overwriteOf).every((name) => {
    if (name === "normalize") return /^[\0-\x7f]*$/.test(String(value));
    return !name || (name !== "unknown" && String(value)[name]() === value);
  });
}

const isShortest = ({ _zod: { def } }: CheckHolder): boolean => /^(?:min_length|length_equals)$/.test(def.check);

/** May a value that passes these checks as it is sent fail them once it has been changed? */
export function failsOnceChanged(checks: readonly CheckHolder[]): boolean {
  const before = new Set<Overwrite>();
  return checks.some((check) => {
    const name = overwriteOf(check);
    if (name) before.add(name);
    if (name || before.size === 0 || /^(?:describe|meta|custom)$/.test(check._zod.def.check)) return false;
    return before.has("unknown") || check._zod.def.format === "regex" || (before.has("trim") && isShortest(check));
  });
}

/** The least lengths that are checked before a trim, and so do not hold for its result. */
export function undoneByTrim(checks: readonly CheckHolder[]): CheckHolder[] {
  const last = checks.findLastIndex((check) => overwriteOf(check) === "trim");
  return checks.slice(0, Math.max(last, 0)).filter(isShortest);
}
