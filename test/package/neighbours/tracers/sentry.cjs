// The transport sends nothing. With `--no-hono`, the integration that hides Hono's routes is off.
const assert = require("node:assert/strict");
const Sentry = require("@sentry/node");

const wrapsHono = !process.argv.includes("--no-hono");
const client = Sentry.init({
  dsn: "http://key@127.0.0.1/1",
  transport: () => ({ send: async () => ({}), flush: async () => true }),
  tracesSampleRate: 1,
  integrations: (all) => all.filter(({ name }) => wrapsHono || name !== "Hono"),
});
const origins = new Set();
client.on("spanEnd", (span) => origins.add(Sentry.spanToJSON(span).origin));

const { checkDocument, checkServer, warningsOf } = require("../checks.cjs");

async function main() {
  for (const name of ["express", "fastify", "hono"]) {
    const { server, spec } = await require(`../src/${name}.cjs`)();
    await checkServer(server);
    if (name !== "hono" || !wrapsHono) checkDocument(spec);
    else assert.match(JSON.stringify(warningsOf(spec)), /wrapped-route.*POST \/api\/users and 8 more are left out/);
  }
  for (const traced of [/express/, /fastify/]) assert.match([...origins].join(), traced);
}

main();
