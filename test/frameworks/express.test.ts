import { describe, expect, it } from "vitest";
import { z } from "zod";
import { ExpressPlugin, route } from "zod-apispec/express";
import { listen } from "../http/servers.js";
import { codesOf, diagnosticsOf, EXPRESSES, listed, specWith } from "./apps.js";

const server = listen();
const ok = (definition = {}) => route(definition, () => ({ status: 200, body: "ok" }));
const specOf = (app, mounts) => specWith(new ExpressPlugin(app, { mounts }));

/** The document has these operations, with no diagnostic, and the app answers each. */
async function expectServed(app, mounts, expected) {
  const spec = specOf(app, mounts);
  expect([listed(spec), diagnosticsOf(spec)]).toEqual([expected, []]);
  const call = server.use(app);
  for (const [method, path] of expected.map((each) => each.split(" "))) {
    expect((await call(path.replace(/\{.+?\}/g, "1"), { method: method.toUpperCase() })).status, path).toBe(200);
  }
}

describe.each(Object.keys(EXPRESSES))("%s", (name) => {
  const express = EXPRESSES[name];
  const hidesPrefixes = name === "Express 5.2";
  const ifHidden = (mounts) => (hidesPrefixes ? mounts : undefined);
  const pets = (options) =>
    express
      .Router(options)
      .get("/", ok({ operationId: "list" }))
      .put("/:id", ok());

  it.each(["/api", "/api/", "/a.b/v-1", "/v:major.:minor", "/:from-:to/x", "/a\\:b"])("reads the mount %s", (mount) => {
    const router = pets();
    const prefix = mount.replace(/(?<!\\):(\w+)/g, "{$1}").replace(/\\|\/$/g, "");
    const expected = [`get ${prefix}`, `put ${prefix}/{id}`];
    return expectServed(express().use(mount, router), ifHidden({ [mount]: router }), expected);
  });

  it("reads a mount with an optional part or a constraint", async () => {
    const router = express.Router().get(["/a", "/"], ok());
    const mount = name === "Express 4" ? "/x/:lang(1|en)?" : "/x{/:lang}";
    const app = express().use(mount, router);
    // With no constraint, the "a" of /x/a would be taken for the language.
    const expected = ["get /x/{lang}/a", ...(name === "Express 4" ? ["get /x/a"] : []), "get /x/{lang}", "get /x"];
    await expectServed(app, ifHidden({ [mount]: router }), expected);
    const { pattern } = specOf(app, { [mount]: router }).toDict().paths["/x/{lang}/a"].get.parameters[0].schema;
    expect(pattern).toBe(name === "Express 4" ? "^(?:1|en)$" : undefined);
  });

  it("reads a router at the root, mounted twice, and lists of paths", async () => {
    const router = express.Router().get(["/a", ["/b"]], ok({ operationId: "it" }));
    const app = express().use(router).use("/v1", router).use(["/v2", "/:v/x"], router);
    const expected = ["", "/v1", "/v2", "/{v}/x"].flatMap((prefix) => [`get ${prefix}/a`, `get ${prefix}/b`]);
    const mounts = { "/v1": router, "/v2": router, "/:v/x": router };
    await expectServed(app, mounts, expected);
    expect(new Set(Object.values(specOf(app, mounts).toDict().paths).map(({ get }) => get.operationId)).size).toBe(8);
  });

  it.each(["/pets", "/users/:userId/pets"])("reads nested routers, the inner one named as %s", async (key) => {
    const params = z.object({ userId: z.int(), id: z.int() });
    const inner = express.Router({ mergeParams: true }).get("/:id", ok({ params }));
    const outer = express.Router({ mergeParams: true }).use("/pets", inner);
    const app = express().use("/users/:userId", outer);
    await expectServed(app, { "/users/:userId": outer, [key]: inner }, ["get /users/{userId}/pets/{id}"]);
  });

  it("warns where params needs mergeParams", async () => {
    const router = express.Router().get("/", ok({ params: z.object({ id: z.int() }) }));
    const app = express().use("/:id", router);
    expect((await server.use(app)("/1")).status).toBe(400);
    expect(diagnosticsOf(specOf(app, { "/:id": router }))).toMatchObject([
      { code: "params-mismatch", message: expect.stringContaining("mergeParams") },
    ]);
  });

  it("warns of a sub-app until the mounts option supplies it", async () => {
    const [a, b, c] = ["/a", "/b", "/c"].map((path) => express().get(path, ok()));
    const app = express().use("/one", a.use("/deep", c)).use("/one", b).use("/two", b);
    expect(listed(specOf(app))).toEqual([]);
    expect(diagnosticsOf(specOf(app))[0]).toMatchObject({
      code: "unknown-mount",
      severity: "warning",
      message: expect.stringContaining("mounts"),
    });
    expect(codesOf(specOf(app, { "/one": a, "/two": b, "/deep": c }))).toEqual(["unknown-mount"]);
    const expected = ["get /one/a", "get /one/deep/c", "get /one/b", "get /two/b"];
    await expectServed(app, { "/one": [a, b], "/two": b, "/one/deep": c }, expected);
  });

  it.each([
    ["is only the end of the prefix", "/pets"],
    ["has a value in place of the parameter", "/acme/pets"],
    ["renames the parameter", "/:other/pets"],
    ["is longer than the prefix", "/:tenant/pets/more"],
    ["is the root", "/"],
  ])("reports and ignores swapped sub-apps in mounts, and a key that %s", (_, key) => {
    const [a, b, router] = [express().get("/a", ok()), express().get("/b", ok()), pets()];
    const app = express().use("/a", a).use("/b", b).use("/:tenant/pets", router);
    const spec = specOf(app, { "/a": b, "/b": a, [key]: router });
    expect(listed(spec)).toEqual(hidesPrefixes ? [] : ["get /{tenant}/pets", "put /{tenant}/pets/{id}"]);
    expect(codesOf(spec).filter((code) => code === "wrong-mount")).toHaveLength(3);
  });

  it("warns of a router's prefix only if this version of Express hides it", () => {
    const spec = specOf(express().use("/api", pets()));
    const hidden = { code: "unknown-mount", message: expect.stringMatching(/and 1 more.*mounts/) };
    expect(diagnosticsOf(spec)).toMatchObject(hidesPrefixes ? [hidden] : []);
    expect(listed(spec)).toHaveLength(hidesPrefixes ? 0 : 2);
  });

  it("warns of a RegExp, and of a route() in use()", () => {
    const app = express().get(["/a", /^\/b/], ok()).use(/^\/c/, pets()).use("/d", route({}));
    const spec = specOf(app.use(route({ hidden: true })).get(/e/, ok({ hidden: true })));
    expect(listed(spec)).toEqual(["get /a"]);
    expect(codesOf(spec)).toEqual([
      "unplaced-route",
      "unwritable-path",
      hidesPrefixes ? "unknown-mount" : "unwritable-path",
    ]);
  });

  it("applies a route() for all methods to those that have a handler", async () => {
    const app = express();
    const send = (_req, res) => res.end();
    app.route("/a").all(route({})).get(send).put(send);
    await expectServed(app, undefined, ["get /a", "put /a"]);
  });

  it("finds routes behind a wrapper that copies each function's properties, and skips a Connect app", () => {
    const wrap = (handle) => Object.assign((...values) => handle(...values), handle);
    const router = express.Router().get("/a", wrap(ok()));
    const connect = Object.assign(() => {}, { stack: [{ route: "/b", handle() {} }] });
    const spec = specOf(express().use("/api", wrap(router)).use(connect), { "/api": router });
    expect([listed(spec), diagnosticsOf(spec)]).toEqual([["get /api/a"], []]);
  });

  it("terminates at a router that is mounted in itself, and does not freeze an app's settings", async () => {
    const router = express.Router().get("/a", ok());
    expect(listed(specOf(router.use("/again", router)))).toEqual(["get /a"]);
    const app = express();
    new ExpressPlugin(app, { mounts: { "/": app } });
    expect((await server.use(app.set("strict routing", true).get("/a", ok()))("/a/")).status).toBe(404);
  });
});

it("throws for an argument that is not an app, and for invalid options", () => {
  const app = EXPRESSES["Express 5"]();
  expect(() => new ExpressPlugin(EXPRESSES["Express 5"])).toThrow("pass an app");
  expect(() => new ExpressPlugin(app, { mount: {} })).toThrow("takes { mounts, include, operationId, tags }");
  expect(() => new ExpressPlugin(app, { mounts: { api: app } })).toThrow("slash");
  expect(() => new ExpressPlugin(app, { mounts: { "/api": () => {} } })).toThrow("neither a router nor an app");
});
