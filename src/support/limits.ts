// These limits turn a stack overflow, an endless loop or running out of memory into a clear error. They are documented
// for users in docs/limits.md.

/** The deepest nesting allowed in a document or a Zod schema. Recursion to this depth fits in Node's default stack. */
export const MAX_DEPTH = 750;

/** The most objects and array items allowed in one argument of a call, or in the whole document. */
export const MAX_SIZE = 5_000_000;

/** The most schemas in one document that may become components without being registered explicitly. */
export const MAX_NAMED = 100_000;

/** The longest chain of components allowed, where A refers to B, B refers to C, and so on. */
export const MAX_CHAIN = 25_000;

/** The most distinct `z.lazy` schemas allowed in one document. */
export const MAX_LAZY = 25_000;

/** The largest input allowed, in bytes for a file and in characters for a YAML string. */
export const MAX_INPUT = 32 * 1024 * 1024;

/**
 * Limits how far aliases may expand a YAML text. The result may have `MAX_ALIASED` objects and array items, plus
 * `MAX_ALIASED_PER_CHARACTER` for each character of the text.
 */
export const MAX_ALIASED = 100_000;
export const MAX_ALIASED_PER_CHARACTER = 10;

/** The most characters allowed in YAML output. */
export const MAX_YAML_LENGTH = 200_000_000;

/** The advice that ends an error message about a schema that appears to be infinite. */
export const MAKE_IT_ONCE =
  "If a getter or z.lazy makes a new schema each time, make the schema once and return that constant";

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}
