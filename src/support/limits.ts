// Each limit turns a stack overflow, a hang or a full heap into an error. docs/limits.md states them for users.

/** Levels of nesting, in a document or a Zod schema. The deepest recursion that follows it fits Node's default stack. */
export const MAX_DEPTH = 750;

/** Objects and list items in one argument, or in the document. */
export const MAX_SIZE = 5_000_000;

/** Components that a resolver names, in one document. */
export const MAX_NAMED = 100_000;

/** Components that each is first reached through the one before. */
export const MAX_CHAIN = 25_000;

/** Distinct `z.lazy` schemas in one document. */
export const MAX_LAZY = 25_000;

/** Bytes in an input file, or characters in a YAML text. */
export const MAX_INPUT = 32 * 1024 * 1024;

/** Line breaks, commas, dashes and opening brackets in a YAML text. The parser's time and memory follow these. */
export const MAX_MARKS = 2_000_000;

/** Objects and list items that a YAML text may expand to through aliases: this many, and more as it is longer. */
export const MAX_ALIASED = 100_000;
export const MAX_ALIASED_PER_CHARACTER = 10;

/** Characters in the YAML that is written. Short lines that are not all Latin-1 count twice. */
export const MAX_YAML_LENGTH = 200_000_000;

/** Bytes in the distinct texts that are more than a sentence, and what else counts as so many bytes. */
export const MAX_YAML_WORK = 250_000_000;
export const YAML_WORK = { text: 80, lineOrEscape: 20, call: 400 };

/** Faults that validation lists, and characters in their pointers and messages. */
export const MAX_ISSUES = 100_000;
export const MAX_ISSUE_TEXT = 50_000_000;

/** Objects that validation looks up, counting a shared one each time that it is used. */
export const MAX_FOLLOWED = 10_000_000;

/** The cure for a schema that has no end. */
export const MAKE_IT_ONCE =
  "If a getter or z.lazy makes a new schema each time, make the schema once and return that constant";

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}
