// The tables of route(): requests a second, hostile requests, cold starts, and memory.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { heading, inFreshProcess, median, RUNS, rounded, row } from "../measure.mjs";
import { APPS, REQUESTS } from "./apps.mjs";
import { SHAPES } from "./hostile.mjs";
import { start } from "./load.mjs";

const WARM_UPS = [1_600, 1_600, 3_200, 3_200];
const [TURNS, TURN] = [21, 320];
/** Two processes of one program differ by some percent for as long as they live, so each pair is started anew. */
const STARTS = Number(process.env.STARTS ?? 6);
const CHECKS = { requests: "Request", both: "Both ways" };

const FRAMEWORKS = Object.keys(APPS).filter((name) => name.match(process.env.FRAMEWORK));

const DISTINCT = FRAMEWORKS.filter((name) => !name.endsWith("own"));

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** The mean, and twice its standard error. */
function withMargin(values) {
  const middle = mean(values);
  const error = Math.sqrt(mean(values.map((value) => (value - middle) ** 2)) / (values.length - 1));
  return `${middle.toFixed(2)}× ± ${(2 * error).toFixed(2)}`;
}

/** For each request, the speeds of fresh servers in many short turns, so that a slow second hits them all alike. */
async function race(framework, ...apps) {
  const servers = await Promise.all(apps.map((app) => start(framework, ...app)));
  // Each kind of request undoes code that was optimized for the other, so they warm up in turn.
  for (const count of WARM_UPS) {
    for (const request of Object.values(REQUESTS)) for (const server of servers) await server.perSecond(request, count);
  }
  const turns = {};
  for (const [name, request] of Object.entries(REQUESTS)) {
    turns[name] = Array.from({ length: TURNS }, () => []);
    for (const speeds of turns[name]) {
      for (const [index, server] of servers.entries()) speeds[index] = await server.perSecond(request, TURN);
    }
  }
  for (const server of servers) server.stop();
  return turns;
}

export async function requests() {
  heading("Framework", "Request", "Checks", "Unchecked, /s", "Other tool, /s", "route(), /s", "Against the other");
  for (const framework of FRAMEWORKS) {
    for (const [checks, label] of Object.entries(CHECKS).filter(([key]) => key.match(process.env.CHECKS))) {
      const unchecked = checks === "requests" ? [["nothing"]] : [];
      const races = [];
      for (let count = 0; count < STARTS; count++) {
        // The two swap places, so that neither is always the first to start and to run.
        const [other, ours] = count % 2 ? [1, 0] : [0, 1];
        const turns = await race(framework, [checks, other], [checks, ours], ...unchecked);
        races.push({ other, ours, nothing: 2, turns });
      }
      for (const name of Object.keys(REQUESTS)) {
        const speed = (tool) => mean(races.map((each) => median(each.turns[name], each[tool])));
        const ratios = races.map(({ other, ours, turns }) =>
          median(
            turns[name].map((turn) => [turn[ours] / turn[other]]),
            0,
          ),
        );
        const speeds = [unchecked[0] && speed("nothing"), speed("other"), speed("ours")];
        row(framework, name, label, ...speeds.map(rounded), withMargin(ratios));
      }
    }
  }
  console.log(`\nThe other tools: ${FRAMEWORKS.map((name) => APPS[name].peer).join(", ")}.`);
}

export async function memory() {
  const counts = [20_000, 100_000, 200_000];
  heading("Heap, MB, after", ...counts.map(rounded));
  for (const framework of DISTINCT) {
    const server = await start(framework, "both", 1);
    const sizes = [];
    for (const [index, count] of counts.entries()) {
      await server.perSecond(REQUESTS["PUT one"], count - (counts[index - 1] ?? 0));
      sizes.push((await server.heapMb()).toFixed(1));
    }
    server.stop();
    row(framework, ...sizes);
  }
}

export function hostile() {
  heading("Shape", "Zod", "Valid, ms", "Factor", "Faulty, ms", "Factor");
  const script = fileURLToPath(new URL("hostile-once.mjs", import.meta.url));
  for (const shape of Object.keys(SHAPES)) {
    for (const zod of ["zod", "zod3"]) {
      const run = () => JSON.parse(execFileSync(process.execPath, ["--max-old-space-size=256", script, shape, zod]));
      const runs = Array.from({ length: RUNS }, run);
      const cells = ["valid", "faulty"].flatMap((name) => {
        const [small, large] = [1e5, 1e6].map((size) => median(runs, `${name} ${size}`));
        return [`${rounded(small)} → ${rounded(large)}`, (large / small).toFixed(1)];
      });
      row(shape, zod === "zod" ? 4 : 3, ...cells);
    }
  }
}

export function coldStart() {
  heading("Hono with", "First answer, ms", "Of that, from the tool's import on, ms");
  const tools = ["@hono/zod-validator", "route()"];
  const runs = Array.from({ length: RUNS }, () => tools.map((tool) => inFreshProcess("requests/start-once.mjs", tool)));
  for (const [index, tool] of tools.entries()) {
    const own = runs.map((run) => run[index]);
    row(tool, rounded(median(own, "ms")), rounded(median(own, "ownMs")));
  }
}

export function streams() {
  heading("Heap, MB, after items", ...[1e5, 5e5, 1e6].map(rounded));
  const script = fileURLToPath(new URL("stream-once.mjs", import.meta.url));
  for (const name of DISTINCT) row(name, ...JSON.parse(execFileSync(process.execPath, ["--expose-gc", script, name])));
}
