// Decides which of a schema's checks a value is sure to pass. Not all of them are certain: an overwrite such as
// `.trim()` changes the value between checks, and a `when` condition can skip a check.
import type { Check, CheckHolder } from "./def.js";

const BUILT_IN = /^(?:(?:less|greater)_than|multiple_of|\w+_format|(?:min|max)_\w+|\w+_equals|mime_type)$/;

/**
 * Tests for a built-in check such as `.min()` or `.email()`. Zod also stores refinements, metadata and value changes
 * such as `.trim()` as checks, but those do not count.
 */
export const isBuiltIn = (check: CheckHolder): boolean => BUILT_IN.test(check._zod.def.check);

const DEFAULT_CONDITIONS = new WeakMap<object, string>();

/**
 * Tests whether the user has given a check a `when` condition. Zod gives every length and size check a default `when`,
 * so the condition of such a check is compared with that default.
 */
export function isConditional({ _zod: { def, constr } }: CheckHolder): boolean {
  if (!def.when || !constr || !/length|size/.test(def.check)) return def.when !== undefined;
  if (!DEFAULT_CONDITIONS.has(constr))
    DEFAULT_CONDITIONS.set(constr, String(new constr({ check: def.check })._zod.def.when));
  return String(def.when) !== DEFAULT_CONDITIONS.get(constr);
}

/** Tests whether a check can run without calling any of the user's code. */
export function isZodsOwn(check: CheckHolder): boolean {
  const { fn, pattern } = check._zod.def;
  return isBuiltIn(check) && !isConditional(check) && (!fn || pattern !== undefined);
}

type Overwrite = "trim" | "toLowerCase" | "toUpperCase" | "normalize" | "unknown";

/**
 * Returns the name of the method behind an overwrite, which is Zod's term for a check that changes the value, such as
 * `.trim()`. Returns undefined for any other check. Zod stores only a function, which is not called here because it may
 * be the user's. Zod's built-in overwrites are therefore recognized by their source code.
 */
export function overwriteOf({ _zod: { def } }: CheckHolder): Overwrite | undefined {
  if (def.check !== "overwrite") return undefined;
  const call = /^\(?([\w$]+)\)?\s*=>\s*\1\.(trim|toLowerCase|toUpperCase|normalize)\([\w$]*\)$/.exec(String(def.tx));
  return (call?.[2] ?? "unknown") as Overwrite;
}

/** Tests whether the overwrites among these checks, such as `.trim()`, are sure to leave the value unchanged. */
export function leavesAlone(checks: readonly CheckHolder[], value: unknown): boolean {
  return checks.map(overwriteOf).every((name) => {
    if (name === "normalize") return /^[\0-\x7f]*$/.test(String(value));
    return !name || (name !== "unknown" && String(value)[name]() === value);
  });
}

/**
 * Tests whether a value can pass these checks as it was sent, yet fail them after a change such as `.trim()`. For
 * example, " " has one character, but fails `.trim().min(1)`.
 */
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

/**
 * The formats that stay valid after `.trim()`, `.normalize()` or a change of case, because their values are ASCII, have
 * no spaces, and may be in either case.
 */
const CASELESS = /^(?:email|uuid|guid|hostname|ip(?:v[46])?|e164|date|time|hex|nanoid)$/;

/**
 * Builds a RegExp that is run on the source text of a user's pattern. The text passes if it contains only `letters`,
 * digits and some punctuation, so that the user's pattern cannot match whitespace or any other letter. For example,
 * with lowercase `letters`, `^[a-z0-9]+$` passes and `^.+$` does not.
 */
const madeOf = (letters: string): RegExp =>
  new RegExp(
    String.raw`^(?:${letters}|\d-\d|\\[dw./+-]|\(\?:|\((?!\?)|\[(?!\^)|-(?=])|-(?=[[(\\])|[\d_@:^$*+?{},)|\]])*$`,
  );

/**
 * For each string method, a test of a pattern's source text. If the test passes, a string that matches the pattern
 * still matches after that method is applied. For example, `^[a-z]+$` passes the test for `toLowerCase`.
 */
const PATTERNS_THAT_HOLD = {
  trim: madeOf("[a-z]-[a-z]|[A-Z]-[A-Z]|[a-zA-Z]"),
  toLowerCase: madeOf("a-zA-Z|A-Za-z|[a-z]-[a-z]|[a-z]"),
  toUpperCase: madeOf("a-zA-Z|A-Za-z|[A-Z]-[A-Z]|[A-Z]"),
};

/**
 * Tests whether a value that passed a check still passes it after `change`, such as "trim". If unsure, the function
 * returns false.
 */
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

/**
 * Returns the checks that every parsed value is sure to pass. For example, `.min(1).trim()` can return "", so its
 * minimum length is dropped.
 */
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
