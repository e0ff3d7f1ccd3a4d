// Which of a schema's checks hold for a value. `.trim()` and its kin change it between checks, and `when` skips one.
import type { Check, CheckHolder } from "./def.js";

const BUILT_IN = /^(?:(?:less|greater)_than|multiple_of|\w+_format|(?:min|max)_\w+|\w+_equals|mime_type)$/;

/** `.min()`, `.email()` and the like, as against a refinement, an overwrite or metadata. */
export const isBuiltIn = (check: CheckHolder): boolean => BUILT_IN.test(check._zod.def.check);

const DEFAULT_CONDITIONS = new WeakMap<object, string>();

/** Has the user given this check a `when`? Zod gives one to each check of a length, so it is compared with that. */
export function isConditional({ _zod: { def, constr } }: CheckHolder): boolean {
  if (!def.when || !constr || !/length|size/.test(def.check)) return def.when !== undefined;
  if (!DEFAULT_CONDITIONS.has(constr))
    DEFAULT_CONDITIONS.set(constr, String(new constr({ check: def.check })._zod.def.when));
  return String(def.when) !== DEFAULT_CONDITIONS.get(constr);
}

/** Can this check be run without running any code of the user's? */
export function isZodsOwn(check: CheckHolder): boolean {
  const { fn, pattern } = check._zod.def;
  return isBuiltIn(check) && !isConditional(check) && (!fn || pattern !== undefined);
}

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

/** May a value that passes these checks as it is sent fail them once it has been changed? */
export function failsOnceChanged(checks: readonly CheckHolder[]): boolean {
  const before = new Set<Overwrite>();
  return checks.some((check) => {
    const name = overwriteOf(check);
    const { def } = check._zod;
    if (name) before.add(name);
    if (name || before.size === 0 || /^(?:describe|meta|custom)$/.test(def.check)) return false;
    const isShortest = /^(?:min_length|length_equals)$/.test(def.check);
    return before.has("unknown") || def.format === "regex" || (before.has("trim") && isShortest);
  });
}

/** Formats that are ASCII with no spaces, in either case. */
const CASELESS = /^(?:email|uuid|guid|hostname|ip(?:v[46])?|e164|date|time|hex|nanoid)$/;

/** Matches the patterns that are made of these letters, digits and punctuation, and so take no space or other letter. */
const madeOf = (letters: string): RegExp =>
  new RegExp(
    String.raw`^(?:${letters}|\d-\d|\\[dw./+-]|\(\?:|\((?!\?)|\[(?!\^)|-(?=])|-(?=[[(\\])|[\d_@:^$*+?{},)|\]])*$`,
  );

const PATTERNS_THAT_HOLD = {
  trim: madeOf("[a-z]-[a-z]|[A-Z]-[A-Z]|[a-zA-Z]"),
  toLowerCase: madeOf("a-zA-Z|A-Za-z|[a-z]-[a-z]|[a-z]"),
  toUpperCase: madeOf("a-zA-Z|A-Za-z|[A-Z]-[A-Z]|[A-Z]"),
};

/** Does what passed this check still pass it after the change? In doubt, it does not. */
function survives({ check, format = "", pattern, prefix, suffix, includes }: Check, change: Overwrite): boolean {
  if (/^(?:describe|meta|overwrite)$/.test(check)) return true;
  if (change === "unknown") return false;
  if (CASELESS.test(format)) return true;
  if (change === "normalize") return false;
  if (format === "regex") return PATTERNS_THAT_HOLD[change].test(pattern?.source ?? ".");
  const part = prefix ?? suffix ?? includes;
  if (part !== undefined) return part[change]() === part;
  // A change of case may add characters: "ß" becomes "SS".
  if (change !== "trim") return check === "min_length" || format === "url";
  return check === "max_length" || /^(?:url|datetime|duration|ulid|cuid2|base64\w*|(?:low|upp)ercase)$/.test(format);
}

const keepsLength = ({ _zod: { def } }: CheckHolder): boolean =>
  CASELESS.test(def.format ?? "") ||
  (def.format === "regex" && /^\^[^|]*\$$/.test(def.pattern?.source ?? "") && survives(def, "trim"));

/** The checks that every output passes. `.min(1).trim()` gives "", so its minimum is not among them. */
export function checksOfOutput(checks: readonly CheckHolder[]): readonly CheckHolder[] {
  let kept: CheckHolder[] = [];
  for (const check of checks) {
    const change = overwriteOf(check);
    if (change) {
      const isSameLength = change !== "unknown" && kept.some(keepsLength);
      kept = kept.filter(({ _zod: { def } }) => survives(def, change) || (isSameLength && /length/.test(def.check)));
    }
    kept.push(check);
  }
  return kept;
}
