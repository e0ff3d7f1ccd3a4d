// Gathers the YAML that is written, and keeps its size within the limit.
import { failAt } from "../support/errors.js";
import { formatCount, MAX_YAML_LENGTH } from "../support/limits.js";
import type { Path } from "../support/pointer.js";

/** A part of the YAML. A function gives it later, when several can be made at once. */
export type Piece = string | (() => string);

const PIECES_PER_RUN = 4096;

/** Pieces that are longer on average are linked, since a copy would take more memory than the links. */
const LONGEST_COPIED = 32;

/** A string takes two bytes for each character as soon as one of them is past Latin-1. */
export function bytesOf(text: string): number {
  return /[\u0100-\uFFFF]/.test(text) ? text.length * 2 : text.length;
}

export function checkLength(length: number, path: Path): void {
  if (length <= MAX_YAML_LENGTH) return;
  const limit = `${formatCount(MAX_YAML_LENGTH)} characters, or half as many in a script other than Latin`;
  failAt(
    path,
    `the YAML grows past the limit of ${limit}. Write JSON, or name the parts that repeat and refer to them.`,
  );
}

export class Output {
  readonly #path: Path;
  #pieces: Piece[] = [];
  #text = "";
  #length = 0;

  /** `path` is the writer's, and always says where that is. */
  constructor(path: Path) {
    this.#path = path;
  }

  write(piece: Piece): void {
    if (this.#pieces.length === PIECES_PER_RUN) this.#gather();
    this.#pieces.push(typeof piece === "string" ? this.#counted(piece) : piece);
  }

  end(): string {
    // After a text that keeps its last empty lines, `...` shows where they end.
    const isOpenEnded = /^[|>]\d?\+/.test(this.#gather().at(-1) ?? "");
    return `${this.#text}${isOpenEnded ? "\n...\n" : "\n"}`;
  }

  #gather(): string[] {
    const pieces = this.#pieces.map((piece) => (typeof piece === "string" ? piece : this.#counted(piece())));
    this.#pieces = [];
    if (pieces.reduce((sum, { length }) => sum + length, 0) > LONGEST_COPIED * pieces.length) {
      for (const piece of pieces) this.#text += piece;
    } else {
      const run = pieces.join("");
      this.#length += bytesOf(run) - run.length;
      this.#text += run;
    }
    return pieces;
  }

  #counted(piece: string): string {
    this.#length += piece.length;
    checkLength(this.#length, this.#path);
    return piece;
  }
}
