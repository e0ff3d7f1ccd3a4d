// One measurement in a fresh process: node shape-once.mjs <name> [size]. Prints it as JSON.
import { APISpecError } from "../../dist/index.js";
import { peakMegabytes, timed } from "./measure.mjs";
import { GROWTH, LIMITS } from "./shapes.mjs";

const [name, size] = process.argv.slice(2);
const work = size ? GROWTH[name].make(Number(size)) : LIMITS[name]();
const [outcome, buildMs] = timed(() => {
  try {
    work();
    return "a document";
  } catch (error) {
    if (size || !(error instanceof APISpecError)) throw error;
    return "`APISpecError`";
  }
});
console.log(JSON.stringify({ outcome, buildMs, peakMb: peakMegabytes() }));
