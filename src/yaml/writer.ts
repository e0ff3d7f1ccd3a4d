// Lays JSON out as js-yaml's `dump` does. That first builds a tree of nodes and then copies the text at each level,
// which takes many times the time and memory of the document.
import { floatYaml11Tag } from "js-yaml";
import type { Dict } from "../support/dict.js";
import { OPEN_END, type ScalarOptions } from "./scalars.js";
import { checkLength, Speller } from "./speller.js";

export interface Layout extends ScalarOptions {
  sortKeys: boolean | ((a: string, b: string) => number);
  flowLevel: number;
  seqNoIndent: boolean;
}

export class YamlWriter {
  readonly #layout: Layout;
  readonly #path: (string | number)[] = [];
  readonly #speller: Speller;
  readonly #breaks: string[] = [];
  #pieces: string[] = [];
  #text = "";
  #length = 0;
  #isOpenEnded = false;

  constructor(layout: Layout) {
    this.#layout = layout;
    this.#speller = new Speller(layout, this.#path);
  }

  document(root: object): string {
    if (!this.#isBlock(root)) this.#flow(root, true);
    else if (Array.isArray(root)) this.#list(root, 0, "");
    else this.#map(root as Dict, 0, "");
    return `${this.#text}${this.#pieces.join("")}${this.#isOpenEnded ? OPEN_END : ""}\n`;
  }

  /** `first` stands before the first entry, in place of a new line. */
  #list(list: unknown[], level: number, first: string): void {
    for (const [index, item] of list.entries()) {
      this.#path.push(index);
      this.#write(`${index === 0 ? first : this.#break(level)}-`);
      this.#member(item, level + 1, this.#layout.indent > 1, false);
      this.#path.pop();
    }
  }

  #map(map: Dict, level: number, first: string): void {
    const { indent, seqNoIndent } = this.#layout;
    for (const [index, key] of this.#keysOf(map).entries()) {
      this.#path.push(key);
      const name = this.#speller.spell(key, level === 0 ? "topKey" : "key");
      const isExplicit = name.startsWith("? ");
      this.#write(`${index === 0 ? first : this.#break(level)}${name}${isExplicit ? this.#break(level) : ""}:`);
      const isInline = isExplicit && indent > 1;
      this.#member(map[key], level + 1, isInline, seqNoIndent && !isInline);
      this.#path.pop();
    }
  }

  /** What follows a dash or a colon. An inline collection starts on that line; an outdented list level with it. */
  #member(value: unknown, level: number, isInline: boolean, isOutdented: boolean): void {
    this.#isOpenEnded = false;
    if (this.#isBlock(value)) {
      const own = isOutdented && Array.isArray(value) ? level - 1 : level;
      const first = isInline ? " ".repeat(this.#layout.indent - 1) : this.#break(own);
      if (Array.isArray(value)) this.#list(value, own, first);
      else this.#map(value as Dict, own, first);
      return;
    }
    this.#write(" ");
    if (typeof value === "string") this.#value(value, level);
    else this.#flow(value, false);
  }

  #value(value: string, level: number): void {
    const text = this.#speller.spell(value, "value", this.#layout.indent * (level - 1));
    this.#isOpenEnded = text.endsWith(OPEN_END);
    this.#write(this.#isOpenEnded ? text.slice(0, -OPEN_END.length) : text);
  }

  #flow(value: unknown, isTop: boolean): void {
    if (typeof value !== "object" || value === null) {
      if (typeof value === "string") this.#write(this.#speller.spell(value, isTop ? "topFlowValue" : "flowValue"));
      else this.#write(typeof value === "number" ? floatYaml11Tag.represent(value) : String(value));
      return;
    }
    const isList = Array.isArray(value);
    let separator = "";
    this.#write(isList ? "[" : "{");
    for (const key of isList ? value.keys() : this.#keysOf(value as Dict)) {
      this.#path.push(key);
      this.#write(
        isList ? separator : `${separator}${this.#speller.spell(String(key), isTop ? "topFlowKey" : "flowKey")}: `,
      );
      this.#flow((value as Dict)[key], isTop);
      this.#path.pop();
      separator = ", ";
    }
    this.#write(isList ? "]" : "}");
  }

  #isBlock(value: unknown): boolean {
    const { flowLevel } = this.#layout;
    if (typeof value !== "object" || (flowLevel >= 0 && this.#path.length >= flowLevel)) return false;
    return (Array.isArray(value) ? value : Object.keys(value ?? {})).length > 0;
  }

  #keysOf(map: Dict): string[] {
    const { sortKeys } = this.#layout;
    return sortKeys ? Object.keys(map).sort(sortKeys === true ? undefined : sortKeys) : Object.keys(map);
  }

  #break(level: number): string {
    this.#breaks[level] ??= `\n${" ".repeat(this.#layout.indent * level)}`;
    return this.#breaks[level];
  }

  #write(piece: string): void {
    this.#length += piece.length;
    checkLength(this.#length, this.#path);
    // Joined as they come, since small strings take many times the memory of their text.
    if (this.#pieces.push(piece) < 4096) return;
    this.#text += this.#pieces.join("");
    this.#pieces = [];
  }
}
