// Runs the tests of the three flavours against the ends of the peer range. It needs the npm registry.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

// 3.25.0 was published without its built files, so 3.25.1 is the oldest that can be imported.
const PAIRS = [
  { zod3: "3.25.1", zod4: "4.0.0" },
  { zod3: "3", zod4: "4" },
];

const cwd = mkdtempSync(join(tmpdir(), "zod-apispec-"));
process.on("exit", () => rmSync(cwd, { recursive: true, force: true }));
writeFileSync(join(cwd, "package.json"), "{}");
const install = (...packages) => execFileSync("npm", ["install", "--silent", ...packages], { cwd, stdio: "inherit" });

for (const { zod3, zod4 } of PAIRS) {
  console.log(`Zod ${zod3} and Zod ${zod4}`);
  install(`zod3@npm:zod@${zod3}`, `zod4@npm:zod@${zod4}`);
  const env = { ...process.env, ZOD_RELEASES: cwd };
  execFileSync("npx", ["vitest", "run", "--project", "unit", "zod/flavours", "zod/property"], {
    env,
    stdio: "inherit",
  });
}

// With Zod 3 as the peer itself, the built package must load and work.
execFileSync("npm", ["pack", "--silent", "--pack-destination", cwd], { stdio: "inherit" });
install(`./${process.env.npm_package_name}-${process.env.npm_package_version}.tgz`, `zod@${PAIRS[0].zod3}`);
const script = `const { z } = require("zod"); const { APISpec, ZodPlugin } = require("zod-apispec");
  const spec = new APISpec({ title: "T", version: "1", openapiVersion: "3.1.0", plugins: [new ZodPlugin()] });
  assert.deepEqual(spec.components.schema("A", z.number().int()).schemas, { A: { type: "integer" } });
  import("zod-apispec");`;
execFileSync(process.execPath, ["-e", script], { cwd, stdio: "inherit" });
