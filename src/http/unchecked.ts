// Tells of the parts of a definition that are documented but not checked. `route()` has no spec to look a name up in,
// and no validator for a hand-written schema.
import { info, warning } from "../support/diagnostics.js";
import { isExtension } from "../support/dict.js";
import { isZodSchema } from "../zod/read/node.js";
import { type Declared, schemaOfParameter } from "./definition.js";
import type { Describing } from "./mark.js";
import { longForm } from "./media-types.js";

function isUnchecked(given: unknown): boolean {
  if (given === undefined || isZodSchema(given)) return false;
  const { $ref, schema, content } = longForm(given);
  const schemas = [schema, ...Object.values(content ?? {}).map((media) => longForm(media).schema)];
  return (
    typeof given === "string" || $ref !== undefined || schemas.some((each) => each !== undefined && !isZodSchema(each))
  );
}

export function reportUnchecked(declared: Declared, checksResponses: boolean, { report }: Describing): void {
  const { written, requestBody, responses } = declared;
  if (isUnchecked(requestBody)) {
    const cure = "Give route() the Zod schema itself; a registered one still becomes a $ref";
    report(warning("unchecked-body", `The request's body is documented but not checked. ${cure}.`));
  }
  const places: string[] = [];
  for (const parameter of written) {
    const long = longForm(parameter);
    if (!isZodSchema(schemaOfParameter(long))) places.push(`the parameter ${long.name ?? long.$ref ?? parameter}`);
  }
  for (const status of checksResponses ? Object.keys(responses) : []) {
    if (isUnchecked(responses[status]) && !isExtension(status)) places.push(`the ${status} response`);
  }
  if (places.length === 0) return;
  report(info("unchecked-part", `route() checks only Zod schemas that it is given, and so not ${places.join(", ")}.`));
}
