// Checks the package as it is published and installed. It needs the npm registry.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { tarball, temporaryFolder } from "./tarball.mjs";

const scratch = temporaryFolder();
const show = (command, ...args) => execFileSync(command, args, { stdio: "inherit" });

const packed = tarball();
show("npx", "publint", "run", "--strict", packed);
show("npx", "attw", packed);

const BODY = `const spec = new APISpec({ title: "T", version: "1", openapiVersion: "3.1.0", plugins: [new ZodPlugin()] });
spec.path("/a", { operations: { get: { responses: { 200: z.int().meta({ id: "Count" }) } } } });`;

const FILES = {
  "package.json": "{}",
  "spec.ts": `import { z } from "zod"; import { APISpec, ZodPlugin } from "zod-apispec"; ${BODY} export default spec;`,
  "main.cjs": `const { z } = require("zod"); const { APISpec, ZodPlugin } = require("zod-apispec"); ${BODY}
    /** @openapi /commented: {} */
    require("zod-apispec/comments").addComments(spec, "*.cjs");
    require("zod-apispec/validate").validateSpec(spec).then(() => console.log(spec.toYaml()));`,
};

// The git URL gives the last commit, not the working tree. That install builds the package again, which takes long.
const fromGit = process.argv.includes("--no-git") ? {} : { git: `git+${pathToFileURL(process.cwd())}` };
for (const [name, source] of Object.entries({ tarball: packed, ...fromGit })) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  for (const [file, text] of Object.entries(FILES)) writeFileSync(join(cwd, file), text);
  const run = (command, ...args) => spawnSync(command, args, { cwd, encoding: "utf8" });
  const install = run("npm", "install", source, "zod");
  assert.equal(install.status, 0, install.stderr);
  assert.match(run("node", "main.cjs").stdout, /\/commented: .*Count:\n +type: integer/s);
  assert.match(run("npx", "zod-apispec", "generate", "spec.ts").stdout, /Count:\n +type: integer/);
  assert.match(run("npx", "zod-apispec", "serve", "spec.ts").stderr, /npm install --save-dev swagger-ui-dist/);
  console.log(`Installed from ${name}: the library and the command work.`);
}

// The first sample of the Express page is a whole server.
const [, sample] = /^```ts\n(.*?)^```/ms.exec(readFileSync("docs/express.md", "utf8"));
const visit = `const server = app.listen(0, "127.0.0.1", async () => {
  for (const path of ["pets/1", "pets/x", "docs", "docs/swagger-ui-bundle.js"]) {
    console.log((await fetch("http://127.0.0.1:" + server.address().port + "/" + path)).status);
  }
  process.exit();
});`;
const inProject = { cwd: join(scratch, "tarball"), encoding: "utf8" };
writeFileSync(join(inProject.cwd, "server.mjs"), sample + visit);
execFileSync("npm", ["install", "--ignore-scripts", "express", "swagger-ui-dist"], inProject);
assert.equal(execFileSync("node", ["server.mjs"], inProject), "200\n400\n200\n200\n");
console.log("Installed with Express: a checked route and the docs page work.");
