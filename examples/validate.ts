// Finds the fault in an Express-style path, and then builds the path rightly.
import { z } from "zod";
import { APISpec, OpenAPIError, ZodPlugin } from "zod-apispec";
import { validateSpec } from "zod-apispec/validate";

function specWith(path: string) {
  const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins: [new ZodPlugin()] });
  return spec.path(path, {
    parameters: [{ in: "path", schema: z.object({ id: z.uuid() }) }],
    operations: { delete: { responses: { 204: z.void() } } },
  });
}

try {
  await validateSpec(specWith("/pets/:id"));
} catch (error) {
  if (!(error instanceof OpenAPIError)) throw error;
  for (const { pointer, message } of error.issues) console.log(`# ${pointer}: ${message}`);
}

export const spec = specWith("/pets/{id}");
await validateSpec(spec);
console.log(spec.toYaml());
