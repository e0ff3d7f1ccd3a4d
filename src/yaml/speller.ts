// Spells the texts of one document, each distinct one once, and keeps the work that this takes within the limits.
import { failAt } from "../support/errors.js";
import {
  formatCount,
  MAX_YAML_LENGTH,
  MAX_YAML_WORK,
  YAML_WORK_PER_LINE,
  YAML_WORK_PER_TEXT,
} from "../support/limits.js";
import type { Path } from "../support/pointer.js";
import { type Role, type ScalarOptions, spell, spellSimply } from "./scalars.js";

/** js-yaml folds no line that is shorter, however deep it stands. */
const LEAST_WIDTH = 40;

/** V8 hashes a longer string by its length alone, so a map of them is a list. */
const LONGEST_REMEMBERED = 16_000;

export function checkLength(length: number, path: Path): void {
  if (length <= MAX_YAML_LENGTH) return;
  const cure = "Write JSON, or name the parts that repeat and refer to them.";
  failAt(path, `the YAML grows past the limit of ${formatCount(MAX_YAML_LENGTH)} characters. ${cure}`);
}

export class Speller {
  readonly #options: ScalarOptions;
  readonly #path: Path;
  readonly #known = new Map<string, Map<string, string>>();
  #work = 0;

  /** `path` is the writer's, and always says where that is. */
  constructor(options: ScalarOptions, path: Path) {
    this.#options = options;
    this.#path = path;
  }

  /** `shift` is the indent of the line on which a value starts. */
  spell(text: string, role: Role, shift = 0): string {
    const { lineWidth } = this.#options;
    const mayFold = lineWidth !== -1 && text.length > Math.min(lineWidth, LEAST_WIDTH);
    const simple = mayFold ? undefined : spellSimply(text, role, this.#options);
    if (simple) return simple;
    if (text.length > LONGEST_REMEMBERED) return this.#spellAnew(text, role, shift);
    const group = mayFold || text.includes("\n") ? `${role} ${shift}` : role;
    const known = this.#known.get(group) ?? new Map<string, string>();
    const spelling = known.get(text) ?? this.#spellAnew(text, role, shift);
    this.#known.set(group, known.set(text, spelling));
    return spelling;
  }

  #spellAnew(text: string, role: Role, shift: number): string {
    const { lineWidth } = this.#options;
    this.#spend(text.length + YAML_WORK_PER_TEXT);
    const spelling = this.#ask(text, role, Math.max(Math.min(lineWidth, LEAST_WIDTH), lineWidth - shift));
    const lines = spelling.split("\n").length - 1;
    this.#spend((lines + spelling.split("\\").length - 1) * YAML_WORK_PER_LINE);
    checkLength(lines * shift, this.#path);
    return lines > 0 ? spelling.replaceAll("\n ", `\n ${" ".repeat(shift)}`) : spelling;
  }

  #ask(text: string, role: Role, lineWidth: number): string {
    try {
      return spell(text, role, { ...this.#options, lineWidth });
    } catch (error) {
      // js-yaml's regular expressions run out of stack on some millions of characters.
      if (!(error instanceof RangeError)) throw error;
      return failAt(this.#path, "this text is too long to write as YAML. Write JSON, or link to the text.");
    }
  }

  #spend(work: number): void {
    this.#work += work;
    if (this.#work > MAX_YAML_WORK) failAt(this.#path, "there is too much text to write as YAML. Write JSON.");
  }
}
