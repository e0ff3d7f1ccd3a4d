import { APISpecError } from "../support/errors.js";

/** The lines of a docstring, without the marks of a comment block. There are as many as in the user's text. */
export function linesOf(docstring: string | null | undefined, tabWidth: number): string[] {
  const text = docstring ?? "";
  if (typeof text !== "string") throw new APISpecError(`docstring: expected a string, not ${typeof text}.`);
  let lines = text.replace(/^\uFEFF/, "").split(/\r\n?|\n/);
  if (text.trim().startsWith("/**") && text.trim().endsWith("*/")) {
    const inside = lines.join("\n").replace("/**", "");
    lines = inside.slice(0, inside.lastIndexOf("*/")).split("\n");
    // In a block with no margin of stars, a star at the start of a line is the user's own.
    const filled = lines.slice(1).filter((line) => line.trim());
    const hasMargin = filled.filter((line) => /^\s*\*/.test(line)).length * 2 > filled.length;
    if (hasMargin) lines = lines.map((line) => line.replace(/^\s*\* ?/, ""));
  }
  return lines.map((line) =>
    line.replace(/^[ \t]+/, (indent) => indent.replaceAll("\t", " ".repeat(tabWidth))).replace(/^( *-)\t/, "$1 "),
  );
}

export function indentOf(line: string): number {
  return line.length - line.replace(/^ +/, "").length;
}

/** Removes the indentation that all lines share. */
export function outdent(lines: string[]): string[] {
  const shared = lines.reduce((least, line) => (line.trim() ? Math.min(least, indentOf(line)) : least), Infinity);
  return lines.map((line) => line.slice(Math.min(shared, indentOf(line))));
}

/**
 * Removes the shared indentation and the blank lines around a text. The first line may be unindented.
 *
 * @example
 * dedent("Pets\n    and their owners"); // "Pets\nand their owners"
 */
export function dedent(content: string | null | undefined): string {
  const [first = "", ...rest] = linesOf(content, 8);
  return [first, ...outdent(rest)].join("\n").trim();
}

/** Like `dedent`, and also removes the spaces at the end of each line. */
export function trimDocstring(docstring: string | null | undefined): string {
  return dedent(docstring)
    .split("\n")
    .map((line) => line.trimEnd())
    .join("\n");
}
