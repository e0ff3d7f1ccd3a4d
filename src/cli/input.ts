import { fork } from "node:child_process";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import type { Diagnostic } from "../support/diagnostics.js";
import { APISpecError } from "../support/errors.js";
import { loadJson, loadYaml } from "../yaml/load.js";
import type { OnRounded } from "../yaml/rounding.js";
import type { Options } from "./command.js";
import { environmentWith } from "./env-files.js";
import { readText, requireFile } from "./files.js";
import type { Report, Task } from "./worker.js";

export interface Loaded {
  document: unknown;
  warnings: Diagnostic[];
}

interface LoadOptions extends Pick<Options, "export" | "env-file"> {
  /** Called for each of the user's files that the module loads, even if loading fails later. */
  onFile?: (file: string) => void;
  signal?: AbortSignal;
}

/** How long a module may take to load before the command prints a notice that names it. */
const SLOW_LOAD_MS = 8000;

export function isModule(file: string): boolean {
  return /\.[cm]?[jt]sx?$/i.test(file);
}

export async function loadInput(input: string, options: LoadOptions): Promise<Loaded> {
  requireFile(input);
  const env = environmentWith(options["env-file"] ?? []);
  if (isModule(input)) return loadModule(input, env, options);
  if (options.export !== undefined) throw new APISpecError(`--export needs a module, and ${input} is not one.`);
  const warnings: Diagnostic[] = [];
  return { document: parseDocument(readText(input), input, (rounded) => warnings.push(rounded)), warnings };
}

/** Parses a document file. A `.json` file is parsed as strict JSON, because other tools would reject YAML in it. */
export function parseDocument(text: string, file: string, onRounded?: OnRounded, readYaml = loadYaml): unknown {
  return /\.json$/i.test(file) ? loadJson(text, file, onRounded) : readYaml(text, file, onRounded);
}

/**
 * Runs the user's module in a child process, and returns its document. This keeps the module's output out of stdout,
 * closes any server or connection that it leaves open, and starts each load with an empty module cache.
 */
function loadModule(input: string, env: NodeJS.ProcessEnv, options: LoadOptions): Promise<Loaded> {
  const { export: exportName, onFile, signal } = options;
  // Find the worker from the package's root, because the bundler may put this code in any folder of dist.
  const worker = resolve(createRequire(import.meta.url).resolve("zod-apispec/package.json"), "../dist/cli/worker.js");
  const child = fork(worker, { env, stdio: ["ignore", 2, 2, "ipc"], signal, killSignal: "SIGKILL" });
  child.send({ file: resolve(input), input, exportName, listFiles: onFile !== undefined } satisfies Task);
  return new Promise((succeed, fail) => {
    let outcome: Report | undefined;
    let reminder: NodeJS.Timeout | undefined;
    child.on("message", (message: { zodApispec?: Report } | null) => {
      // Read only our own messages. The user's module may also call `process.send`, for example to notify a process
      // manager.
      const report = message?.zodApispec;
      if (report?.file) onFile?.(report.file);
      else if (report?.waitsFor) {
        const note = `zod-apispec: ${report.waitsFor} is still loading. Does it wait for something, or loop?`;
        clearTimeout(reminder);
        reminder = setTimeout(() => console.error(note), SLOW_LOAD_MS);
      } else if (report) outcome ??= report;
    });
    child.on("error", fail);
    child.on("close", (code, killedBy) => {
      clearTimeout(reminder);
      if (outcome?.json) return succeed({ document: JSON.parse(outcome.json), warnings: outcome.warnings ?? [] });
      const problem = `ended the process (${killedBy ?? `exit code ${code}`}) before it gave a spec`;
      fail(
        new APISpecError(outcome?.failure ?? `${input} ${problem}. Export the spec from a module that only builds it.`),
      );
    });
  });
}
