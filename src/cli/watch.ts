import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { formatWarning } from "../support/diagnostics.js";
import { messageOf } from "../support/errors.js";
import { listFaults, listNotFollowed, type Options } from "./command.js";
import { loadInput } from "./input.js";
import { bundleAndCheck } from "./split/check.js";

export interface Snapshot {
  /** The last document that could be loaded. */
  document: unknown;
  /** Why the latest load failed, or else the document's faults and warnings. */
  problems: string[];
}

const POLL_MS = 200;

function stamp(path: string): string {
  try {
    const { mtimeMs, size, ino } = statSync(path);
    return `${mtimeMs} ${size} ${ino}`;
  } catch {
    return "absent";
  }
}

const MOST_WATCHED = 1000;

/** The folders and JSON files below a folder, nearest first. */
function surroundings(root: string): string[] {
  const paths = [resolve(root)];
  for (const folder of paths) {
    if (paths.length > MOST_WATCHED) break;
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const isWatched = entry.isDirectory() || entry.name.endsWith(".json");
        if (isWatched && !/^(?:\.|node_modules$)/.test(entry.name)) paths.push(join(folder, entry.name));
      }
    } catch {
      // It is a file, or closed to us.
    }
  }
  return paths.slice(0, MOST_WATCHED);
}

/**
 * Loads the input, and again whenever it, an env file, or a file that it imports or refers to changes. Resolves after
 * the first load. It polls, since that also works where editors replace files and on mounted folders.
 */
export function watch(input: string, options: Options, onLoad: (snapshot: Snapshot) => void): Promise<void> {
  const files = new Map<string, string>();
  // A load that fails has not seen all its files: one may be missing, or be JSON that does not parse.
  const around = new Map<string, string>();
  let document: unknown;
  let running: AbortController | undefined;
  const note = (paths: Map<string, string>, path: string): unknown => paths.has(path) || paths.set(path, stamp(path));

  return new Promise((loaded) => {
    const load = async (): Promise<void> => {
      running?.abort();
      running = new AbortController();
      const { signal } = running;
      for (const file of files.keys()) files.set(file, stamp(file));
      around.clear();
      let problems: string[];
      try {
        const onFile = (file: string): unknown => note(files, file);
        const result = await loadInput(input, { ...options, signal, onFile });
        const { faults, notFollowed, hasUnreadableFile, warnings } = bundleAndCheck(input, result.document, onFile);
        if (!hasUnreadableFile || document === undefined) document = result.document;
        problems = [...result.warnings, ...warnings].map(formatWarning);
        if (notFollowed.length > 0) problems.unshift(listNotFollowed(notFollowed));
        if (faults.length > 0) problems.unshift(listFaults(input, faults));
      } catch (error) {
        if (signal.aborted) return;
        problems = [messageOf(error)];
        for (const path of [...surroundings("."), ...surroundings(resolve(input, ".."))]) note(around, path);
      }
      onLoad({ document, problems });
      loaded();
    };
    for (const file of [input, ...(options["env-file"] ?? [])]) note(files, resolve(file));
    setInterval(() => [...files, ...around].some(([path, seen]) => stamp(path) !== seen) && load(), POLL_MS);
    void load();
  });
}
