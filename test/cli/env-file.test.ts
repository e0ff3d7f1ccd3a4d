import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { BIN, IMPORT, makeProject, specOf } from "../support/project.js";

const projectWith = (files) =>
  makeProject({
    "spec.mjs": `${IMPORT}if (!process.env.FIRST) throw new Error("FIRST is not set");
      export default ${specOf("z.int()", '[process.env.FIRST, process.env.SECOND].join("|")')};`,
    ...files,
  });

/** Starts Node with these arguments and variables alone. */
const node = ({ folder }, args, env = {}) => spawnSync(process.execPath, args, { cwd: folder, env, encoding: "utf8" });

const GENERATE = ["generate", "spec.mjs", "--format", "json"];
const titleOf = ({ stdout }) => JSON.parse(stdout).info.title;

it("gives the module the variables of each file, and lets the later file win", () => {
  const project = projectWith({ a: "FIRST=a\nSECOND=a\n", b: '\uFEFFSECOND="b #1" # A comment\r\n' });
  expect(titleOf(node(project, [BIN, ...GENERATE, "--env-file", "a", "--env-file=b"]))).toBe("a|b #1");
});

it("keeps a variable that is already set, even an empty one", () => {
  const project = projectWith({ a: "FIRST=a\nSECOND=a\n" });
  expect(titleOf(node(project, [BIN, ...GENERATE, "--env-file", "a"], { FIRST: "set", SECOND: "" }))).toBe("set|");
});

it("validates a module that needs a variable", () => {
  const project = projectWith({ a: "FIRST=a" });
  expect(project.run("validate", "spec.mjs").status).toBe(2);
  expect(project.run("validate", "spec.mjs", "--env-file", "a").status).toBe(0);
});

it("serves the new document when an env file changes", async () => {
  const project = projectWith({ a: "FIRST=old" });
  const url = await project.serve("spec.mjs", "--env-file", "a");
  const title = async () => (await (await fetch(`${url}openapi.json`)).json()).info.title;
  expect(await title()).toBe("old|");
  project.write("a", "FIRST=newer");
  await expect.poll(title, { timeout: 30_000 }).toBe("newer|");
});

it.each(["generate", "validate", "serve"])("%s exits 2 and names an env file that is missing", (command) => {
  expect(projectWith({ a: "FIRST=a" }).run(command, "spec.mjs", "--env-file", "a", "--env-file", "b")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("Cannot read b: there is no such file"),
  });
});

it("says which Node the option needs, and runs without the option on an older one", () => {
  const project = projectWith({ a: "FIRST=a", "old.cjs": 'delete require("node:util").parseEnv;' });
  const args = ["--require", "./old.cjs", BIN, ...GENERATE];
  expect(node(project, [...args, "--env-file", "a"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--env-file needs Node 20.12"),
  });
  expect(titleOf(node(project, args, { FIRST: "set" }))).toBe("set|");
});
