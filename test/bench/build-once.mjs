// One measurement in a fresh process: node build-once.mjs <tool> <resources>. Prints it as JSON.
import { createHash } from "node:crypto";
import * as z from "zod";
import { peakMegabytes, timed } from "./measure.mjs";
import { TOOLS } from "./tools.mjs";
import { workload } from "./workload.mjs";

const [tool, count] = process.argv.slice(2);
const importStart = performance.now();
const prepare = await TOOLS[tool]();
const importMs = performance.now() - importStart;
const build = prepare(workload(z, Number(count)));
const [{ document, toYaml }, buildMs] = timed(build);
const peakMb = peakMegabytes();

const refOf = (body) => body?.content["application/json"].schema.$ref;
const operations = Object.entries(document.paths).flatMap(([path, item]) =>
  Object.entries(item).map(([method, { parameters = [], requestBody, responses }]) => [
    `${method} ${path}`,
    parameters.map((parameter) => `${parameter.in} ${parameter.name}`),
    refOf(requestBody),
    Object.entries(responses).map(([status, response]) => [status, refOf(response)]),
  ]),
);
const digest = createHash("sha256").update(JSON.stringify(operations)).digest("hex");
const yamlMs = toYaml && process.argv.includes("--yaml") ? timed(toYaml)[1] : undefined;
console.log(JSON.stringify({ importMs, buildMs, peakMb, yamlMs, operations: operations.length, digest }));
