// Runs the server, type and package tests on a current Node, with the newest releases. It needs the npm registry.
// The tests run in a copy of the project, so that the programs which they start and compile see those releases too.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { tarball, temporaryFolder } from "./tarball.mjs";

// docs/compatibility.md lists these. The tools of the tests need the API of TypeScript 5, so 7 is installed beside it.
const NEWEST = {
  express: "5.3.0",
  fastify: "5.12.10",
  hono: "5.0.3",
  typescript7: "npm:typescript@7.1.2",
  zod: "4.6.7",
};
const NEXT = "16.5.3";
const NODE = 26;

if (Number.parseInt(process.versions.node, 10) < NODE) {
  console.error(`test:newest needs Node ${NODE} or later, and this is ${process.version}. Put one first on the PATH.`);
  console.error(
    `For example, \`micromamba create -p FOLDER -c conda-forge nodejs=${NODE}\` installs it in FOLDER/bin.`,
  );
  process.exit(1);
}

const cwd = temporaryFolder();
const tsc = join(cwd, "node_modules/typescript7/bin/tsc");
const env = { ...process.env, ZOD_APISPEC_TARBALL: tarball(), TSC: tsc };
const run = (command, ...args) => execFileSync(command, args, { cwd, env, stdio: "inherit" });

for (const name of readdirSync(".")) {
  if (name !== "node_modules" && !name.startsWith(".")) cpSync(name, join(cwd, name), { recursive: true });
}
const packages = Object.entries(NEWEST).map(([name, version]) => `${name}@${version}`);
run("npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", "--save-dev", "--save-exact", ...packages);

run("node", tsc);
run("npx", "vitest", "run", "--project", "unit", "test/http", "test/frameworks", "test/cli");
run("npx", "vitest", "run", "--project", "tooling");
run("node", "test/package/check.mjs", "--no-git");
run("node", "test/package/runtimes.mjs");
run("node", "test/package/next-features.mjs", NEXT);
