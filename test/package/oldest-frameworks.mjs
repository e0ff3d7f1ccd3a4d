// Runs the tests of the servers and of the types on the oldest frameworks that their pages in docs name, and sees
// that an older one is refused. It needs the npm registry, and a built package.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { ExpressPlugin } from "zod-apispec/express";
import { FastifyPlugin } from "zod-apispec/fastify";
import { HonoPlugin } from "zod-apispec/hono";
import { temporaryFolder } from "./tarball.mjs";

// By the names that the tests import. `express52` stands for an Express 5 that hides its routers' prefixes.
const OLDEST = {
  express4: "npm:express@4.16.0",
  express52: "npm:express@5.0.0",
  "@types/express": "4.17.21",
  fastify: "5.0.0",
  hono: "4.0.0",
};

// The declarations of earlier releases cannot say all that the type tests ask.
const OLDEST_TYPES = ["fastify@5.4.0", "hono@4.6.0"];

const TOO_OLD = {
  "old-express": "npm:express@4.15.5",
  "old-fastify": "npm:fastify@4.29.1",
  "old-hono": "npm:hono@3.12.12",
};

/** Tests of what these releases cannot do, with or without this package. */
const BEYOND_THEM = [
  // Hono 4.0 knows only its own HTTPException.
  "default error handler send the status",
  // Express 4.16 throws at an escaped colon in a path.
  String.raw`Express 4 .*\\:`,
  // Fastify 5.0 rejects a promise that nothing handles when a handler answers twice.
  "after a response that a hook delays",
  // Hono 4.0 has no such middleware.
  "works behind bodyLimit",
];

const cwd = temporaryFolder();
const manifest = { dependencies: { ...OLDEST, ...TOO_OLD }, overrides: { router: "2.0.0" } };
writeFileSync(join(cwd, "package.json"), JSON.stringify(manifest));
const install = (...packages) =>
  execFileSync("npm", ["install", "--silent", "--ignore-scripts", ...packages], { cwd, stdio: "inherit" });
install();

// Before 4.17, an app takes these two parsers from body-parser itself.
const parsers = 'for (const name of ["raw", "text"]) module.exports[name] = require("body-parser")[name];';
appendFileSync(join(cwd, "node_modules/express4/index.js"), parsers);

const load = createRequire(join(cwd, "package.json"));
assert.throws(() => new ExpressPlugin(load("old-express")()), /needs Express 4\.16 or later/);
assert.throws(() => new FastifyPlugin(load("old-fastify")()), /needs Fastify 5\.0 or later/);
assert.throws(() => new HonoPlugin(new (load("old-hono").Hono)()), /needs Hono 4\.0 or later/);

const env = { ...process.env, FRAMEWORK_RELEASES: cwd };
const vitest = (...args) => execFileSync("npx", ["vitest", "run", ...args], { env, stdio: "inherit" });
vitest("--project", "unit", "test/http", "test/frameworks", "-t", `^(?!.*(?:${BEYOND_THEM.join("|")}))`);
install(...OLDEST_TYPES);
// The test of declarations needs the frameworks in the node_modules folder of its project, so only test:tooling runs it.
vitest("--project", "tooling", "test/types", "--exclude", "test/types/declarations.test.ts");
