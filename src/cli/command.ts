import { type Diagnostic, formatWarning } from "../support/diagnostics.js";
import { formatIssue, type ValidationIssue } from "../support/errors.js";

export const EXIT = { ok: 0, checkFailed: 1, cannotRun: 2 } as const;

export interface Options {
  output?: string;
  format?: string;
  export?: string;
  "env-file"?: string[];
  port?: string;
  host?: string;
  check?: boolean;
  strict?: boolean;
  "try-it-out"?: boolean;
}

/** Escapes control characters, so that text from a user's document cannot send commands to the terminal. */
export function printable(line: string): string {
  // `JSON.stringify` escapes only the characters below U+0020, so DEL and the later ones are escaped by hand.
  return line.replace(/\p{Cc}/gu, (code) =>
    code < " " ? JSON.stringify(code).slice(1, -1) : `\\u00${code.charCodeAt(0).toString(16)}`,
  );
}

export function printWarnings(warnings: readonly Diagnostic[]): void {
  for (const warning of warnings) console.error(printable(formatWarning(warning)));
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function list(heading: string, issues: readonly ValidationIssue[]): string {
  return `${heading}:${issues.map((issue) => `\n  ${printable(formatIssue(issue))}`).join("")}`;
}

export function listIssues(input: string, issues: readonly ValidationIssue[]): string {
  return list(`${input} is not valid OpenAPI (${plural(issues.length, "fault")})`, issues);
}

export function listNotFollowed(references: readonly ValidationIssue[]): string {
  return list(`${plural(references.length, "reference")} not followed, since only relative files are read`, references);
}
