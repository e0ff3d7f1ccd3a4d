/** Something that a document gets wrong or cannot say. docs/diagnostics.md lists the codes. */
export interface Diagnostic {
  /** A warning is something to fix. An info is a loss that nothing can be done about, and is never printed. */
  severity: "warning" | "info";
  /** Stable across releases. */
  code: string;
  message: string;
  /** A JSON Pointer into the document. */
  pointer: string;
}

/** A diagnostic whose place is not known yet. */
export type Finding = Readonly<Omit<Diagnostic, "pointer">>;

export function warning(code: string, message: string): Finding {
  return { severity: "warning", code, message };
}

export function info(code: string, message: string): Finding {
  return { severity: "info", code, message };
}

export const WARNING_PREFIX = "zod-apispec warning";

/** One line that says everything, so it also tells two diagnostics apart. */
export function formatWarning({ code, pointer, message }: Diagnostic): string {
  return `${WARNING_PREFIX} [${code}]${pointer && ` at ${pointer}`}: ${message}`;
}

/** The key under which a spec keeps the warnings of its latest render, which spares the command line a second one. */
export const LATEST_WARNINGS = Symbol.for("zod-apispec.latest-warnings");
