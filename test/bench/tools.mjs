// How each tool is given the workload. `load` imports it; the function that `load` returns builds the document.
const info = { title: "Bench", version: "1.0.0" };
const json = (schema) => ({ content: { "application/json": { schema } } });
const responsesOf = (route) =>
  Object.fromEntries(
    Object.entries(route.responses).map(([status, schema]) => [status, { description: "A response", ...json(schema) }]),
  );

export const TOOLS = {
  "zod-apispec": async () => {
    const { APISpec, ZodPlugin } = await import("../../dist/index.js");
    return (routes) => {
      const spec = new APISpec({ ...info, openapiVersion: "3.1.0", plugins: [new ZodPlugin()] });
      for (const route of routes) {
        const parameters = [];
        if (route.params) parameters.push({ in: "path", schema: route.params });
        if (route.query) parameters.push({ in: "query", schema: route.query });
        const operation = {
          parameters: parameters.length > 0 ? parameters : undefined,
          requestBody: route.body && json(route.body),
          responses: responsesOf(route),
        };
        spec.path(route.path, { operations: { [route.method]: operation } });
      }
      return { document: spec.toDict(), toYaml: () => spec.toYaml() };
    };
  },

  "zod-openapi": async () => {
    const { createDocument } = await import("zod-openapi");
    return (routes) => {
      const paths = {};
      for (const route of routes) {
        paths[route.path] ??= {};
        paths[route.path][route.method] = {
          requestParams: { ...(route.params && { path: route.params }), ...(route.query && { query: route.query }) },
          ...(route.body && { requestBody: json(route.body) }),
          responses: responsesOf(route),
        };
      }
      return { document: createDocument({ openapi: "3.1.0", info, paths }) };
    };
  },

  "zod-to-openapi": async () => {
    const { OpenAPIRegistry, OpenApiGeneratorV31 } = await import("@asteasolutions/zod-to-openapi");
    return (routes) => {
      const registry = new OpenAPIRegistry();
      for (const route of routes) {
        registry.registerPath({
          method: route.method,
          path: route.path,
          request: { params: route.params, query: route.query, body: route.body && json(route.body) },
          responses: responsesOf(route),
        });
      }
      return { document: new OpenApiGeneratorV31(registry.definitions).generateDocument({ openapi: "3.1.0", info }) };
    };
  },
};
