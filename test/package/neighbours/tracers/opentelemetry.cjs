// The spans stay in memory.
const assert = require("node:assert/strict");
const { FastifyOtelInstrumentation } = require("@fastify/otel");
const { ExpressInstrumentation } = require("@opentelemetry/instrumentation-express");
const { HttpInstrumentation } = require("@opentelemetry/instrumentation-http");
const { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } = require("@opentelemetry/sdk-trace-node");

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
// Each one patches the modules that are loaded after it is made.
new HttpInstrumentation();
new ExpressInstrumentation();

const { checkDocument, checkServer } = require("../checks.cjs");

async function checkTraced({ server, spec }, spanName) {
  exporter.reset();
  await checkServer(server);
  checkDocument(spec);
  assert.match(
    exporter
      .getFinishedSpans()
      .map(({ name }) => name)
      .join(),
    spanName,
  );
}

async function main() {
  await checkTraced(await require("../src/express.cjs")(), /request handler/);
  for (const side of ["before", "after"]) {
    const plugin = new FastifyOtelInstrumentation().plugin();
    await checkTraced(await require("../src/fastify.cjs")({ [side]: plugin }), /preValidation/);
  }
}

main();
