// JavaScript's numbers hold every integer only up to 2^53. This finds the larger ones that reading has changed.
import { type Diagnostic, warning } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import { describePath, type Path, toPointer } from "../support/pointer.js";

/** Is given a warning for each rounded integer. Its pointer leads into the text that was read. */
export type OnRounded = (warning: Diagnostic) => void;

/** A text without such a run of digits holds no integer past 2^53, and needs no second reading. */
export const LONG_INTEGER = /\d{16}|0x[\da-f]{14}/i;

const INTEGER = /^[+-]?(\d+|0x[\da-f]+|0o[0-7]+)(?:\.0*)?$/i;

/** Is this number written back as another integer than `text`? 1e19 is not, though it is past 2^53. */
function isRounded(value: number, text: unknown): boolean {
  const written = Math.abs(value) > Number.MAX_SAFE_INTEGER && INTEGER.exec(String(text))?.[1];
  if (!written) return false;
  const [digits = "", exponent] = Math.abs(value).toExponential().replace(".", "").split("e");
  return digits.padEnd(Number(exponent) + 1, "0") !== String(BigInt(written));
}

/** `spelled` is the same tree as `value`, with the text of each number in place of that number. */
export function findRounded(value: unknown, spelled: unknown, origin: string, path: Path = []): Diagnostic[] {
  if (typeof value === "object" && value !== null) {
    return Object.entries(value).flatMap(([key, part]) =>
      findRounded(part, (spelled as Dict | undefined)?.[key], origin, [...path, key]),
    );
  }
  if (typeof value !== "number" || !isRounded(value, spelled)) return [];
  const message =
    `${origin}: ${describePath(path)} is ${spelled}, which JavaScript rounds to ${value}. ` +
    'Use an integer up to 2^53, or a string. An int64 needs no bounds beside "format: int64".';
  return [{ ...warning("rounded-integer", message), pointer: toPointer(path) }];
}
