// Installs the tarball in a copy of examples/next, and builds and runs that with the real Next.js. It needs the registry.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { buildAndStartNext } from "./server.mjs";
import { tarball, temporaryFolder } from "./tarball.mjs";

const cwd = temporaryFolder();
cpSync("examples/next", cwd, { recursive: true });
execFileSync("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", tarball()], { cwd, stdio: "inherit" });

// Before the build, which it must not need.
const generated = execFileSync("npx", ["zod-apispec", "generate", "spec.ts", "--format", "json"], { cwd });
const { origin } = await buildAndStartNext(cwd);

/** Gives the body of a response that has this status. */
async function call(status, path, init) {
  const signal = AbortSignal.timeout(60_000);
  const response = await fetch(new URL(path, origin), { redirect: "manual", duplex: "half", signal, ...init });
  const text = await response.text();
  assert.equal(response.status, status, `${path} gave ${response.status}: ${text}`);
  return /json/.test(response.headers.get("content-type")) ? JSON.parse(text) : text;
}

assert.deepEqual(await call(200, "/api/hello/a%20b?times=2"), { text: "Hello a b! Hello a b! " });
assert.deepEqual(await call(200, "/api/pets/1"), { id: 1, name: "Rex" });
assert.equal((await call(400, "/api/pets/x")).errors[0].pointer, "/id");
assert.deepEqual(await call(404, "/api/pets/9"), { title: "No such pet" });
assert.equal(await call(200, "/api/pets/events"), 'event: pet\ndata: {"id":1,"name":"Rex"}\n\n');
assert.deepEqual(await call(200, "/files/a,b/c%2Fd"), ["a,b", "c/d"]);
await call(307, "/files/old");
await call(404, "/files/gone");

const authorization = "Bearer demo-token";
const put = (body, headers) => ({ method: "PUT", body, headers: { "content-type": "application/json", ...headers } });
const tooLarge = new Blob([new Uint8Array(2 ** 20 + 1)]);
await call(401, "/api/pets/2", put(tooLarge));
await call(413, "/api/pets/2", put(tooLarge, { authorization }));
await call(413, "/api/pets/2", put(tooLarge.stream(), { authorization }));
assert.deepEqual(await call(200, "/api/pets/2", put('{"name":"Tom"}', { authorization })), { id: 2, name: "Tom" });

const form = new FormData();
form.append("photo", tooLarge, "rex.png");
const uploaded = await call(201, "/api/pets/1/photo", { method: "POST", body: form, headers: { authorization } });
assert.deepEqual(uploaded, { name: "rex.png", size: tooLarge.size });

const assets = [...(await call(200, "/docs")).matchAll(/(?:src|href)="(\.[^"]+)"/g)].map(([, url]) => url);
assert.deepEqual(assets, ["./docs/swagger-ui.css", "./docs/swagger-ui-bundle.js", "./docs/page.js"]);
for (const asset of assets) assert.match(await call(200, asset), /swagger-ui/);

const served = await call(200, "/docs/openapi.json");
assert.deepEqual(served, JSON.parse(generated));
assert.deepEqual(Object.keys(served.paths).sort(), [
  "/api/hello/{name}",
  "/api/pets/events",
  "/api/pets/{id}",
  "/api/pets/{id}/photo",
  "/files/{path}",
]);
console.log("Built with Next.js: the routes and the docs page work, and generate gives the same document.");
process.exit();
