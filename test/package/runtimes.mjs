// Installs the tarball beside Bun, Deno and workerd, and runs the README's first sample and a Hono app under each.
// It needs the npm registry.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { buildSync } from "esbuild";
import { startServer } from "./server.mjs";
import { tarball, temporaryFolder } from "./tarball.mjs";

const cwd = temporaryFolder();
const env = { ...process.env, PWD: cwd, DO_NOT_TRACK: "1", DENO_NO_UPDATE_CHECK: "1", DENO_DIR: join(cwd, ".deno") };
cpSync(new URL("runtimes", import.meta.url), cwd, { recursive: true });
// The install scripts move each runtime's program into place, from its package for this platform.
execFileSync("npm", ["install", "--silent", "--no-audit", tarball({ types: false })], { cwd, stdio: "inherit" });

const [, sample, output] = /^```ts\n(.*?)^```.*?^```yaml output\n(.*?)^```/ms.exec(readFileSync("README.md", "utf8"));
writeFileSync(join(cwd, "readme.ts"), sample);

// A worker is one bundle, and `workerd test` calls its `test`.
const WORKERS = {
  readme: 'export default { async test() { await import("./readme.ts"); } };',
  app: 'export { default } from "./app.js";',
};
for (const [name, contents] of Object.entries(WORKERS)) {
  const outfile = join(cwd, `${name}.bundle.js`);
  buildSync({ stdin: { contents, resolveDir: cwd }, outfile, bundle: true, format: "esm", logLevel: "error" });
}

// The programs themselves, since stopping a launcher in node_modules/.bin would leave its server running.
const bun = join(cwd, "node_modules/bun/bin/bun.exe");
const deno = join(cwd, "node_modules/deno/deno");
const workerd = createRequire(join(cwd, "package.json"))("workerd").default;

const RUNTIMES = {
  Bun: { readme: [bun, "readme.ts"], server: [bun, "serve.js"] },
  Deno: { readme: [deno, "run", "readme.ts"], server: [deno, "run", "--allow-net=127.0.0.1", "serve.js"] },
  workerd: {
    readme: [workerd, "test", "readme.capnp"],
    server: [workerd, "serve", "app.capnp", "--control-fd=1"],
  },
};

/** A form as a browser sends it. An input in which no file was chosen has an empty `filename` and no content. */
const formWith = (filename, content) => ({
  method: "POST",
  headers: { "content-type": "multipart/form-data; boundary=b" },
  body:
    '--b\r\nContent-Disposition: form-data; name="name"\r\n\r\nRex\r\n' +
    `--b\r\nContent-Disposition: form-data; name="photo"; filename="${filename}"\r\n` +
    `Content-Type: application/octet-stream\r\n\r\n${content}\r\n--b--\r\n`,
});

// The runtimes are tested at the same time, since each waits for an idle stream.
describe("other runtimes", { concurrency: true }, () => {
  for (const [name, commands] of Object.entries(RUNTIMES)) {
    describe(name, { concurrency: false, timeout: 120_000 }, () => {
      let server;
      before(async () => {
        server = await startServer(commands.server, { cwd, env }, /"port":(\d+)\}/);
      });
      after(() => server?.stop());
      const call = (path, init) => fetch(server.origin + path, init);
      const put = (body) =>
        call("/pets/ada%40example.com", { method: "PUT", headers: { "content-type": "application/json" }, body });

      it("prints the README's document", () => {
        const [command, ...args] = commands.readme;
        assert.equal(execFileSync(command, args, { cwd, env, encoding: "utf8" }).trim(), output.trim());
      });

      it("decodes a request, and strips its response", async () => {
        assert.deepEqual(await (await put('{"age":3}')).json(), { owner: "ada@example.com", age: 3 });
      });

      it("refuses a faulty request", async () => {
        const response = await put('{"age":"3"}');
        assert.deepEqual([response.status, (await response.json()).errors[0].pointer], [400, "/age"]);
      });

      it("serves the docs page and the document", async () => {
        assert.match(await (await call("/docs/")).text(), /\/assets\/swagger-ui-bundle\.js/);
        const { paths } = await (await call("/docs/openapi.json")).json();
        assert.deepEqual(Object.keys(paths), ["/pets/{owner}", "/photos", "/events"]);
      });

      it("takes a file input that is left empty as absent", async () => {
        assert.equal(await (await call("/photos", formWith("", ""))).json(), "no photo");
      });

      it("takes an empty file that has a name as a file", async () => {
        assert.equal(await (await call("/photos", formWith("rex.png", ""))).json(), "photo rex.png");
      });

      it("takes the folders out of an upload's name", async () => {
        assert.equal(await (await call("/photos", formWith("../../rex.png", "a"))).json(), "photo rex.png");
      });

      it("keeps an idle event stream open", async () => {
        assert.match(await (await call("/events")).text(), /^data: 1\n\n(?::\n\n)+data: 2\n\n$/);
      });
    });
  }
});
