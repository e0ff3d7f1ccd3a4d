/** `JSON.stringify`, but a bigint is written with all its digits, as the document's `integer`. */
export function toJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    // No text in the value can be mistaken for a mark that nobody can guess.
    const mark = crypto.randomUUID();
    const text = JSON.stringify(value, (_key, part) => (typeof part === "bigint" ? `${mark}${part}` : part));
    return text.replace(new RegExp(`"${mark}(-?\\d+)"`, "g"), "$1");
  }
}
