// The child process that loads the user's module, renders its spec, sends the result to the command, and exits.
import { realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import type { APISpec } from "../core/spec.js";
import { type Diagnostic, LATEST_WARNINGS, WARNING_PREFIX } from "../support/diagnostics.js";
import { type Dict, isDict, isObject } from "../support/dict.js";
import { messageOf } from "../support/errors.js";
import { LOAD } from "../support/symbols.js";
import { importModule } from "./loader.js";

export interface Task {
  file: string;
  /** The file's name as it was typed on the command line, for use in messages. */
  input: string;
  exportName: string | undefined;
  listFiles: boolean;
}

/**
 * A message to the command. It has one of: a `file` that was loaded, the file that is loading now (`waitsFor`), the
 * result (`json` and `warnings`), or a `failure`.
 */
export interface Report {
  file?: string;
  waitsFor?: string;
  json?: string;
  warnings?: Diagnostic[];
  failure?: string;
}

const OUR_FILES = fileURLToPath(new URL("..", import.meta.url));

// Save `process.send` and `process.exit` now, because the user's module may replace them.
const send = process.send?.bind(process);
const exit = process.exit.bind(process);

function finish(report: Report): void {
  send?.({ zodApispec: report }, () => exit(0));
}

function usersFile(location: string): string | undefined {
  const file = location.startsWith("file:") ? fileURLToPath(location) : location;
  return isAbsolute(file) && !file.startsWith(OUR_FILES) && !/[\\/]node_modules[\\/]/.test(file) ? file : undefined;
}

function reportFile(location: string): void {
  const file = usersFile(location);
  if (file) send?.({ zodApispec: { file } });
}

let waitsFor: string | undefined;

/**
 * Tells the parent process which file is loading. The parent times slow loads, since a busy loop in the user's code
 * would block a timer here.
 */
function reportLoading(file: string | undefined, { input }: Task): void {
  waitsFor = file ? relative(".", file) : input;
  send?.({ zodApispec: { waitsFor } });
}

/**
 * Formats an error as `file:line: message`, using the first location in its message or stack that is in the user's
 * code.
 */
function explain(error: unknown, { input }: Task): string {
  const text = error instanceof Error ? `${error.message}\n${error.stack}` : "";
  const places = text.matchAll(
    /(?:^\s*(?:at (?:async )?)?|\()((?:file:\/\/|[A-Z]:)?[\\/][^\n]*?):(\d+)(?::\d+)?\)?$/gm,
  );
  const [, location = "", line] = [...places].find((place) => usersFile(place[1] as string)) ?? [];
  const file = usersFile(location);
  if (file) reportFile(file);
  const message = (isDict(error) ? inspect(error, { breakLength: Infinity }) : messageOf(error)).replace(
    /\s*\n\s*(?:Require stack:.*|\S[^\n]*:\d+:\d+\s*)$/s,
    "",
  );
  return `${file ? relative(".", file) : input}${Number(line) > 0 ? `:${line}` : ""}: ${message}`;
}

function isSpec(value: unknown): value is APISpec {
  return isObject(value) && typeof value.toDict === "function" && typeof value.diagnostics === "function";
}

/** Returns a module's export by name. It also looks inside `default`, where a CommonJS module's exports appear. */
function exportOf(module: Dict, name: string): unknown {
  const inner = Object(module.default) as Dict;
  if (name !== "default") return module[name] ?? inner[name];
  const value = inner.default ?? ("default" in module ? module.default : module);
  const isExportsObject = isObject(value) && !isSpec(value) && typeof value.then !== "function";
  return isExportsObject ? undefined : value;
}

async function build(task: Task): Promise<Report> {
  const file = realpathSync(task.file);
  const loading = importModule(file, (each) => reportLoading(each, task));
  const module = Object(
    await loading.finally(() => task.listFiles && Object.keys(createRequire(file).cache).map(reportFile)),
  ) as Dict;
  const names = task.exportName === undefined ? ["default", "spec"] : [task.exportName];
  const name = names.find((each) => exportOf(module, each) !== undefined);
  if (!name) {
    const inner = isDict(module.default) ? module.default : {};
    const found = isSpec(module)
      ? ["default"]
      : Object.keys({ ...module, ...inner }).filter((key) => !isSpec(module.default) || !(key in module.default));
    const wanted =
      task.exportName === undefined ? 'an APISpec as its default export or as "spec"' : `"${task.exportName}"`;
    return {
      failure: `${task.input} does not export ${wanted}. Choose one with --export; it has: ${found.join(", ") || "none"}.`,
    };
  }
  const exported = await exportOf(module, name);
  const spec: unknown = typeof exported === "function" ? await exported() : exported;
  if (!isSpec(spec)) {
    return {
      failure: `${task.input}: its export "${name}" is not an APISpec, or a function or promise that gives one. Choose another with --export.`,
    };
  }
  for (const plugin of spec.plugins ?? []) await (plugin as { [LOAD]?(): unknown })[LOAD]?.();
  const json = JSON.stringify(spec.toDict());
  // A spec from an older release of this package has no `LATEST_WARNINGS`, so `diagnostics()` has to render it again.
  return {
    json,
    warnings: spec[LATEST_WARNINGS] ?? spec.diagnostics().filter(({ severity }) => severity === "warning"),
  };
}

/** Reports every file that gets loaded. It listens to the debugger, which sees scripts from both jiti and Node. */
async function listFiles(): Promise<void> {
  const session = new (await import("node:inspector")).Session();
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => reportFile(params.url));
  session.on("Debugger.scriptFailedToParse", ({ params }) => reportFile(params.url));
  session.post("Debugger.enable");
  session.post("Debugger.setSkipAllPauses", { skip: true });
}

process.once("message", async (task: Task) => {
  const fail = (error: unknown): void => finish({ failure: explain(error, task) });
  process.on("uncaughtException", fail);
  process.once("beforeExit", () => finish({ failure: `${waitsFor}: it waits for a promise that never settles.` }));
  process.once("disconnect", () => exit(0));
  process.channel?.unref();
  // Suppress the library's warnings in this process. The command prints them, so they would otherwise appear twice.
  const { warn } = console;
  console.warn = (...values: unknown[]): void => {
    if (typeof values[0] !== "string" || !values[0].startsWith(WARNING_PREFIX)) warn(...values);
  };
  if (task.listFiles) await listFiles();
  await build(task).then(finish, fail);
});
