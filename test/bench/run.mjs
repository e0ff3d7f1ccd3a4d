// npm run bench [-- peers|growth|limits|routes|nest|requests|coldStart|hostile|streams|memory|types|weight]. Prints the tables of docs/performance.md.

import assert from "node:assert/strict";
import { cpus } from "node:os";
import { heading, inFreshProcess, median, RUNS, rounded, row } from "./measure.mjs";
import { coldStart, hostile, memory, requests, streams } from "./requests/tables.mjs";
import { types } from "./requests/types.mjs";
import { GROWTH, LIMITS } from "./shapes.mjs";
import { TOOLS } from "./tools.mjs";
import { weight } from "./weight.mjs";

const [OURS, ...PEERS] = Object.keys(TOOLS);

/** Runs each job in turn, several times round, so that a slow minute of the machine hits them all alike. */
function interleaved(jobs) {
  const runs = jobs.map(() => []);
  for (let round = 0; round < RUNS; round++)
    for (const [index, job] of jobs.entries()) runs[index].push(inFreshProcess(...job));
  return runs;
}

function peers() {
  heading("Resources", "Tool", "Build, ms", "Against ours", "Peak memory, MB", "Import, ms", "toYaml(), ms");
  for (const count of [20, 100, 1000, 10_000]) {
    const tools = count > 1000 ? [OURS] : [OURS, ...PEERS];
    const runs = interleaved(tools.map((tool) => ["build-once.mjs", tool, count, "--yaml"]));
    for (const { operations, digest } of runs.flat()) {
      assert.deepEqual(
        [operations, digest],
        [count * 5, runs[0][0].digest],
        "The documents hold different operations.",
      );
    }
    for (const [index, tool] of tools.entries()) {
      const [build, ...others] = ["buildMs", "peakMb", "importMs", "yamlMs"].map((key) => median(runs[index], key));
      const ratio = index === 0 ? "" : `${(build / median(runs[0], "buildMs")).toFixed(1)}×`;
      row(rounded(count), tool, rounded(build), ratio, ...others.map(rounded));
    }
  }
}

function growth() {
  heading("Ten times the", "From", "Time, ms", "Factor", "Peak memory, MB", "Factor");
  for (const [name, { from }] of Object.entries(GROWTH)) {
    const runs = interleaved([from, from * 10].map((size) => ["shape-once.mjs", name, size]));
    const cells = ["buildMs", "peakMb"].flatMap((key) => {
      const [small, large] = runs.map((each) => median(each, key));
      return [`${rounded(small)} → ${rounded(large)}`, (large / small).toFixed(1)];
    });
    row(name, rounded(from), ...cells);
  }
}

function limits() {
  heading("Input", "Outcome", "Time, ms", "Peak memory, MB");
  for (const name of Object.keys(LIMITS)) {
    const [runs] = interleaved([["shape-once.mjs", name]]);
    row(name, runs[0].outcome, rounded(median(runs, "buildMs")), rounded(median(runs, "peakMb")));
  }
}

function routes() {
  heading("1,000 routes", "From the app, ms", "By spec.path, ms", "Ratio", "Ratio of CPU time");
  for (const framework of ["express", "fastify", "hono"]) {
    const runs = interleaved(["app", "calls"].map((way) => ["routes-once.mjs", framework, way]));
    assert.equal(runs[0][0].digest, runs[1][0].digest, "The documents hold different operations.");
    const [time, cpu] = ["buildMs", "cpuMs"].map((key) => runs.map((each) => median(each, key)));
    row(framework, ...time.map(rounded), ...[time, cpu].map(([app, calls]) => (app / calls).toFixed(2)));
  }
}

function nest() {
  heading("1,000 routes on Nest", "NestPlugin, ms", "Nest's converter, ms", "Ratio", "Ratio of CPU time");
  for (const version of ["3.0.3", "3.1.0"]) {
    const runs = interleaved(["ours", "nest"].map((way) => ["nest-once.mjs", way, version]));
    assert.equal(runs[0][0].outline.length, 1000);
    assert.deepEqual(runs[0][0].outline, runs[1][0].outline, "The documents hold different operations.");
    const [time, cpu] = ["buildMs", "cpuMs"].map((key) => runs.map((each) => median(each, key)));
    row(version, ...time.map(rounded), ...[time, cpu].map(([ours, nests]) => (nests / ours).toFixed(1)));
  }
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, medians of ${RUNS}`);
const wanted = process.argv.slice(2);
const TABLES = [peers, growth, limits, routes, nest, requests, coldStart, hostile, streams, memory, types, weight];
for (const table of TABLES) {
  if (wanted.length === 0 || wanted.includes(table.name)) await table();
}
