// A plugin that gives `spec.path` a typed option, `deprecated`.
import { z } from "zod";
import { APISpec, BasePlugin, type Operations, ZodPlugin } from "zod-apispec";

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"] as const;

class DeprecationPlugin extends BasePlugin<{ path: { deprecated: boolean } }> {
  override operationHelper(_path: string, operations: Operations, options: { deprecated?: boolean }) {
    if (!options.deprecated) return;
    for (const method of METHODS) {
      const operation = operations[method];
      if (operation) operation.deprecated = true;
    }
  }
}

export const spec = new APISpec({
  title: "Clock",
  version: "2.0.0",
  openapiVersion: "3.1.0",
  plugins: [new ZodPlugin(), new DeprecationPlugin()],
});

spec.path("/v1/time", { deprecated: true, operations: { get: { responses: { 200: z.int() } } } });
spec.path("/v2/time", { operations: { get: { responses: { 200: z.iso.datetime() } } } });

console.log(spec.toYaml());
