// Lays JSON out as js-yaml's `dump` does. That first builds a tree of nodes and then copies the text at each level,
// which takes many times the time and memory of the document.
import { floatYaml11Tag } from "js-yaml";
import type { Dict } from "../support/dict.js";
import { Output } from "./output.js";
import type { ScalarOptions } from "./scalars.js";
import { Speller } from "./speller.js";

export interface Layout extends ScalarOptions {
  sortKeys: boolean | ((a: string, b: string) => number);
  flowLevel: number;
  seqNoIndent: boolean;
}

export class YamlWriter {
  readonly #layout: Layout;
  readonly #path: (string | number)[] = [];
  readonly #output = new Output(this.#path);
  readonly #speller: Speller;
  readonly #breaks: string[] = [];

  constructor(layout: Layout) {
    this.#layout = layout;
    this.#speller = new Speller(layout, this.#path);
  }

  document(root: object): string {
    const members = this.#blockOf(root);
    if (!members) this.#flow(root, true);
    else if (Array.isArray(root)) this.#list(root, 0, "");
    else this.#map(root as Dict, members as string[], 0, "");
    return this.#output.end();
  }

  /** `first` stands before the first entry, in place of a new line. */
  #list(list: unknown[], level: number, first: string): void {
    for (const index of list.keys()) {
      this.#path.push(index);
      this.#output.write(index === 0 ? first : this.#break(level));
      this.#output.write("-");
      this.#member(list[index], level + 1, this.#layout.indent > 1, false);
      this.#path.pop();
    }
  }

  #map(map: Dict, keys: string[], level: number, first: string): void {
    const { indent, seqNoIndent } = this.#layout;
    for (const key of keys) {
      this.#path.push(key);
      const name = this.#speller.spell(key, level === 0 ? "topKey" : "key");
      const isExplicit = typeof name === "string" && name.startsWith("? ");
      this.#output.write(key === keys[0] ? first : this.#break(level));
      this.#output.write(name);
      this.#output.write(isExplicit ? `${this.#break(level)}:` : ":");
      const isInline = isExplicit && indent > 1;
      this.#member(map[key], level + 1, isInline, seqNoIndent && !isInline);
      this.#path.pop();
    }
  }

  /** What follows a dash or a colon. An inline collection starts on that line; an outdented list level with it. */
  #member(value: unknown, level: number, isInline: boolean, isOutdented: boolean): void {
    const { indent } = this.#layout;
    const members = this.#blockOf(value);
    if (members) {
      const own = isOutdented && Array.isArray(value) ? level - 1 : level;
      const first = isInline ? " ".repeat(indent - 1) : this.#break(own);
      if (Array.isArray(value)) this.#list(value, own, first);
      else this.#map(value as Dict, members as string[], own, first);
      return;
    }
    this.#output.write(" ");
    if (typeof value === "string") this.#output.write(this.#speller.spell(value, "value", indent * (level - 1)));
    else this.#flow(value, false);
  }

  #flow(value: unknown, isTop: boolean): void {
    const output = this.#output;
    if (typeof value !== "object" || value === null) {
      if (typeof value === "string") output.write(this.#speller.spell(value, isTop ? "topFlowValue" : "flowValue"));
      else output.write(typeof value === "number" ? floatYaml11Tag.represent(value) : String(value));
      return;
    }
    const isList = Array.isArray(value);
    let separator = "";
    output.write(isList ? "[" : "{");
    for (const key of isList ? value.keys() : this.#keysOf(value as Dict)) {
      this.#path.push(key);
      output.write(separator);
      if (typeof key === "string") {
        output.write(this.#speller.spell(key, isTop ? "topFlowKey" : "flowKey"));
        output.write(": ");
      }
      this.#flow((value as Dict)[key], isTop);
      this.#path.pop();
      separator = ", ";
    }
    output.write(isList ? "]" : "}");
  }

  /** The items or the keys of a value, if each of them gets a line. */
  #blockOf(value: unknown): unknown[] | undefined {
    const { flowLevel } = this.#layout;
    if (typeof value !== "object" || value === null) return undefined;
    if (flowLevel >= 0 && this.#path.length >= flowLevel) return undefined;
    const members = Array.isArray(value) ? value : this.#keysOf(value as Dict);
    return members.length > 0 ? members : undefined;
  }

  #keysOf(map: Dict): string[] {
    const { sortKeys } = this.#layout;
    return sortKeys ? Object.keys(map).sort(sortKeys === true ? undefined : sortKeys) : Object.keys(map);
  }

  #break(level: number): string {
    this.#breaks[level] ??= `\n${" ".repeat(this.#layout.indent * level)}`;
    return this.#breaks[level];
  }
}
