// Compares Zod's verdict on a value with the verdict that Ajv reaches from the document.
import { expect } from "vitest";
import { validateSpec } from "zod-apispec/validate";
import { parse, validatorFor } from "./judges.js";
import { expectValid, makeSpec, resolvePointer, roundTrip } from "./specs.js";

/**
 * Fails if the document is invalid or rejects what Zod accepts. Returns the values that it wrongly admits, and its
 * diagnostics.
 */
export async function compareVerdicts(schema, values, version, options = {}) {
  const { requestOnly = false, neverReturned = [], spec = makeSpec(version) } = options;
  const { document, request, response, schemas, diagnostics } = roundTrip(schema, spec);
  await expectValid(document);
  await validateSpec(document);
  for (const { pointer } of diagnostics) expect(resolvePointer(document, pointer), pointer).toBeDefined();
  const [accepts, returns] = [request, response].map((side = {}) => validatorFor(side, schemas, version));
  const admitted = neverReturned.filter((value) => returns(value));
  let good = 0;
  for (const value of values) {
    const result = await parse(schema, value);
    if (result.issues) {
      if (accepts(value)) admitted.push(value);
      continue;
    }
    good++;
    const shown = () => `${JSON.stringify(value)} in ${version}: ${JSON.stringify({ request, response, schemas })}`;
    if (!accepts(value)) expect.fail(`The request rejects ${shown()}`);
    const sent = requestOnly ? undefined : JSON.stringify(result.value);
    if (sent && !returns(JSON.parse(sent))) expect.fail(`The response rejects ${sent}, made from ${shown()}`);
  }
  return { admitted, good, diagnostics, request, schemas };
}
