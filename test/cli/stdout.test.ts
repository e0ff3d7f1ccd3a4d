import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { BIN, IMPORT, makeProject, specOf } from "../support/project.js";

/** It is longer than a pipe holds. */
const TITLE_LENGTH = 2_000_000;

/** Runs a line of bash, in which `cli` is the command. */
function shell(line) {
  const project = makeProject({
    "spec.mjs": `${IMPORT}export default ${specOf("z.int()", `"é".repeat(${TITLE_LENGTH})`)};`,
  });
  const script = `set -o pipefail; cli() { "$NODE" "$BIN" "$@"; }; ${line}`;
  const env = { PATH: process.env.PATH, NODE: process.execPath, BIN };
  return {
    ...spawnSync("bash", ["--norc", "-c", script], { cwd: project.folder, env, encoding: "utf8" }),
    read: project.read,
  };
}

const failure = (reason) => ({
  status: 2,
  stderr: expect.stringMatching(`^zod-apispec: Cannot write all of stdout: ${reason}.*\n$`),
});

describe.skipIf(process.platform === "win32")("stdout", () => {
  it.each([
    ["a file", "> out"],
    ["a slow pipe", "| (sleep 1; cat > out)"],
  ])("gets the whole document when it is %s", (_, redirection) => {
    const { status, read } = shell(`cli generate spec.mjs --format json ${redirection}`);
    expect([status, JSON.parse(read("out")).info.title.length]).toEqual([0, TITLE_LENGTH]);
  });

  it("makes generate exit 2 when a file takes only a part of the document", () => {
    expect(shell("ulimit -f 8; cli generate spec.mjs > out")).toMatchObject(failure("EFBIG"));
  });

  it("makes generate exit 2 when its reader closes the pipe", () => {
    expect(shell("cli generate spec.mjs | head -c 1")).toMatchObject(failure("its reader closed the pipe"));
  });

  it.skipIf(!existsSync("/dev/full")).each(["generate spec.mjs", "validate spec.mjs", "--help", "--version"])(
    "makes %s exit 2 when the disk is full",
    (command) => expect(shell(`cli ${command} > /dev/full`)).toMatchObject(failure("the disk is full")),
  );
});
