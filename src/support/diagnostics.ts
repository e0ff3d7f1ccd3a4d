/** A mistake in the document, or a rule that OpenAPI cannot express. docs/diagnostics.md lists the codes. */
export interface Diagnostic {
  /**
   * A `warning` is a problem that you should fix. An `info` reports a detail that had to be omitted from the document,
   * needs no action, and is never printed.
   */
  severity: "warning" | "info";
  /** Identifies the kind of problem, such as `path-parameter`. Codes do not change between releases. */
  code: string;
  /** Describes the problem. The wording may change between releases, so match on `code` instead. */
  message: string;
  /** Where the problem is in the document, as a JSON Pointer such as `/paths/~1pets/get`. */
  pointer: string;
}

/** A diagnostic without its `pointer`, which is added once the location in the document is known. */
export type Finding = Readonly<Omit<Diagnostic, "pointer">>;

export function warning(code: string, message: string): Finding {
  return { severity: "warning", code, message };
}

export function info(code: string, message: string): Finding {
  return { severity: "info", code, message };
}

export const WARNING_PREFIX = "zod-apispec warning";

/**
 * Formats a warning for printing. The line includes the code, pointer and message, so it also serves as a unique key.
 */
export function formatWarning({ code, pointer, message }: Diagnostic): string {
  return `${WARNING_PREFIX} [${code}]${pointer && ` at ${pointer}`}: ${message}`;
}

/**
 * The property of a spec that holds the warnings from its latest render. The command line reads it to avoid rendering
 * the document twice.
 */
export const LATEST_WARNINGS = Symbol.for("zod-apispec.latest-warnings");
