// One measurement in a fresh process: node shape-once.mjs <name> [size]. Prints it as JSON.
import { APISpecError, OpenAPIError } from "../../dist/index.js";
import { peakMegabytes, rounded } from "./measure.mjs";
import { GROWTH, LIMITS } from "./shapes.mjs";

const [name, size] = process.argv.slice(2);
const work = size ? GROWTH[name].make(Number(size)) : LIMITS[name]();

async function outcomeOf(work) {
  try {
    await work();
    return "a document";
  } catch (error) {
    if (error instanceof OpenAPIError) return `${rounded(error.issues.length)} issues`;
    if (size || !(error instanceof APISpecError)) throw error;
    return "`APISpecError`";
  }
}

const start = performance.now();
const outcome = await outcomeOf(work);
console.log(JSON.stringify({ outcome, buildMs: performance.now() - start, peakMb: peakMegabytes() }));
