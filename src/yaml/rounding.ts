// JavaScript numbers represent integers exactly only up to 2^53. This file finds larger integers that parsing rounded.
import { type Diagnostic, warning } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import { describePath, type Path, toPointer } from "../support/pointer.js";

/** Receives a warning for each integer that was rounded. The warning's pointer is relative to the parsed document. */
export type OnRounded = (warning: Diagnostic) => void;

/** Matches a run of digits long enough to exceed 2^53. A text without a match needs no search for rounded integers. */
export const LONG_INTEGER = /\d{16}|0x[\da-f]{14}/i;

const INTEGER = /^[+-]?(\d+|0x[\da-f]+|0o[0-7]+)(?:\.0*)?$/i;

/**
 * Whether `value` would be printed as a different integer than the original `text`. Being above 2^53 is not enough:
 * 10000000000000000000 is printed with the same digits.
 */
function isRounded(value: number, text: unknown): boolean {
  const written = Math.abs(value) > Number.MAX_SAFE_INTEGER && INTEGER.exec(String(text))?.[1];
  if (!written) return false;
  const [digits = "", exponent] = Math.abs(value).toExponential().replace(".", "").split("e");
  return digits.padEnd(Number(exponent) + 1, "0") !== String(BigInt(written));
}

/**
 * Returns a warning for each rounded integer in `value`. `asText` must be the same document, parsed with every number
 * kept as its original string.
 */
export function findRounded(value: unknown, asText: unknown, origin: string, path: Path = []): Diagnostic[] {
  if (typeof value === "object" && value !== null) {
    return Object.entries(value).flatMap(([key, part]) =>
      findRounded(part, (asText as Dict | undefined)?.[key], origin, [...path, key]),
    );
  }
  if (typeof value !== "number" || !isRounded(value, asText)) return [];
  const message =
    `${origin}: ${describePath(path)} is ${asText}, which JavaScript rounds to ${value}. ` +
    'Use an integer up to 2^53, or a string. An int64 needs no bounds beside "format: int64".';
  return [{ ...warning("rounded-integer", message), pointer: toPointer(path) }];
}
