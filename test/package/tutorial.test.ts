// Follows docs/tutorial.md from an empty folder, block by block:
// - A block marked `title=NAME` is written to that file, or with `append` added to its end.
// - An `sh` block is run by the shell. It must succeed, unless it is marked `fails`.
// - A block marked `output` is what the `sh` block before it has printed.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { read } from "../support/pages.js";
import { ROOT } from "../support/project.js";

const START_SERVER = "npx tsx server.ts\n";

const env = {
  ...process.env,
  // Extra certificates slow down each start of Node, and no command here uses the network.
  NODE_EXTRA_CA_CERTS: undefined,
  // npx must fail, and not download a program, if the tutorial has not installed it.
  npm_config_offline: "true",
  npm_config_yes: "false",
  // A warning about the user's npm settings would otherwise count as a command's output.
  npm_config_loglevel: "error",
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_AUTHOR_NAME: "Reader",
  GIT_AUTHOR_EMAIL: "reader@example.com",
  GIT_COMMITTER_NAME: "Reader",
  GIT_COMMITTER_EMAIL: "reader@example.com",
};

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function link(target, path) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path);
}

/** Does what `npm install` would do, with this project's copy of each package, so that the test needs no registry. */
function install(folder, line) {
  for (const word of line.split(" ").slice(2)) {
    if (word.startsWith("-")) continue;
    const name = word.replace(/@\d+$/, "");
    const source = name === "zod-apispec" ? ROOT : join(ROOT, "node_modules", name);
    link(source, join(folder, "node_modules", name));
    const { bin = {} } = JSON.parse(readFileSync(join(source, "package.json"), "utf8"));
    for (const [command, file] of Object.entries(typeof bin === "string" ? { [name]: bin } : bin))
      link(join(source, file), join(folder, "node_modules/.bin", command));
  }
}

function runCommands(folder, commands) {
  const lines = commands.split("\n");
  const isInstall = (line) => line.startsWith("npm install ");
  for (const line of lines.filter(isInstall)) install(folder, line);
  const script = ["exec 2>&1", ...lines.filter((line) => !isInstall(line))].join("\n");
  return spawnSync("sh", ["-ec", script], { cwd: folder, env, encoding: "utf8" });
}

/** Resolves when the server has printed its first line. */
async function startServer(folder) {
  // npx and tsx each start a child. With a process group of their own, one signal ends them all, as Ctrl+C does.
  const child = spawn("sh", ["-c", `exec 2>&1\n${START_SERVER}`], { cwd: folder, env, detached: true });
  const closed = once(child, "close");
  const printed = String((await once(child.stdout, "data"))[0]);
  const stop = async () => {
    if (!child.stdout.closed) process.kill(-child.pid, "SIGINT");
    await closed;
  };
  return { printed, stop };
}

it("leads from an empty folder to a committed document and a typed client", { timeout: 600_000 }, async () => {
  const folder = mkdtempSync(join(tmpdir(), "tutorial-"));
  let server = { printed: "", stop: async () => {} };
  onTestFinished(async () => {
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  });
  const page = read("docs/tutorial.md").replaceAll("3000", String(await freePort()));

  let printed = "";
  for (const [, info, text] of page.matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)) {
    const [, file, append] = /title=(\S+)( append)?$/.exec(info) ?? [];
    if (file) {
      (append ? appendFileSync : writeFileSync)(join(folder, file), text);
    } else if (info.endsWith(" output")) {
      expect(printed.trim()).toBe(text.trim());
    } else if (text === START_SERVER) {
      await server.stop();
      server = await startServer(folder);
      printed = server.printed;
      expect(printed).toMatch(/^Listening/);
    } else {
      expect(info).toMatch(/^sh( fails)?$/);
      const { status, stdout } = runCommands(folder, text);
      expect(status, text + stdout).toBe(info === "sh fails" ? 1 : 0);
      printed = stdout;
    }
  }

  // The tutorial makes these claims in its prose.
  const [, docsUrl] = /<(http:\S+\/docs)>/.exec(page);
  expect(await (await fetch(docsUrl)).text()).toContain("swagger-ui-bundle.js");
  const committed = runCommands(folder, "git show HEAD:openapi.yaml").stdout;
  expect(committed).toContain("maxLength: 50");
  const client = join(folder, "client.ts");
  writeFileSync(client, readFileSync(client, "utf8").replace("name:", "nickname:"));
  expect(runCommands(folder, "npx tsc").stdout).toMatch(/^client\.ts.*'nickname'/);
});
