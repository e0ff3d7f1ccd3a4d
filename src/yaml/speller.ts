// Spells the texts of one document, and keeps the work that this takes within the limits. A call of js-yaml costs more
// than most texts do, so they wait until one of them is needed, and are then spelled together.
import { failAt } from "../support/errors.js";
import { MAX_YAML_WORK, YAML_WORK } from "../support/limits.js";
import type { Path } from "../support/pointer.js";
import { bytesOf, checkLength, type Piece } from "./output.js";
import { mayNeedMark, type Role, type ScalarOptions, spellAll, spellSimply } from "./scalars.js";

/** js-yaml folds no line that is shorter, however deep it stands. */
const LEAST_WIDTH = 40;

/** V8 hashes a longer string by its length alone, so a map of them is a list. */
const LONGEST_REMEMBERED = 16_000;
const MOST_REMEMBERED = 100_000;

/** The texts that are spelled by the same rules. */
interface Group {
  role: Role;
  shift: number;
  known: Map<string, Piece>;
  waiting: { texts: string[]; spellings?: string[] };
}

export class Speller {
  readonly #options: ScalarOptions;
  readonly #path: Path;
  readonly #groups = new Map<string, Group>();
  #remembered = 0;
  #work = 0;

  /** `path` is the writer's, and always says where that is. */
  constructor(options: ScalarOptions, path: Path) {
    this.#options = options;
    this.#path = path;
  }

  /** `shift` is the indent of the line on which a value starts. A key that starts with `?` never waits. */
  spell(text: string, role: Role, shift = 0): Piece {
    const { lineWidth } = this.#options;
    const mayFold = lineWidth !== -1 && text.length > Math.min(lineWidth, LEAST_WIDTH);
    const simple = mayFold ? undefined : spellSimply(text, role, this.#options);
    if (simple) return simple;
    const group = this.#groupOf(role, mayFold || text.includes("\n") ? shift : 0);
    if (text.length > LONGEST_REMEMBERED) return this.#queue(text, group)();
    const known = group.known.get(text);
    if (known) return known;
    const later = this.#queue(text, group);
    const piece = role !== "value" && mayNeedMark(text) ? later() : later;
    // A full memory starts anew, so that the texts that come later are known when they repeat.
    if (++this.#remembered % MOST_REMEMBERED === 0) for (const { known } of this.#groups.values()) known.clear();
    group.known.set(text, piece);
    return piece;
  }

  #groupOf(role: Role, shift: number): Group {
    const key = shift > 0 ? `${role} ${shift}` : role;
    const group = this.#groups.get(key) ?? { role, shift, known: new Map(), waiting: { texts: [] } };
    this.#groups.set(key, group);
    return group;
  }

  #queue(text: string, group: Group): () => string {
    this.#spend(bytesOf(text) + YAML_WORK.text);
    if (group.waiting.spellings) group.waiting = { texts: [] };
    const { waiting } = group;
    const index = waiting.texts.push(text) - 1;
    let spelling: string | undefined;
    return () => {
      waiting.spellings ??= this.#ask(waiting.texts, group);
      spelling ??= this.#shifted(waiting.spellings[index] as string, group.shift);
      return spelling;
    };
  }

  #ask(texts: string[], { role, shift }: Group): string[] {
    this.#spend(YAML_WORK.call);
    const { lineWidth: width } = this.#options;
    const lineWidth = Math.max(Math.min(width, LEAST_WIDTH), width - shift);
    try {
      return spellAll(texts, role, { ...this.#options, lineWidth });
    } catch (error) {
      // js-yaml's regular expressions run out of stack on some millions of characters.
      if (!(error instanceof RangeError)) throw error;
      return failAt(this.#path, "this text is too long to write as YAML. Write JSON, or link to the text.");
    }
  }

  #shifted(spelling: string, shift: number): string {
    const lines = countOf("\n", spelling);
    this.#spend((lines + countOf("\\", spelling)) * YAML_WORK.lineOrEscape);
    checkLength(lines * shift, this.#path);
    // Not `replaceAll`, whose result is a chain of links that takes many times the memory of its text.
    return lines > 0 && shift > 0 ? spelling.split("\n ").join(`\n ${" ".repeat(shift)}`) : spelling;
  }

  #spend(work: number): void {
    this.#work += work;
    if (this.#work > MAX_YAML_WORK) failAt(this.#path, "there is too much text to write as YAML. Write JSON.");
  }
}

function countOf(character: string, text: string): number {
  let count = 0;
  for (let index = text.indexOf(character); index >= 0; index = text.indexOf(character, index + 1)) count++;
  return count;
}
