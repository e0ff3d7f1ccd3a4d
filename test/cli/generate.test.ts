import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { version } from "../../package.json";
import { IMPORT, makeProject, specOf } from "../support/project.js";

const moduleOf = (response) => `${IMPORT}export default ${specOf(response)};`;

it("shows its help and version", () => {
  const { run } = makeProject({});
  expect(run("--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("generate <module>") });
  expect(run("--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
});

it.each([
  ["", "No command"],
  ["build a.ts", '"build" is not a command'],
  ["generate", "needs a module"],
  ["generate a.ts b.ts", "one input"],
  ["generate a.ts --nope", "--nope"],
  ["generate a.ts --port 1", "generate has no option --port"],
  ["generate a.ts --format xml", "json or yaml"],
  ["generate a.ts --check", "Add -o"],
  ["generate a.ts -o a.ts", "not a valid name for a document"],
  ["generate a.ts -o a.ts/out.yaml", "Cannot write"],
  ["generate package.json", "not a module"],
  ["generate gone.ts", "no such file"],
  ["validate node_modules", "it is a folder"],
  ["serve a.ts --port x", "not a number"],
])("refuses `%s` in one line", (line, message) => {
  const { status, stderr } = makeProject({ "a.ts": moduleOf() }).run(...line.split(" ").filter(Boolean));
  expect([status, stderr.trimEnd().split("\n")]).toEqual([2, [expect.stringContaining(message)]]);
});

it("writes the format of the extension, makes folders, and keeps links and modes", () => {
  const { run, read, write, folder } = makeProject({ "a.ts": moduleOf() });
  expect(run("generate", "a.ts", "-o", "new/deep/api.json")).toMatchObject({ status: 0, stdout: "" });
  expect(read("new/deep/api.json")).toBe(run("generate", "a.ts", "--format", "json").stdout);
  write("real/api.yaml", "old");
  chmodSync(join(folder, "real/api.yaml"), 0o640);
  symlinkSync("real/api.yaml", join(folder, "link.yaml"));
  run("generate", "a.ts", "-o", "link.yaml");
  expect(read("real/api.yaml")).toMatch(/^openapi: 3.1.0\n/);
  expect([
    lstatSync(join(folder, "link.yaml")).isSymbolicLink(),
    statSync(join(folder, "link.yaml")).mode & 0o777,
  ]).toEqual([true, 0o640]);
  expect(readdirSync(join(folder, "real"))).toEqual(["api.yaml"]);
});

it("leaves the file alone for an invalid document, or a warning under --strict", () => {
  const { run, read } = makeProject({
    "bad.ts": moduleOf('"Gone"'),
    "warns.ts": moduleOf("z.custom()"),
    "out.yaml": "old",
  });
  expect(run("generate", "bad.ts", "-o", "out.yaml")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("/responses/200/$ref"),
  });
  expect(run("generate", "warns.ts", "-o", "out.yaml", "--strict").status).toBe(1);
  expect(read("out.yaml")).toBe("old");
  const { status, stderr } = run("generate", "warns.ts");
  expect([status, stderr.match(/\[unknown-type\] at \/paths\/~1a\/get/g).length]).toEqual([0, 1]);
});

it("checks a file without writing it", () => {
  const { run, read, write } = makeProject({ "a.ts": moduleOf() });
  const check = () => run("generate", "a.ts", "-o", "out.yaml", "--check");
  expect(check()).toMatchObject({ status: 1, stderr: expect.stringContaining("does not exist") });
  const stored = run("generate", "a.ts").stdout.replaceAll("\n", "\r\n");
  write("out.yaml", stored);
  expect(check().status).toBe(0);
  write("a.ts", moduleOf("z.string().min(1)"));
  expect(check()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/schema\/type: changed\n.*schema\/minLength: added/),
  });
  expect(read("out.yaml")).toBe(stored);
});
