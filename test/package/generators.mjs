// Writes the document of the app in the folder beside this file, generates a client from it with each of three tools,
// and compiles and runs what comes out. It needs the npm registry, and Node 22.18 or later for Hey API and orval.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { tarball, temporaryFolder } from "./tarball.mjs";

const [major, minor] = process.versions.node.split(".").map(Number);
assert.ok(
  major > 22 || (major === 22 && minor >= 18),
  `The generators need Node 22.18 or later, not ${process.version}.`,
);

const cwd = temporaryFolder();
const env = { ...process.env, REDOCLY_TELEMETRY: "off", REDOCLY_SUPPRESS_UPDATE_NOTICE: "true", DO_NOT_TRACK: "1" };
const run = (command, ...args) => execFileSync(command, args, { cwd, env, stdio: "inherit" });
const npx = (line) => run("npx", "--no", "--", ...line.split(" "));

cpSync(new URL("generators", import.meta.url), cwd, { recursive: true });
run("npm", "install", "--silent", "--ignore-scripts", "--no-audit", tarball());

// These are the commands that the manual gives.
const manual = readFileSync(new URL("../../docs/clients.md", import.meta.url), "utf8");
for (const line of [
  "zod-apispec generate app.ts -o openapi.yaml --strict",
  "openapi-typescript openapi.yaml -o clients/api.ts --default-non-nullable=false",
  "openapi-ts",
  "orval",
]) {
  assert.ok(manual.includes(`\`npx ${line}\``), `docs/clients.md does not give the command: npx ${line}`);
  npx(line);
}

npx("redocly lint openapi.yaml --extends recommended --format stylish");
console.log("Redocly's recommended rules give no error.");

npx("tsc");
console.log("Each client compiles strictly, and has the types that are expected.");

npx("tsx calls.ts");
console.log("Each client calls the server, and reads its answers.");
