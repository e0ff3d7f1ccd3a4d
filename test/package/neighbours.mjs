// Installs the tarball in the app of the folder beside this file, and runs that under the tools that real apps have.
// It needs the npm registry.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { buildSync } from "esbuild";
import { tarball, temporaryFolder } from "./tarball.mjs";

const cwd = temporaryFolder();
const run = (command, ...args) => execFileSync(command, args, { cwd, stdio: "inherit" });

cpSync(new URL("neighbours", import.meta.url), cwd, { recursive: true });
run("npm", "install", "--silent", "--ignore-scripts", "--no-audit", tarball({ types: false }));

// Later releases of @fastify/cookie use `import()`, which Jest allows only behind a flag.
run("npx", "jest");

run("node", "tracers/opentelemetry.cjs");
run("node", "tracers/sentry.cjs");
run("node", "tracers/sentry.cjs", "--no-hono");
console.log("The servers work under OpenTelemetry, @fastify/otel and Sentry.");

const options = { bundle: true, minify: true, platform: "node", logLevel: "error" };
buildSync({ ...options, absWorkingDir: cwd, entryPoints: ["main.cjs"], outfile: "bundle.cjs" });
run("node", "bundle.cjs");
console.log("The servers work in a minified bundle.");

const document = execFileSync("npx", ["zod-apispec", "generate", "spec.ts", "--strict"], { cwd, encoding: "utf8" });
assert.match(document, /\/api\/users:.*\/account\/me:/s);
console.log("The command line writes the app's document.");
