// Builds the apps of the folder beside this file with the real Next.js, and checks what is prerendered, what is cached,
// and what a proxy file lets through. It needs the npm registry. An argument names another release of Next.js.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { buildAndStartNext } from "./server.mjs";
import { tarball, temporaryFolder } from "./tarball.mjs";

// The last release that leaves the Content-Length of a body that it has cut. Later ones write the cut length there.
const KEEPS_LENGTH = "16.4.6";
const [next = KEEPS_LENGTH] = process.argv.slice(2);

const folder = temporaryFolder();
const { react, zod } = JSON.parse(readFileSync("examples/next/package.json", "utf8")).dependencies;
writeFileSync(join(folder, "package.json"), JSON.stringify({ dependencies: { next, react, "react-dom": react, zod } }));
const install = ["install", "--silent", "--ignore-scripts", "--no-audit", tarball({ types: false })];
execFileSync("npm", install, { cwd: folder, stdio: "inherit" });

/** Builds and starts an app, and declares the tests that both apps share. `declareMore` is given `call`. */
function describeApp(name, declareMore) {
  describe(`Next.js ${next} with ${name}`, { timeout: 600_000 }, () => {
    const cwd = join(folder, name);
    let server;
    before(async () => {
      cpSync(new URL(`next-features/${name}`, import.meta.url), cwd, { recursive: true });
      cpSync(new URL("next-features/lib", import.meta.url), join(cwd, "lib"), { recursive: true });
      server = await buildAndStartNext(cwd);
    });
    after(() => server?.stop());
    const call = (path, init) => fetch(server.origin + path, init);

    const itPrerenders = (title, path, text) =>
      it(`prerenders ${title}`, async () => {
        const response = await call(path);
        assert.deepEqual([response.status, await response.text()], [200, text]);
        // This is the first request for the path, so only the build can have filled the cache.
        assert.equal(response.headers.get("x-nextjs-cache"), "HIT");
      });

    itPrerenders("a route with only params", "/tags/cats", '{"name":"cats"}');
    itPrerenders("a route whose parameter is escaped", "/tags/a%20b%2Cc", '{"name":"a b,c"}');
    itPrerenders("a file", "/files/cats", "a,b");

    it("answers a route with a query anew for each request", async () => {
      assert.deepEqual(await (await call("/search?name=a")).json(), { name: "a" });
      assert.deepEqual(await (await call("/search?name=b")).json(), { name: "b" });
    });

    it("sends a whole file after a HEAD has filled the cache", async () => {
      assert.equal((await call("/files/dogs", { method: "HEAD" })).status, 200);
      assert.equal(await (await call("/files/dogs")).text(), "a,b");
    });

    declareMore?.(call, itPrerenders);
  });
}

const TWELVE_MB = "a".repeat(12_000_000);

function formOf(text) {
  const form = new FormData();
  form.append("file", new Blob([text]), "a.txt");
  return form;
}

const BODIES = {
  "a file": (text) => new Blob([text], { type: "application/octet-stream" }),
  JSON: (text) => new Blob([JSON.stringify({ text })], { type: "application/json" }),
  "a URL-encoded form": (text) => new URLSearchParams({ text }),
  "a multipart form": formOf,
};

describeApp("cache-components");

describeApp("revalidate", (call, itPrerenders) => {
  itPrerenders("a force-static file", "/static/file", "a,b");
  itPrerenders("a force-static stream", "/static/lines", "1\n2\n");
  itPrerenders("a force-static answer with no body", "/static/empty", "");

  for (const [title, name, status, text] of [
    ["gives the handler what a step returns", "rex", 200, '"REX"'],
    ["lets a step's redirect() pass by onError", "old", 307, ""],
    ["answers a step's error by onError", "broken", 500, "Error: broken"],
  ]) {
    it(title, async () => {
      const response = await call(`/steps/${name}`, { redirect: "manual" });
      assert.deepEqual([response.status, await response.text()], [status, text]);
    });
  }

  for (const [kind, bodyOf] of Object.entries(BODIES)) {
    it(`takes ${kind} that the proxy file leaves whole`, async () => {
      assert.equal((await call("/upload", { method: "POST", body: bodyOf("a".repeat(2_000_000)) })).status, 204);
    });

    it(`refuses ${kind} that the proxy file has cut, where bodyLimit is below the cut`, async () => {
      assert.equal((await call("/upload", { method: "PUT", body: bodyOf(TWELVE_MB) })).status, 413);
    });

    const skip = next !== KEEPS_LENGTH && "this release rewrites the Content-Length";
    it(`refuses ${kind} that the proxy file has cut, by its Content-Length`, { skip }, async () => {
      const response = await call("/upload", { method: "POST", body: bodyOf(TWELVE_MB) });
      assert.equal(response.status, 400);
      assert.match(await response.text(), /Shorter than its Content-Length/);
    });
  }

  it("refuses a cut file that has no Content-Length, where bodyLimit is below the cut", async () => {
    const body = new Blob([TWELVE_MB]).stream();
    assert.equal((await call("/upload", { method: "PUT", body, duplex: "half" })).status, 413);
  });
});
