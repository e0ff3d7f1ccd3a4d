import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { formatWarning } from "../support/diagnostics.js";
import { messageOf } from "../support/errors.js";
import { listIssues, listNotFollowed, type Options } from "./command.js";
import { loadInput } from "./input.js";
import { bundleAndCheck } from "./split/check.js";

export interface Snapshot {
  /** The most recent document that loaded successfully. */
  document: unknown;
  /** The error from the latest load if it failed, or else the document's validation errors and warnings. */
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

/** Lists the folders and JSON files under `root`, breadth first, up to `MOST_WATCHED` paths. */
function nearbyPaths(root: string): string[] {
  const paths = [resolve(root)];
  for (const folder of paths) {
    if (paths.length > MOST_WATCHED) break;
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const isWatched = entry.isDirectory() || entry.name.endsWith(".json");
        if (isWatched && !/^(?:\.|node_modules$)/.test(entry.name)) paths.push(join(folder, entry.name));
      }
    } catch {
      // The path is a JSON file or an unreadable folder, so there is nothing to list.
    }
  }
  return paths.slice(0, MOST_WATCHED);
}

/**
 * Loads the input, and reloads it whenever it changes, or an env file or a file that it uses changes. The promise
 * resolves after the first load. Changes are found by polling, because that also works on mounted folders and with
 * editors that save by replacing the file.
 */
export function watch(input: string, options: Options, onLoad: (snapshot: Snapshot) => void): Promise<void> {
  const files = new Map<string, string>();
  // Extra paths to watch after a failed load. The cause may be a missing file or invalid JSON, and such a file is not
  // in `files` because it never loaded.
  const extraPaths = new Map<string, string>();
  let document: unknown;
  let running: AbortController | undefined;
  const note = (paths: Map<string, string>, path: string): unknown => paths.has(path) || paths.set(path, stamp(path));

  return new Promise((loaded) => {
    const load = async (): Promise<void> => {
      running?.abort();
      running = new AbortController();
      const { signal } = running;
      for (const file of files.keys()) files.set(file, stamp(file));
      extraPaths.clear();
      let problems: string[];
      try {
        const onFile = (file: string): unknown => note(files, file);
        const result = await loadInput(input, { ...options, signal, onFile });
        const { issues, notFollowed, hasUnreadableFile, warnings } = bundleAndCheck(input, result.document, onFile);
        if (!hasUnreadableFile || document === undefined) document = result.document;
        problems = [...result.warnings, ...warnings].map(formatWarning);
        if (notFollowed.length > 0) problems.unshift(listNotFollowed(notFollowed));
        if (issues.length > 0) problems.unshift(listIssues(input, issues));
      } catch (error) {
        if (signal.aborted) return;
        problems = [messageOf(error)];
        for (const path of [...nearbyPaths("."), ...nearbyPaths(resolve(input, ".."))]) note(extraPaths, path);
      }
      onLoad({ document, problems });
      loaded();
    };
    for (const file of [input, ...(options["env-file"] ?? [])]) note(files, resolve(file));
    setInterval(() => [...files, ...extraPaths].some(([path, seen]) => stamp(path) !== seen) && load(), POLL_MS);
    void load();
  });
}
