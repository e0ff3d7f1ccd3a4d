// Writes YAML with js-yaml, which quotes strings as needed so that YAML 1.1 and YAML 1.2 parsers read the same values.
import { DEFAULT_SCALAR_STYLE_RULES, dump, SCALAR_STYLE, type ScalarLayout } from "js-yaml";
import { toJson } from "../support/copier.js";
import { type Dict, pick } from "../support/dict.js";
import { failAt } from "../support/errors.js";
import { formatCount, MAX_YAML_LENGTH } from "../support/limits.js";
import type { Path } from "../support/pointer.js";

/** Options for the layout of YAML output. They have the same meaning as in js-yaml's `dump`. */
export interface YamlOptions {
  /** The number of spaces for each level of indentation. The default is 2. */
  indent?: number;
  /** The column at which long strings are wrapped. The default is -1, which turns wrapping off. */
  lineWidth?: number;
  /** Whether to sort the keys of every object. Pass a comparison function to choose the order. */
  sortKeys?: boolean | ((a: string, b: string) => number);
  /** The nesting depth from which objects and arrays are written inline, as `{a: 1}` and `[1, 2]`. */
  flowLevel?: number;
  /** Whether to write the dashes of a list at the same indentation as the list's key. */
  seqNoIndent?: boolean;
  /** The quotation marks to use for a string that needs quoting. The default is `"single"`. */
  quoteStyle?: "single" | "double";
  /** Whether to quote every string value, even where YAML does not require it. */
  forceQuotes?: boolean;
}

/**
 * Serializes an object as YAML. The output has no anchors, and means the same in YAML 1.1 and YAML 1.2.
 *
 * @example
 * dictToYaml({ answer: "yes" }); // "answer: 'yes'\n"
 */
export function dictToYaml(object: object, options?: YamlOptions): string {
  return dumpYaml(toJson(object), options);
}

const STYLE_RULES = [quoteForYaml11, ...Object.values(DEFAULT_SCALAR_STYLE_RULES)];

/** The longest string that js-yaml is sure to handle. Its regular expressions may overflow the stack on longer ones. */
const SAFE_STRING_LENGTH = 1_000_000;

/** Serializes a value as YAML. The value must contain only plain JSON values. */
export function dumpYaml(json: unknown, options?: YamlOptions): string {
  const given: YamlOptions = pick({ ...options }, (key) => Object(options)[key] !== undefined);
  const longString = checkSize(json, given.indent ?? 2);
  try {
    return dump(json, { lineWidth: -1, scalarStyleRules: STYLE_RULES, ...given, noRefs: true });
  } catch (error) {
    if (!(error instanceof RangeError && longString)) throw error;
    return failAt(longString, "this text is too long to write as YAML. Write JSON, or link to the text.");
  }
}

/**
 * Forces quotes on a string inside `[]` or `{}` if it contains `?` or starts with `:`. YAML 1.1 parsers misread such a
 * string when it is unquoted.
 */
function quoteForYaml11(layout: ScalarLayout): void {
  if (layout.flowOnly && /^:|\?/.test(layout.node.value)) layout.allowedStylesMask &= ~(1 << SCALAR_STYLE.PLAIN);
}

/**
 * Throws if the YAML would be too long. The length is estimated from the keys, the values and their indentation.
 * Returns the path of the longest string if that string may be too long for js-yaml, so that an error can name it.
 */
function checkSize(json: unknown, indent: number): Path | undefined {
  const path: (string | number)[] = [];
  let total = 0;
  let longest: { length: number; path?: Path } = { length: SAFE_STRING_LENGTH };

  function visit(value: unknown, label: string): void {
    const isCollection = typeof value === "object" && value !== null;
    const text = isCollection ? "" : String(value);
    if (text.length > longest.length) longest = { length: text.length, path: [...path] };
    const lines = text.includes("\n") ? text.split("\n").length : 1;
    total += label.length + text.length + lines * indent * path.length;
    if (total > MAX_YAML_LENGTH) {
      const limit = formatCount(MAX_YAML_LENGTH);
      failAt(path, `the YAML grows past the limit of ${limit} characters. Write JSON, or name the parts that repeat.`);
    }
    if (!isCollection) return;
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      path.push(key);
      visit((value as Dict)[key], typeof key === "string" ? key : "");
      path.pop();
    }
  }

  visit(json, "");
  return longest.path;
}
