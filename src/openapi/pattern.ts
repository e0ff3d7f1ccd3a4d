// Converts a RegExp to an equivalent JSON Schema `pattern`, which has no flags and is read in Unicode mode.
// `/^ab$/i` gives `^[aA][bB]$`, and `/a.b/s` gives `a[\s\S]b`. `/(a)\1/i` has no equivalent pattern.
import { compiles } from "../support/regex.js";

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

const ESCAPE = String.raw`\\(?:u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|c[A-Za-z]|k<[^>]+>|\d+|[^])`;
const UNICODE_ESCAPE = String.raw`\\[pPu]\{[^}]*\}`;
const SYNTAX = String.raw`\[(?:\\[^]|[^\]\\])*\]|\(\?<[^=!][^>]*>|\(\?[a-z-]+:|\{\d+(?:,\d*)?\}`;

/** Splits the source of a regular expression into tokens: `^[a-z]{2}\d` gives `^`, `[a-z]`, `{2}` and `\d`. */
function tokenize(source: string, unicode: boolean, inClass: boolean): string[] {
  const forms = [unicode && UNICODE_ESCAPE, ESCAPE, !inClass && SYNTAX, "[^]"];
  return source.match(new RegExp(forms.filter(Boolean).join("|"), "gu")) ?? [];
}

const LINE_BREAKS = String.raw`\n\r\u2028\u2029`;

/** Returns a pattern that matches the same strings as `regex`, or `undefined` if it cannot be converted. */
export function toPattern(regex: RegExp): string | undefined {
  const { source, flags } = regex;
  const isPlain = !/[imsyv]/.test(flags) && (regex.unicode || !/\\[pPu]|[\u0100-\uffff]/.test(source));
  if (isPlain && compiles(source, "u")) return source;
  // The set operations and nested classes of the `v` flag cannot be written under the `u` flag.
  if (flags.includes("v") && /--|&&|\\q|\[[^\]]*\[/.test(source)) return undefined;
  try {
    const unicode = /[uv]/.test(flags);
    const tokens = tokenize(source, unicode, false);
    const parts = tokens.map((token, index) => rewrite(token, regex, unicode, tokens[index + 1]));
    if (parts.includes(undefined)) return undefined;
    const pattern = regex.sticky ? `^(?:${parts.join("")})` : parts.join("");
    return compiles(pattern, "u") ? pattern : undefined;
  } catch {
    return undefined;
  }
}

/** Rewrites one token so that it needs none of the regex's flags. Returns `undefined` if that is impossible. */
function rewrite(token: string, regex: RegExp, unicode: boolean, next = ""): string | undefined {
  if (token === ".") return regex.dotAll ? "[\\s\\S]" : token;
  if (token === "^") return regex.multiline ? `(?<![^${LINE_BREAKS}])` : token;
  if (token === "$") return regex.multiline ? `(?![^${LINE_BREAKS}])` : token;
  if (/^\(\?[a-z-]+:/.test(token)) return undefined;
  // Under the flags `iu`, the Kelvin sign (U+212A) and the long s (U+017F) count as word characters. That changes the
  // meaning of `\b`, `\B`, `\W` and `\P` in a way that this function cannot reproduce without the flags.
  if (unicode && regex.ignoreCase && /^\\[bB]$|\\[WP]/.test(token)) return undefined;
  if (/^(?:[()|*+?]|\{\d|\\[bB]$)/.test(token)) return token;
  // A case-insensitive back-reference cannot be written without the `i` flag.
  if (/^\\(?:[1-9]|k<)/.test(token)) return regex.ignoreCase ? undefined : token;
  if (token.length > 1 && token.startsWith("[")) return rewriteClass(token, regex, unicode);
  // Without Unicode mode, a quantifier repeats only the second half of a surrogate pair. A pattern cannot do that.
  const isSplit = /^\\ud[89a-f]/i.test(token) || (/^[^\0-\uffff]/u.test(token) && /^[*+?{]/.test(next));
  if (!unicode && isSplit) return undefined;
  const atom = /^[{}\]]$/.test(token) ? `\\${token}` : strictEscape(token, false);
  const cases = regex.ignoreCase ? otherCases(atom, unicode) : "";
  return cases ? `[${atom}${cases}]` : atom;
}

function rewriteClass(token: string, regex: RegExp, unicode: boolean): string | undefined {
  const negation = token[1] === "^" ? "^" : "";
  const items = tokenize(token.slice(1 + negation.length, -1), unicode, true).map((item) => strictEscape(item, true));
  const isClassEscape = (item = ""): boolean => /^\\[dDsSwW]$/.test(item);
  // In Unicode mode, a hyphen next to a class escape, as in `[\w-.]`, is a syntax error unless it is escaped.
  const isNextToClassEscape = (index: number): boolean =>
    index > 0 && index < items.length - 1 && (isClassEscape(items[index - 1]) || isClassEscape(items[index + 1]));
  const body = items.map((item, index) => (item === "-" && isNextToClassEscape(index) ? "\\-" : item)).join("");
  const cases = regex.ignoreCase ? otherCases(body.replace(/^\^/, "\\^"), unicode) : "";
  const result = `[${negation}${cases}${cases ? body.replace(/^-/, "\\-") : body}]`;
  // Without Unicode mode, a character class matches each half of a surrogate pair (an emoji, say) separately. Give up
  // if the class depends on that, because the pattern would match different strings.
  const hasSurrogates = !unicode && /[\ud800-\udfff]|\\ud[89a-f]/i.test(body);
  const losesPairs = !unicode && new RegExp(token).test("\ud83d") && !new RegExp(result, "u").test("\u{1f600}");
  return hasSurrogates || losesPairs ? undefined : result;
}

/** Removes a needless backslash, as in `\_`, because Unicode mode treats it as a syntax error. */
function strictEscape(token: string, inClass: boolean): string {
  if (!/^\\.$/su.test(token)) return token;
  const kept = inClass ? /[\\^$.*+?()[\]{}|/dDsSwWbfnrtvc\d-]/ : /[\\^$.*+?()[\]{}|/dDsSwWfnrtvc\d]/;
  return kept.test(token.slice(1)) ? token : token.slice(1);
}

/** The ASCII letters, plus the long s and the Kelvin sign, which match `s` and `k` under the flags `iu`. */
const ASCII_CASED = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz\u017f\u212a"];
const LAST_CASED = 0x1e943;
let allCased: string[] | undefined;

/**
 * Returns the extra letters that the character class `[body]` matches when case is ignored: `a-c` gives `A-C`. Each
 * candidate letter is tested with and without the `i` flag, so no table of Unicode case rules is needed.
 */
function otherCases(body: string, unicode: boolean): string {
  const isAscii = !/[^\0-\x7f]|\\[uxpP]/.test(body);
  if (!isAscii) {
    allCased ??= Array.from({ length: LAST_CASED + 1 }, (_, code) => String.fromCodePoint(code)).filter(
      (letter) => letter.toLowerCase() !== letter || letter.toUpperCase() !== letter,
    );
  }
  const [exact, folded] = ["", "i"].map((flag) => new RegExp(`^[${body}]$`, unicode ? `${flag}u` : flag));
  const letters = (isAscii ? ASCII_CASED : (allCased ?? [])).filter((each) => folded?.test(each) && !exact?.test(each));
  const code = (index: number): number => letters[index]?.codePointAt(0) ?? Number.NaN;
  const withRanges = letters.map((letter, index) => (code(index - 1) + 2 === code(index + 1) ? "-" : letter));
  return withRanges.join("").replace(/-+/g, "-");
}
