// Writes YAML with js-yaml, which chooses each string's style so that neither YAML 1.1 nor 1.2 misreads it.
import { DEFAULT_SCALAR_STYLE_RULES, dump, SCALAR_STYLE, type ScalarLayout } from "js-yaml";
import { toJson } from "../support/copier.js";
import { type Dict, pick } from "../support/dict.js";
import { failAt } from "../support/errors.js";
import { formatCount, MAX_YAML_LENGTH } from "../support/limits.js";
import type { Path } from "../support/pointer.js";

/** How YAML is laid out. They mean what they do in js-yaml's `dump`. */
export interface YamlOptions {
  /** Spaces per level. The default is 2. */
  indent?: number;
  /** Fold longer strings at this column. The default, -1, never folds. */
  lineWidth?: number;
  /** Sort every object's keys. */
  sortKeys?: boolean | ((a: string, b: string) => number);
  /** The depth from which objects and lists are written on one line. */
  flowLevel?: number;
  /** Write a list's dashes level with its key. */
  seqNoIndent?: boolean;
  quoteStyle?: "single" | "double";
  /** Quote every string value. */
  forceQuotes?: boolean;
}

/**
 * Writes an object as YAML that has no anchors and reads the same in YAML 1.1 and 1.2.
 *
 * @example
 * dictToYaml({ answer: "yes" }); // "answer: 'yes'\n"
 */
export function dictToYaml(object: object, options?: YamlOptions): string {
  return dumpYaml(toJson(object), options);
}

const STYLE_RULES = [quoteForYaml11, ...Object.values(DEFAULT_SCALAR_STYLE_RULES)];

/** js-yaml's regular expressions may run out of stack on a longer string. Whether they do depends on its characters. */
const SAFE_STRING_LENGTH = 1_000_000;

/** Writes a tree that is plain JSON already. */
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

/** Inside brackets or braces, readers of YAML 1.1 end a plain string at a `?`, and start none with a `:`. */
function quoteForYaml11(layout: ScalarLayout): void {
  if (layout.flowOnly && /^:|\?/.test(layout.node.value)) layout.allowedStylesMask &= ~(1 << SCALAR_STYLE.PLAIN);
}

/**
 * Adds up the keys, the values and the indentation of their lines, which is about the length of the YAML.
 * Gives the path of the longest string, if js-yaml may fail on it.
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
