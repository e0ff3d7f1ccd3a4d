// `addComments` finds the files, extracts the YAML from their `@openapi` comments, and adds each operation, component
// and top-level field in that YAML to the spec.

import { existsSync, realpathSync, statSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import picomatch from "picomatch";
import { globSync } from "tinyglobby";
import { FIELDS } from "../core/collect/fields.js";
import type { APISpec } from "../core/spec.js";
import { releaseOf } from "../openapi/version.js";
import { warning } from "../support/diagnostics.js";
import { APISpecError } from "../support/errors.js";
import { buildValue, parseYaml } from "../yaml/load.js";
import type { OnRounded } from "../yaml/rounding.js";
import { Anchors, anchorHolders } from "./anchors.js";
import { type Block, readBlocks } from "./blocks.js";
import { type CommentEntry, EntryReader } from "./entries.js";
import { addEntries } from "./register.js";

/** Options for `addComments`. */
export interface CommentsOptions {
  /** The folder that the patterns are relative to, as a path or a `file:` URL. The default is `process.cwd()`. */
  cwd?: string | URL;
}

/**
 * Adds the `@openapi` and `@swagger` comments in the matching source files to a spec, and returns the spec. Matching
 * YAML files are added whole. A pattern that starts with `!` excludes files. An invalid comment is skipped with a
 * warning that gives its file and line, and the other comments are still added.
 *
 * @example
 * addComments(spec, ["src/routes/*.ts", "docs/*.yaml", "!src/routes/*.test.ts"]).toYaml();
 */
export function addComments<S extends APISpec>(
  spec: S,
  patterns: string | readonly string[],
  options: CommentsOptions = {},
): S {
  if (!(FIELDS in Object(spec))) {
    throw new APISpecError("addComments: the first argument must be an APISpec from the same release of this package.");
  }
  const globs = [patterns].flat();
  if (!globs.every((glob) => typeof glob === "string" && /[^!]/.test(glob))) {
    throw new APISpecError('addComments: the second argument must be a glob or a list of globs, such as "src/*.ts".');
  }
  const cwd = folderOf(options?.cwd ?? ".");
  const warn = (message: string): void => spec[FIELDS].report({ ...warning("broken-comment", message), pointer: "" });
  const foundNothing = (message: string): void =>
    spec[FIELDS].report({ ...warning("no-comments", message), pointer: "" });

  const { files, unmatched } = findFiles(globs, cwd);
  for (const glob of unmatched) foundNothing(`"${glob}" matches no file in ${cwd}. Correct it, or set "cwd".`);
  const blocks = files.flatMap((path) => readBlocks(path, withSlashes(relative(cwd, path)), warn));
  if (blocks.length === 0 && (files.length > 0 || unmatched.length === 0)) {
    foundNothing(
      `No file of ${JSON.stringify(globs)} has an @openapi or @swagger comment. ` +
        "Name the source files, since a compiler may remove comments.",
    );
  }
  addEntries(spec, entriesOf(blocks, spec, warn));
  return spec;
}

function folderOf(cwd: string | URL): string {
  if (typeof cwd === "string" && !cwd.startsWith("file:")) return resolve(cwd);
  if (String(cwd).startsWith("file:")) return fileURLToPath(cwd);
  throw new APISpecError('addComments: "cwd" must be the path of a folder, or its file: URL.');
}

function entriesOf(blocks: Block[], spec: APISpec, warn: (message: string) => void): CommentEntry[] {
  const unlessBroken = <T>(read: () => T[]): T[] => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof APISpecError)) throw error;
      warn(error.message);
      return [];
    }
  };
  // Parse the YAML of every comment first, because an alias (`*name`) may refer to an anchor (`&name`) in a later file.
  const parsed = blocks.flatMap((block) =>
    unlessBroken(() => [{ block, yaml: parseYaml(block.text, block.file, block.line) }]),
  );
  const anchors = new Anchors(parsed.map(({ yaml }) => yaml));
  const onRounded: OnRounded = (rounded) => spec[FIELDS].report({ ...rounded, pointer: "" });
  return parsed.flatMap(({ block, yaml }) => {
    const reader = new EntryReader(block, releaseOf(spec.openapiVersion), warn);
    return unlessBroken(() => reader.read(buildValue(anchors.expandAliases(yaml), onRounded), anchorHolders(yaml)));
  });
}

interface Matches {
  /** Absolute paths without duplicates, ordered by pattern and then alphabetically. */
  files: string[];
  /** The patterns that match no file. */
  unmatched: string[];
}

const isExclusion = (pattern: string): boolean => /^!(?!\()/.test(pattern);

function withSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}

function findFiles(patterns: readonly string[], cwd: string): Matches {
  const exclusions = patterns.filter(isExclusion).map((pattern) => matcherOf(pattern.slice(1), cwd));
  const byRealPath = new Map<string, string>();
  const unmatched: string[] = [];
  for (const pattern of patterns.filter((each) => !isExclusion(each))) {
    const files = filesOf(pattern, cwd);
    if (files.length === 0) unmatched.push(pattern);
    for (const file of files.filter((each) => !exclusions.some((excludes) => excludes(each)))) {
      const real = realpathSync(file);
      if (!byRealPath.has(real)) byRealPath.set(real, file);
    }
  }
  return { files: [...byRealPath.values()], unmatched };
}

/**
 * Splits a pattern into the longest prefix that exists on disk, and the glob that remains. The prefix is taken
 * literally, so a folder such as `[id]` or `Files (x86)` needs no escaping.
 *
 * @example
 * split("app/[id]/*.ts", "/work"); // { base: "/work/app/[id]", glob: "*.ts" }
 */
function split(pattern: string, cwd: string): { base: string; glob: string } {
  const parts = withSlashes(pattern).split("/");
  let count = parts.length;
  const start = (): string => resolve(cwd, parts.slice(0, count).join("/") || (count > 0 ? "/" : "."));
  // Never treat a part with `*` as literal. `resolve` would collapse `*/..`, and real names rarely contain a star.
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

/**
 * Returns a test for whether an exclusion pattern matches a file. Excluding a folder excludes everything in it. A
 * pattern that starts with `**` also matches files outside `cwd`.
 */
function matcherOf(pattern: string, cwd: string): (file: string) => boolean {
  const { base, glob } = split(pattern.replace(/(?<=.)\/$/, ""), cwd);
  const matches = picomatch(glob ? [glob, `${glob}/**/*`] : "**", { dot: true });
  return (file) => {
    const path = withSlashes(relative(base, file));
    return path === "" || matches(pattern.startsWith("**") ? path.replace(/^(?:\.\.\/)+/, "") : path);
  };
}
