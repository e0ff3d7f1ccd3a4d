// The tables of route(): requests a second, memory over many requests, and the compiler's time.
import { heading, inFreshProcess, median, rounded, row } from "../measure.mjs";
import { APPS, REQUESTS } from "./apps.mjs";
import { start } from "./load.mjs";

const WARM_UP = 12_000;
const [ROUNDS, ROUND] = [31, 960];

const FRAMEWORKS = Object.keys(APPS).filter((name) => name.match(process.env.FRAMEWORK));

export async function requests() {
  heading("Framework", "Request", "Checks", "Unchecked, /s", "Other tool, /s", "route(), /s", "Against the other");
  for (const framework of FRAMEWORKS) {
    const apps = [["nothing"], ["requests", 0], ["requests", 1], ["both", 0], ["both", 1]];
    const servers = await Promise.all(apps.map((app) => start(framework, ...app)));
    for (const [name, request] of Object.entries(REQUESTS)) {
      for (const server of servers) await server.perSecond(request, WARM_UP);
      // In many short turns, so that a slow second of the machine hits them all alike.
      const rounds = [];
      for (let round = 0; round < ROUNDS; round++) {
        rounds.push([]);
        for (const server of servers) rounds[round].push(await server.perSecond(request, ROUND));
      }
      for (const [checks, other] of [
        ["Request", 1],
        ["Both ways", 3],
      ]) {
        const speeds = [0, other, other + 1].map((index) => median(rounds, index));
        const ratios = rounds.map((round) => [round[other + 1] / round[other]]);
        row(framework, name, checks, ...speeds.map(rounded), `${median(ratios, 0).toFixed(2)}×`);
      }
    }
    for (const server of servers) server.stop();
  }
  console.log(`\nThe other tools: ${FRAMEWORKS.map((name) => APPS[name].peer).join(", ")}.`);
}

export async function memory() {
  const counts = [20_000, 100_000, 200_000];
  heading("Heap, MB, after", ...counts.map(rounded));
  for (const framework of FRAMEWORKS) {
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

export function types() {
  heading("300 routes in", "Type check, ms");
  for (const name of FRAMEWORKS) row(name, rounded(inFreshProcess("requests/types.mjs", name.toLowerCase()).ms));
}
