import { type Diagnostic, formatWarning } from "../support/diagnostics.js";
import { formatIssue, type ValidationIssue } from "../support/errors.js";

export const EXIT = { fine: 0, faults: 1, unusable: 2 } as const;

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

/** A document's keys are users' text, and must not reach a terminal as control codes. */
export function printable(line: string): string {
  // JSON leaves those from DEL on as they are.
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

export function listFaults(input: string, issues: readonly ValidationIssue[]): string {
  return list(`${input} is not valid OpenAPI (${plural(issues.length, "fault")})`, issues);
}

export function listNotFollowed(references: readonly ValidationIssue[]): string {
  return list(`${plural(references.length, "reference")} not followed, since only relative files are read`, references);
}
