import { dump } from "js-yaml";
import { toJson } from "../support/copier.js";

/** How YAML is laid out. They are passed to js-yaml's `dump`. */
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

/** Writes a tree that is plain JSON already. js-yaml's default quotes what either YAML 1.1 or 1.2 would misread. */
export function dumpYaml(json: unknown, options?: YamlOptions): string {
  return dump(json, { lineWidth: -1, ...options, noRefs: true });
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
