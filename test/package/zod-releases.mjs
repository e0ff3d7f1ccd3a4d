// Runs the tests of the three flavours against the ends of the peer range. It needs the npm registry.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { tarball, temporaryFolder } from "./tarball.mjs";

// 3.25.0 was published without its built files, so 3.25.1 is the oldest that can be imported.
const PAIRS = [
  { zod3: "3.25.1", zod4: "4.0.0" },
  { zod3: "3", zod4: "4" },
];

const cwd = temporaryFolder();
writeFileSync(join(cwd, "package.json"), "{}");
const install = (...packages) => execFileSync("npm", ["install", "--silent", ...packages], { cwd, stdio: "inherit" });

for (const { zod3, zod4 } of PAIRS) {
  console.log(`Zod ${zod3} and Zod ${zod4}`);
  install(`zod3@npm:zod@${zod3}`, `zod4@npm:zod@${zod4}`);
  const env = { ...process.env, ZOD_RELEASES: cwd };
  execFileSync("npx", ["vitest", "run", "--project", "unit", "zod/flavours", "zod/property", "http/flavours"], {
    env,
    stdio: "inherit",
  });
  execFileSync("npx", ["vitest", "run", "--project", "unit", "http/cost", "-t", "a large request"], {
    env,
    stdio: "inherit",
  });
}

// With Zod 3 as the peer itself, the built package must load and work.
install(tarball({ types: false }), `zod@${PAIRS[0].zod3}`);
const script = `const { z } = require("zod"); const { APISpec, ZodPlugin } = require("zod-apispec");
  const spec = new APISpec({ title: "T", version: "1", openapiVersion: "3.1.0", plugins: [new ZodPlugin()] });
  assert.deepEqual(spec.components.schema("A", z.number().int()).schemas, { A: { type: "integer" } });
  import("zod-apispec");`;
execFileSync(process.execPath, ["-e", script], { cwd, stdio: "inherit" });

// zod-to-openapi 7 keeps its data in the definitions of Zod 3, so it is read with no option.
install("@asteasolutions/zod-to-openapi@7");
const moved = `const { z } = require("zod"); const { APISpec, ZodPlugin } = require("zod-apispec");
  const theirs = require("@asteasolutions/zod-to-openapi"); theirs.extendZodWithOpenApi(z);
  const User = z.object({ id: z.string().openapi({ description: "The id", example: "a" }) }).openapi("User", { description: "A user" });
  const Team = z.object({ lead: User, deputy: User.optional(), coach: User.openapi({ description: "The coach" }) }).openapi("Team");
  const spec = new APISpec({ title: "T", version: "1", openapiVersion: "3.0.3", plugins: [new ZodPlugin()] });
  spec.path("/a", { operations: { get: { responses: { 200: Team } } } });
  const { User: user, Team: team } = new theirs.OpenApiGeneratorV3([Team]).generateComponents().components.schemas;
  const [reference, described] = team.properties.coach.allOf;
  team.properties.coach = { allOf: [reference], ...described };
  assert.deepEqual([spec.components.schemas, spec.diagnostics()], [JSON.parse(JSON.stringify({ User: user, Team: team })), []]);`;
execFileSync(process.execPath, ["-e", moved], { cwd, stdio: "inherit" });

// Before 4.1.13, each copy of Zod has a registry of its own, and Mini has no method that leads to it.
execFileSync("npm", ["uninstall", "--silent", "@asteasolutions/zod-to-openapi"], { cwd, stdio: "inherit" });
install("zod@4.1.5");
const mixed = `const read = ({ ZodPlugin }, z, options) =>
    new ZodPlugin(options).toSchema(z.string().register(z.globalRegistry, { title: "T" }));
  Promise.all([import("zod-apispec"), import("zod/mini")]).then(([ours, mini]) => {
    for (const each of [ours, require("zod-apispec")]) assert.equal(read(each, require("zod/mini")).schema.title, "T");
    assert.equal(read(ours, mini).schema.title, "T");
    assert.equal(read(require("zod-apispec"), mini).diagnostics[0].code, "unread-metadata");
    assert.equal(read(require("zod-apispec"), mini, { metadata: mini.globalRegistry }).schema.title, "T");
  });`;
execFileSync(process.execPath, ["-e", mixed], { cwd, stdio: "inherit" });
