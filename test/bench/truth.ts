// npm run bench:truth. Gives each tool the same random schemas as a request body, and compares Ajv's verdict on its
// OpenAPI 3.1 document with Zod's.
import fc from "fast-check";
import { z } from "zod";
import { parse, validatorFor } from "../support/judges.js";
import { schemas } from "../zod/arbitraries.js";
import { heading, row } from "./measure.mjs";
import { TOOLS } from "./tools.mjs";

const OUTCOMES = ["Agrees", "Looser, and says so", "Looser in silence", "Rejects a good value", "Throws"];
const [AGREES, SAYS_SO, SILENT, REJECTS, THROWS] = OUTCOMES;

async function judge(prepare, schema, values) {
  const { document, diagnostics } = prepare([{ method: "post", path: "/x", body: schema, responses: {} }])();
  const body = document.paths["/x"].post.requestBody.content["application/json"].schema;
  const accepts = validatorFor(body, document.components?.schemas ?? {}, "3.1.0");
  let isLooser = false;
  for (const value of values) {
    const isGood = !(await parse(schema, value)).issues;
    if (isGood && !accepts(value)) return REJECTS;
    isLooser ||= !isGood && accepts(value);
  }
  if (!isLooser) return AGREES;
  return diagnostics?.().some(({ code }) => code !== "unnamed-recursion") ? SAYS_SO : SILENT;
}

let names = 0;
const named = (schema) => schema.meta({ id: `S${names++}` });
const samples = fc.sample(
  schemas(false, (name) => name in z),
  { numRuns: 1000, seed: 2026 },
);

heading("Tool", ...OUTCOMES);
for (const [tool, load] of Object.entries(TOOLS)) {
  const prepare = await load();
  const counts = new Map(OUTCOMES.map((outcome) => [outcome, 0]));
  for (const { code, values } of samples) {
    const outcome = await judge(prepare, new Function("z", "named", `return ${code}`)(z, named), values).catch(
      () => THROWS,
    );
    counts.set(outcome, counts.get(outcome) + 1);
  }
  row(tool, ...counts.values());
}
