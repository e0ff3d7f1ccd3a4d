import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const RUNS = Number(process.env.RUNS ?? 5);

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
