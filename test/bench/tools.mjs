// How each tool is given the workload, in three steps: import it, shape the routes as it wants them, and build.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { installed, ZOD_OPENAPI } from "./measure.mjs";

export function importZodOpenApi() {
  const folder = installed("zod-openapi", ZOD_OPENAPI);
  const { exports } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return import(pathToFileURL(join(folder, exports["."].import)).href);
}

const info = { title: "Bench", version: "1.0.0" };
const json = (schema) => ({ content: { "application/json": { schema } } });
const responsesOf = (route) =>
  Object.fromEntries(
    Object.entries(route.responses).map(([status, schema]) => [status, { description: "A response", ...json(schema) }]),
  );

const bodyOf = (route) => route.body && { requestBody: json(route.body) };

export const TOOLS = {
  "zod-apispec": async () => {
    const { APISpec, ZodPlugin } = await import("../../dist/index.js");
    return (routes) => {
      const calls = routes.map((route) => {
        const located = Object.entries({ path: route.params, query: route.query }).filter(([, schema]) => schema);
        const parameters =
          located.length > 0 ? located.map(([location, schema]) => ({ in: location, schema })) : undefined;
        return [
          route.path,
          { operations: { [route.method]: { parameters, ...bodyOf(route), responses: responsesOf(route) } } },
        ];
      });
      return () => {
        const spec = new APISpec({ ...info, openapiVersion: "3.1.0", plugins: [new ZodPlugin()], onWarning() {} });
        for (const [path, options] of calls) spec.path(path, options);
        return { document: spec.toDict(), toYaml: () => spec.toYaml(), diagnostics: () => spec.diagnostics() };
      };
    };
  },

  "zod-openapi": async () => {
    const { createDocument } = await importZodOpenApi();
    return (routes) => {
      const paths = {};
      for (const route of routes) {
        const requestParams = {
          ...(route.params && { path: route.params }),
          ...(route.query && { query: route.query }),
        };
        paths[route.path] ??= {};
        paths[route.path][route.method] = { requestParams, ...bodyOf(route), responses: responsesOf(route) };
      }
      return () => ({ document: createDocument({ openapi: "3.1.0", info, paths }) });
    };
  },

  "zod-to-openapi": async () => {
    const { OpenAPIRegistry, OpenApiGeneratorV31 } = await import("@asteasolutions/zod-to-openapi");
    return (routes) => {
      const calls = routes.map((route) => ({
        method: route.method,
        path: route.path,
        request: { params: route.params, query: route.query, body: bodyOf(route)?.requestBody },
        responses: responsesOf(route),
      }));
      return () => {
        const registry = new OpenAPIRegistry();
        for (const call of calls) registry.registerPath(call);
        return { document: new OpenApiGeneratorV31(registry.definitions).generateDocument({ openapi: "3.1.0", info }) };
      };
    };
  },
};
