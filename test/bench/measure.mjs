import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const RUNS = Number(process.env.RUNS ?? 5);

export const SCRATCH = fileURLToPath(new URL("../.scratch/bench", import.meta.url));

/** The newest zod-openapi asks for Node 22, so it is no development dependency of a project that is tested on 20. */
export const ZOD_OPENAPI = "6.0.3";

/** Installs a release that the project does not depend on, and returns its folder. It uses the project's Zod. */
export function installed(name, version) {
  const cwd = join(SCRATCH, `${name}-${version}`);
  const folder = join(cwd, "node_modules", name);
  if (existsSync(folder)) return folder;
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, "package.json"), "{}");
  execFileSync("npm", ["install", `${name}@${version}`, "--legacy-peer-deps", "--ignore-scripts", "--silent"], { cwd });
  return folder;
}

export function timed(work) {
  const start = performance.now();
  const result = work();
  return [result, performance.now() - start];
}

/** The most resident memory that this process has held so far. */
export const peakMegabytes = () => process.resourceUsage().maxRSS / 1024;

export function inFreshProcess(script, ...args) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [path, ...args.map(String)], { encoding: "utf8" }));
}

export function median(runs, key) {
  const values = runs.map((run) => run[key]).sort((a, b) => a - b);
  return values[values.length >> 1];
}

export const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);

export function heading(...cells) {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

export const rounded = (value) => (value === undefined ? "" : Math.round(value).toLocaleString("en-US"));
