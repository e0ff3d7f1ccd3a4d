// What an install of the packed tarball puts on disk, without Zod. It needs the npm registry.
import { execFileSync } from "node:child_process";
import { lstatSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { heading, rounded, row, ZOD_OPENAPI } from "./measure.mjs";

const npm = (cwd, ...args) => execFileSync("npm", [...args, "--silent"], { cwd, encoding: "utf8" }).trim();
const { devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const PEERS = {
  "zod-openapi": ZOD_OPENAPI,
  "@asteasolutions/zod-to-openapi": devDependencies["@asteasolutions/zod-to-openapi"],
};

/** The bytes in a folder's files, and the whole blocks that it takes on disk, in kB. */
function sizeOf(folder) {
  const entries = ["", ...readdirSync(folder, { recursive: true })].map((name) => lstatSync(join(folder, name)));
  const sum = (size) => rounded(entries.reduce((total, entry) => total + size(entry), 0) / 1000);
  return [sum((entry) => (entry.isFile() ? entry.size : 0)), sum((entry) => entry.blocks * 512)];
}

/** Installs one package in an empty folder, without its peers. Returns the folders of all that came with it. */
function install(source, folder) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), "{}");
  npm(folder, "install", source, "--legacy-peer-deps", "--ignore-scripts");
  return Object.keys(JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8")).packages).filter(Boolean);
}

export function weight() {
  const scratch = mkdtempSync(join(tmpdir(), "zod-apispec-"));
  try {
    const tarball = join(scratch, npm(".", "pack", "--pack-destination", scratch));
    const sources = [
      ["zod-apispec", tarball],
      ...Object.entries(PEERS).map(([name, version]) => [name, `${name}@${version}`]),
    ];
    heading("Install, without Zod", "Packages", "Files, kB", "On disk, kB");
    for (const [index, [name, source]] of sources.entries()) {
      const folder = join(scratch, String(index));
      const packages = install(source, folder);
      row(name, packages.length, ...sizeOf(join(folder, "node_modules")));
      for (const each of source === tarball ? packages : [])
        row(`… ${each.replace("node_modules/", "")}`, "", ...sizeOf(join(folder, each)));
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
