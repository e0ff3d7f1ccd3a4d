// The entry of the bundle.
const assert = require("node:assert/strict");
const { checkDocument, checkServer } = require("./checks.cjs");

async function main() {
  const makers = [require("./src/express.cjs"), require("./src/fastify.cjs"), require("./src/hono.cjs")];
  const apps = await Promise.all(makers.map((makeApp) => makeApp()));
  for (const { server, spec } of apps) {
    await checkServer(server);
    checkDocument(spec);
  }
  assert.match(JSON.stringify(apps[2].spec.diagnostics()), /ALL \/old\/\* has no route/);
}

main();
