import { existsSync, realpathSync, statSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import picomatch from "picomatch";
import { globSync } from "tinyglobby";

interface Matches {
  /** Absolute paths, in the order of the patterns and then of the alphabet. Each file comes once. */
  files: string[];
  /** The patterns that match nothing. */
  idle: string[];
}

const isExclusion = (pattern: string): boolean => /^!(?!\()/.test(pattern);

export function withSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}

export function findFiles(patterns: readonly string[], cwd: string): Matches {
  const exclusions = patterns.filter(isExclusion).map((pattern) => matcherOf(pattern.slice(1), cwd));
  const byRealPath = new Map<string, string>();
  const idle: string[] = [];
  for (const pattern of patterns.filter((each) => !isExclusion(each))) {
    const files = filesOf(pattern, cwd);
    if (files.length === 0) idle.push(pattern);
    for (const file of files.filter((each) => !exclusions.some((excludes) => excludes(each)))) {
      const real = realpathSync(file);
      if (!byRealPath.has(real)) byRealPath.set(real, file);
    }
  }
  return { files: [...byRealPath.values()], idle };
}

/** The start of a pattern that exists is a path, so a folder such as `[id]` or `Files (x86)` needs no escapes. */
function split(pattern: string, cwd: string): { base: string; glob: string } {
  const parts = withSlashes(pattern).split("/");
  let count = parts.length;
  const start = (): string => resolve(cwd, parts.slice(0, count).join("/") || (count > 0 ? "/" : "."));
  // Resolving would let `*/..` cancel out, and names with a star are too rare to look for.
  while (count > 0 && (parts.slice(0, count).join().includes("*") || !existsSync(start()))) count--;
  return { base: start(), glob: parts.slice(count).join("/") };
}

function filesOf(pattern: string, cwd: string): string[] {
  const { base, glob } = split(pattern, cwd);
  if (!glob && statSync(base, { throwIfNoEntry: false })?.isFile()) return [base];
  const ignore = glob.includes("node_modules") ? [] : ["**/node_modules/**"];
  const found = globSync(glob || "**", { cwd: base, ignore, expandDirectories: false });
  return found.sort().map((file) => resolve(base, file));
}

/** Excluding a folder excludes what it holds, and a leading `**` also reaches the files outside `cwd`. */
function matcherOf(pattern: string, cwd: string): (file: string) => boolean {
  const { base, glob } = split(pattern.replace(/(?<=.)\/$/, ""), cwd);
  const matches = picomatch(glob ? [glob, `${glob}/**/*`] : "**", { dot: true });
  return (file) => {
    const path = withSlashes(relative(base, file));
    return path === "" || matches(pattern.startsWith("**") ? path.replace(/^(?:\.\.\/)+/, "") : path);
  };
}
