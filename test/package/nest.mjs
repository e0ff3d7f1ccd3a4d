// Installs the tarball in a copy of examples/nest, and builds and runs that as ESM and as CommonJS. It needs the registry.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tarball, temporaryFolder } from "./tarball.mjs";

let server;
process.on("exit", () => server?.kill("SIGKILL"));

const inApp = { cwd: temporaryFolder(), env: { ...process.env, PORT: "0", SCARF_ANALYTICS: "false" } };
const run = (command, ...args) => execFileSync(command, args, { ...inApp, stdio: "inherit" });
cpSync("examples/nest", inApp.cwd, { recursive: true });
run("npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", tarball());

function edit(file, change) {
  writeFileSync(join(inApp.cwd, file), change(readFileSync(join(inApp.cwd, file), "utf8")));
}

function start() {
  server = spawn(process.execPath, ["dist/main.js"], { ...inApp, stdio: ["ignore", "pipe", "inherit"] });
  return new Promise((resolve, reject) => {
    let printed = "";
    server.on("exit", () => reject(new Error(`The app ended:\n${printed}`)));
    server.stdout.on("data", (text) => {
      printed += text;
      const origin = /http:\/\/127\.0\.0\.1:\d+(?=\/docs)/.exec(printed)?.[0];
      if (origin) resolve(origin);
    });
  });
}

async function check(format) {
  // The first time, this comes before any build, which it must not need.
  const generated = execFileSync(
    "npx",
    ["zod-apispec", "generate", "src/spec.ts", "--strict", "--format", "json"],
    inApp,
  );
  run("npm", "run", "--silent", "build");
  const origin = await start();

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
  server.kill("SIGKILL");
  console.log(`Nest as ${format}: the routes and the docs page work, and generate gives the same document.`);
}

await check("ESM");

edit("package.json", (text) => text.replace('"module"', '"commonjs"'));
// CommonJS has no top-level await.
edit("src/main.ts", (text) => text.replace(/^const .*/ms, "void (async () => {\n$&})();\n"));
await check("CommonJS");
process.exit();
