// Installs the tarball in a copy of examples/nest, and builds and runs that as ESM and as CommonJS. It needs the registry.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { startServer } from "./server.mjs";
import { tarball, temporaryFolder } from "./tarball.mjs";

const inApp = { cwd: temporaryFolder(), env: { ...process.env, PORT: "0", SCARF_ANALYTICS: "false" } };
const run = (command, ...args) => execFileSync(command, args, { ...inApp, stdio: "inherit" });
cpSync("examples/nest", inApp.cwd, { recursive: true });
run("npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", tarball());

async function check(format) {
  // The first time, this comes before any build, which it must not need.
  const generated = execFileSync(
    "npx",
    ["zod-apispec", "generate", "src/spec.ts", "--strict", "--format", "json"],
    inApp,
  );
  run("npm", "run", "--silent", "build");
  const { origin, stop } = await startServer([process.execPath, "dist/main.js"], inApp, /:(\d+)\/docs/);

  /** Gives the body of a response that has this status. */
  async function call(status, path, body) {
    const post = body && {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    };
    const response = await fetch(new URL(path, origin), { signal: AbortSignal.timeout(60_000), ...post });
    const text = await response.text();
    assert.equal(response.status, status, `${path} gave ${response.status}: ${text}`);
    return /json/.test(response.headers.get("content-type")) ? JSON.parse(text) : text;
  }

  const rex = await call(201, "/api/pets", { name: "Rex" });
  assert.deepEqual(await call(200, "/api/pets?limit=1"), [rex]);
  assert.deepEqual(await call(200, "/api/pets/1"), rex);
  await call(400, "/api/pets", { name: "" });
  await call(400, "/api/pets?limit=101");
  await call(404, "/api/pets/2");
  assert.match(await call(200, "/docs"), /swagger-ui/);

  const served = await call(200, "/docs-json");
  assert.deepEqual(served, JSON.parse(generated));
  assert.deepEqual(
    served.paths["/api/pets"].get.parameters.map(({ name }) => name),
    ["tag", "limit"],
  );
  assert.deepEqual(served.components.schemas.NewPet.required, ["name"]);
  assert.deepEqual(served.components.schemas.Pet.required, Object.keys(rex));
  stop();
  console.log(`Nest as ${format}: the routes and the docs page work, and generate gives the same document.`);
}

await check("ESM");

run("npm", "pkg", "set", "type=commonjs");
await check("CommonJS");
process.exit();
