// A JSON Schema pattern has no flags and is read in Unicode mode. This rewrites a RegExp to mean the same there:
// `/^ab$/i` gives `^[aA][bB]$`, `/a.b/s` gives `a[\s\S]b`, and `/(a)\1/i` gives nothing.
import { compiles } from "../support/regex.js";

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

const ESCAPE = String.raw`\\(?:u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|c[A-Za-z]|k<[^>]+>|\d+|[^])`;
const UNICODE_ESCAPE = String.raw`\\[pPu]\{[^}]*\}`;
const SYNTAX = String.raw`\[(?:\\[^]|[^\]\\])*\]|\(\?<[^=!][^>]*>|\(\?[a-z-]+:|\{\d+(?:,\d*)?\}`;

/** `^[a-z]{2}\d` gives `^`, `[a-z]`, `{2}` and `\d`. */
function tokenize(source: string, unicode: boolean, inClass: boolean): string[] {
  const forms = [unicode && UNICODE_ESCAPE, ESCAPE, !inClass && SYNTAX, "[^]"];
  return source.match(new RegExp(forms.filter(Boolean).join("|"), "gu")) ?? [];
}

const LINE_BREAKS = String.raw`\n\r\u2028\u2029`;

/** The pattern that accepts what `regex` accepts, or nothing if there is none. */
export function toPattern(regex: RegExp): string | undefined {
  const { source, flags } = regex;
  const isPlain = !/[imsyv]/.test(flags) && (regex.unicode || !/\\[pPu]|[\u0100-\uffff]/.test(source));
  if (isPlain && compiles(source, "u")) return source;
  // Set notation has no equal in Unicode mode.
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

function rewrite(token: string, regex: RegExp, unicode: boolean, next = ""): string | undefined {
  if (token === ".") return regex.dotAll ? "[\\s\\S]" : token;
  if (token === "^") return regex.multiline ? `(?<![^${LINE_BREAKS}])` : token;
  if (token === "$") return regex.multiline ? `(?![^${LINE_BREAKS}])` : token;
  if (/^\(\?[a-z-]+:/.test(token)) return undefined;
  // With both flags, the Kelvin sign and the long s become word characters, and these cannot be told so.
  if (unicode && regex.ignoreCase && /^\\[bB]$|\\[WP]/.test(token)) return undefined;
  if (/^(?:[()|*+?]|\{\d|\\[bB]$)/.test(token)) return token;
  // A back-reference that ignores case cannot be spelled out.
  if (/^\\(?:[1-9]|k<)/.test(token)) return regex.ignoreCase ? undefined : token;
  if (token.length > 1 && token.startsWith("[")) return rewriteClass(token, regex, unicode);
  // Without Unicode mode, a quantifier repeats only the second half of a surrogate pair.
  const isSplit = /^\\ud[89a-f]/i.test(token) || (/^[^\0-\uffff]/u.test(token) && /^[*+?{]/.test(next));
  if (!unicode && isSplit) return undefined;
  const atom = /^[{}\]]$/.test(token) ? `\\${token}` : strictEscape(token, false);
  const cases = regex.ignoreCase ? otherCases(atom, unicode) : "";
  return cases ? `[${atom}${cases}]` : atom;
}

function rewriteClass(token: string, regex: RegExp, unicode: boolean): string | undefined {
  const negation = token[1] === "^" ? "^" : "";
  const items = tokenize(token.slice(1 + negation.length, -1), unicode, true).map((item) => strictEscape(item, true));
  const isSet = (item = ""): boolean => /^\\[dDsSwW]$/.test(item);
  // Unicode mode does not take the hyphen in `[\w-.]` for a plain one.
  const isLoose = (index: number): boolean =>
    index > 0 && index < items.length - 1 && (isSet(items[index - 1]) || isSet(items[index + 1]));
  const body = items.map((item, index) => (item === "-" && isLoose(index) ? "\\-" : item)).join("");
  const cases = regex.ignoreCase ? otherCases(body.replace(/^\^/, "\\^"), unicode) : "";
  const result = `[${negation}${cases}${cases ? body.replace(/^-/, "\\-") : body}]`;
  // Without Unicode mode, a class meets an emoji as two halves.
  const takesHalves = !unicode && /[\ud800-\udfff]|\\ud[89a-f]/i.test(body);
  const losesPairs = !unicode && new RegExp(token).test("\ud83d") && !new RegExp(result, "u").test("\u{1f600}");
  return takesHalves || losesPairs ? undefined : result;
}

/** Unicode mode forbids escaping a character that needs no escape. */
function strictEscape(token: string, inClass: boolean): string {
  if (!/^\\.$/su.test(token)) return token;
  const kept = inClass ? /[\\^$.*+?()[\]{}|/dDsSwWbfnrtvc\d-]/ : /[\\^$.*+?()[\]{}|/dDsSwWfnrtvc\d]/;
  return kept.test(token.slice(1)) ? token : token.slice(1);
}

/** With the Kelvin sign and the long s, which Unicode mode folds to ASCII. */
const ASCII_CASED = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz\u017f\u212a"];
const LAST_CASED = 0x1e943;
let allCased: string[] | undefined;

/** The letters that the contents of a class match only when case is ignored. The engine itself is asked. */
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
  const spelled = letters.map((letter, index) => (code(index - 1) + 2 === code(index + 1) ? "-" : letter));
  return spelled.join("").replace(/-+/g, "-");
}
