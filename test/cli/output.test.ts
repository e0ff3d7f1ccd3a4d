import { chmodSync, chownSync, linkSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { writeAtomically } from "../../src/cli/files.js";
import { makeProject } from "../support/project.js";

function folderWith(links, files = {}) {
  const { folder, read } = makeProject({ "real/deep/keep": "", ...files });
  const at = (name) => join(folder, name);
  for (const [name, target] of Object.entries(links)) symlinkSync(target, at(name));
  return { at, read };
}

it.each([
  [
    "a relative link inside a linked folder",
    { short: "real/deep", "real/deep/out": "../api.yaml" },
    "short/out",
    "real/api.yaml",
  ],
  [
    "a chain of three links",
    { out: "second", second: "real/third", "real/third": "new/api.yaml" },
    "out",
    "real/new/api.yaml",
  ],
  ["a link with .. after a linked folder", { short: "real/deep", out: "short/../api.yaml" }, "out", "real/api.yaml"],
  ["a link to a missing folder", { short: "real/new" }, "short/deeper/api.yaml", "real/new/deeper/api.yaml"],
])("creates the missing target of %s, and keeps the links", (_, links, output, target) => {
  const { at, read } = folderWith(links);
  writeAtomically(at(output), "text");
  expect([read(target), read(output)]).toEqual(["text", "text"]);
  expect(Object.keys(links).filter((name) => !lstatSync(at(name)).isSymbolicLink())).toEqual([]);
});

it("throws for symbolic links that form a loop", () => {
  expect(() => writeAtomically(folderWith({ a: "b", b: "a" }).at("a"), "text")).toThrow(
    "its symbolic links form a loop",
  );
});

it("keeps a file's owner and mode", () => {
  const { at, read } = folderWith({}, { "real/api.yaml": "old" });
  const file = at("real/api.yaml");
  if (process.getuid() === 0) chownSync(file, 1234, 5678);
  chmodSync(file, 0o664);
  const { uid, gid, mode } = statSync(file);
  writeAtomically(file, "new");
  expect({ ...statSync(file), text: read("real/api.yaml") }).toMatchObject({ uid, gid, mode, text: "new" });
  expect(readdirSync(at("real"))).toEqual(["api.yaml", "deep"]);
});

it("keeps a hard link", () => {
  const { at, read } = folderWith({}, { first: "old" });
  linkSync(at("first"), at("second"));
  writeAtomically(at("first"), "new");
  expect(read("second")).toBe("new");
});
