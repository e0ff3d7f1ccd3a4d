import { dump } from "js-yaml";
import { toJson } from "../support/copier.js";
import { pick } from "../support/dict.js";
import { STYLE_RULES } from "./scalars.js";
import { type Layout, YamlWriter } from "./writer.js";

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

const DEFAULTS: Layout = {
  indent: 2,
  lineWidth: -1,
  sortKeys: false,
  flowLevel: -1,
  seqNoIndent: false,
  quoteStyle: "single",
  forceQuotes: false,
};

/** Writes a tree that is plain JSON already. */
export function dumpYaml(json: unknown, options?: YamlOptions): string {
  const layout: Layout = { ...DEFAULTS, ...pick({ ...options }, (key) => Object(options)[key] !== undefined) };
  const isOurs = Object.keys(layout).every((key) => key in DEFAULTS) && Number.isInteger(layout.indent);
  if (isOurs && layout.indent > 0 && typeof json === "object" && json) return new YamlWriter(layout).document(json);
  // From JavaScript, js-yaml's other options have always been passed on.
  return dump(json, { scalarStyleRules: STYLE_RULES, ...layout, noRefs: true });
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
