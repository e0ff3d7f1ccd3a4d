// A user's project in a temporary folder, with the built package installed in it.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "dist/cli/main.js");
// Reading extra certificates doubles the time that Node takes to start, and the command uses none.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export function makeProject(files, type = "module") {
  const folder = mkdtempSync(join(tmpdir(), "zod-apispec "));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  };
  for (const [name, content] of Object.entries({ "package.json": JSON.stringify({ type }), ...files }))
    write(name, content);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/zod-apispec"));
  for (const name of ["zod", "express"])
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  return {
    folder,
    write,
    read: (name) => readFileSync(join(folder, name), "utf8"),
    // Without the `--`, Node itself would look for the file of an `--env-file`.
    run: (...args) =>
      spawnSync(process.execPath, ["--", BIN, ...args], {
        cwd: folder,
        env,
        encoding: "utf8",
        maxBuffer: 2 ** 28,
        timeout: 60_000,
      }),
    async serve(...args) {
      const server = spawn(process.execPath, ["--", BIN, "serve", ...args, "--port", "0"], {
        cwd: folder,
        env,
        stdio: ["ignore", "pipe", "ignore"],
      });
      onTestFinished(() => server.kill());
      const [line] = await once(server.stdout, "data");
      return /http:\S+/.exec(line)[0];
    },
  };
}

export const IMPORT = 'import { APISpec, ZodPlugin } from "zod-apispec"; import { z } from "zod";\n';
export const REQUIRE = 'const { APISpec, ZodPlugin } = require("zod-apispec"); const { z } = require("zod");\n';

/** The source text of an expression that makes a spec with one response. */
export const specOf = (response = "z.int()", title = '"T"') =>
  `new APISpec({ title: ${title}, version: "1", openapiVersion: "3.1.0", plugins: [new ZodPlugin()] })` +
  `.path("/a", { operations: { get: { responses: { 200: ${response} } } } })`;
