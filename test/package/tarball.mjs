// Builds and packs the package for the checks that install it. `.ci/run` does both once, and names the tarball in
// ZOD_APISPEC_TARBALL. Without that variable, each check builds the working tree for itself.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const packed = process.env.ZOD_APISPEC_TARBALL;
const inRoot = { cwd: new URL("../..", import.meta.url), stdio: "inherit" };

/** Makes an empty folder, which is removed when the process exits. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "zod-apispec-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Brings `dist` up to date. `types: false` leaves out the declarations, which take most of the build's time. */
export function build({ types = true } = {}) {
  if (!packed) execFileSync("npx", ["tsup", "--silent", ...(types ? [] : ["--no-dts"])], inRoot);
}

/** Gives the absolute path of a tarball to install. It takes the options of `build`. */
export function tarball(options) {
  if (packed) return resolve(packed);
  build(options);
  const folder = temporaryFolder();
  execFileSync("npm", ["pack", "--silent", "--ignore-scripts", "--pack-destination", folder], inRoot);
  return join(folder, readdirSync(folder)[0]);
}
