import { APISpecError } from "../support/errors.js";

/** By its byte-order mark, or else by the zero byte of a first character that is ASCII, as YAML 1.2 does. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** The line of the first mark that a decoder leaves for a wrong byte, or 0. */
export function firstGarbledLine(text: string): number {
  const index = text.search(/[\0\uFFFD]/);
  return index < 0 ? 0 : text.slice(0, index).split("\n").length;
}

/** Reads UTF-8 or UTF-16. If the bytes are neither, the text is garbled: U+FFFD or NUL stands for each wrong one. */
export function tryDecoding(bytes: Uint8Array): { text: string; isGarbled: boolean } {
  const encoding = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return { text, isGarbled: text.includes("\0") };
  } catch {
    return { text: new TextDecoder(encoding).decode(bytes), isGarbled: true };
  }
}

export function wrongBytes(origin: string, line: number): string {
  return `${origin}, line ${line}: these bytes are not UTF-8 or UTF-16 text. Save the file as UTF-8.`;
}

/** Reads UTF-8 or UTF-16, and refuses to guess at anything else. `origin` is what the message calls the bytes. */
export function decode(bytes: Uint8Array, origin: string): string {
  const { text, isGarbled } = tryDecoding(bytes);
  if (isGarbled) throw new APISpecError(wrongBytes(origin, firstGarbledLine(text)));
  return text;
}

/** Takes a file's bytes, or a text that someone else has decoded, perhaps wrongly. */
export function toText(source: unknown, origin: string): string {
  if (ArrayBuffer.isView(source)) return decode(source as Uint8Array, origin);
  if (typeof source !== "string") throw new APISpecError(`${origin}: expected a text, or the bytes of a file.`);
  const line = firstGarbledLine(source);
  if (line === 0) return source;
  throw new APISpecError(
    `${origin}, line ${line}: the text is garbled, as when UTF-16 or a legacy code page is read as UTF-8. ` +
      "Pass the file's bytes, or save it as UTF-8.",
  );
}
