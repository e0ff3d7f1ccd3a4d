// One measurement in a fresh process: node routes-once.mjs <framework> <app|calls>. Prints it as JSON.
// Both ways make the same document. Making the app is not timed, since a server does that anyway.
import { createHash } from "node:crypto";
import * as z from "zod";
import { APISpec, ZodPlugin } from "../../dist/index.js";
import { timed } from "./measure.mjs";
import { workload } from "./workload.mjs";

const [framework, way] = process.argv.slice(2);
const { route, ...entry } = await import(`../../dist/${framework}.js`);
const library = await import(framework);
const app = framework === "hono" ? new library.Hono() : library.default();
const plugin = new (entry.ExpressPlugin ?? entry.FastifyPlugin ?? entry.HonoPlugin)(app);

const routes = workload(z, 200);
for (const { method, path, ...definition } of routes) {
  const handlers = framework === "fastify" ? [route(definition), () => {}] : [route(definition, () => {})];
  app[method](path.replace("{id}", ":id"), ...handlers);
}
await app.ready?.();

const specWith = (...plugins) =>
  new APISpec({ title: "Bench", version: "1", openapiVersion: "3.1.0", plugins: [...plugins, new ZodPlugin()] });

// What route() adds to a document is written out here. It is taken from another app, which warms up both ways alike.
const sample = framework === "hono" ? new library.Hono() : library.default();
const samplePlugin = new plugin.constructor(sample);
sample.post("/", route({ body: z.int(), responses: { 400: z.int() } }), () => {});
sample.put("/", route({ body: z.int() }), () => {});
await sample.ready?.();
const { components } = specWith(samplePlugin).toDict();
const problem = { "application/problem+json": { schema: "RequestProblem" } };

const calls = routes.map(({ method, path, params, query, body, responses }) => {
  const located = Object.entries({ path: params, query }).filter(([, schema]) => schema);
  const own = responses[400] && {
    description: components.responses.InvalidRequest.description,
    content: { "application/json": { schema: responses[400] }, ...problem },
  };
  const operation = {
    parameters: located.length > 0 ? located.map(([location, schema]) => ({ in: location, schema })) : undefined,
    requestBody: body,
    responses: { ...responses, 400: own ?? "InvalidRequest", 415: body && "UnsupportedMediaType" },
  };
  return [path, { operations: { [method]: operation } }];
});

function byCalls() {
  const spec = specWith();
  spec.components.schema("RequestProblem", components.schemas.RequestProblem, { lazy: true });
  for (const [name, response] of Object.entries(components.responses)) {
    spec.components.response(name, response, { lazy: true });
  }
  for (const [path, options] of calls) spec.path(path, options);
  return spec.toDict();
}

const before = process.cpuUsage();
const [document, buildMs] = timed(way === "app" ? () => specWith(plugin).toDict() : byCalls);
const { user, system } = process.cpuUsage(before);
const digest = createHash("sha256").update(JSON.stringify(document)).digest("hex");
console.log(JSON.stringify({ buildMs, cpuMs: (user + system) / 1000, digest }));
