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

/** Objects and list items that a YAML text may expand to through aliases: this many, and more as it is longer. */
export const MAX_ALIASED = 100_000;
export const MAX_ALIASED_PER_CHARACTER = 10;

/** Characters in the YAML that is written. */
export const MAX_YAML_LENGTH = 200_000_000;

/** The cure for a schema that has no end. */
export const MAKE_IT_ONCE =
  "If a getter or z.lazy makes a new schema each time, make the schema once and return that constant";

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}
