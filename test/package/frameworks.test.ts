// The built entries of the frameworks, as an application meets them.
import { spawnSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { beforeAll, describe, expect, it } from "vitest";
import { typeErrors } from "../support/compile.js";
import { makeProject, ROOT } from "../support/project.js";

const FRAMEWORKS = ["express", "fastify", "hono"];

const programFor = (load, options = "{}") => `
  ${load("{ Hono }", "hono")} ${load("{ z }", "zod")}
  ${load("{ APISpec, ZodPlugin }", "zod-apispec")} ${load("{ docs, HonoPlugin, route }", "zod-apispec/hono")}
  const app = new Hono();
  const plugins = [new HonoPlugin(app), new ZodPlugin()];
  const spec = new APISpec({ title: "T", version: "1", openapiVersion: "3.2.0", plugins });
  app.get("/a/:id", route({ params: z.object({ id: z.int() }) }), (c) => c.json(c.req.valid("param")));
  app.route("/docs", docs(spec, ${options}));
  Promise.all(["/a/1", "/docs/openapi.yaml", "/docs"].map(async (url) => (await app.request(url)).text()))
    .then((texts) => console.log(texts.join("\\n")));`;
const byImport = (names, from) => `import ${names} from "${from}";`;
const byRequire = (names, from) => `const ${names} = require("${from}");`;
const SERVED = /^\{"id":1\}\nopenapi: 3.2.0\n.*\/a\/\{id\}:/s;

it("bundles the Hono entry for a worker, and runs it without Node's modules and globals", async () => {
  const { outputFiles, metafile } = await build({
    stdin: { contents: programFor(byImport, '{ assetsUrl: "/ui" }'), resolveDir: ROOT },
    platform: "browser",
    format: "esm",
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    logLevel: "error",
  });
  const [{ text }] = outputFiles;
  expect(text).not.toMatch(/["'`]node:/);
  expect(text).not.toContain("spec.openapis.org");
  expect(Object.keys(metafile.inputs).filter((path) => /jiti|swagger-ui|express|fastify/.test(path))).toEqual([]);
  const web = { Request, Response, Headers, URL, URLSearchParams, TextEncoder, TextDecoder, File, Blob };
  const printed = await new Promise((log) =>
    runInNewContext(text.replaceAll("import.meta", "({})"), { ...web, console: { log, error: log } }),
  );
  expect(printed).toMatch(SERVED);
  expect(printed).toContain('src="/ui/swagger-ui-bundle.js"');
});

it("leaves the unused parts of Zod out of a worker's bundle", async () => {
  const contents = `import { int, object } from "zod/mini"; import { route } from "zod-apispec/hono";
    export default route({ query: object({ n: int() }) });`;
  const options = { platform: "browser", format: "esm", bundle: true, write: false, metafile: true };
  const { metafile } = await build({ stdin: { contents, resolveDir: ROOT }, logLevel: "error", ...options });
  const kept = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(([, file]) => file.bytesInOutput > 0);
  const paths = kept.map(([path]) => path).join();
  expect(paths).toContain("core/schemas.js");
  expect(paths).not.toMatch(/locales\/fr|core\/compile|to-json-schema/);
});

describe("the bundle of a worker that only validates requests", () => {
  const bundle = async (imports, middleware) => {
    const contents = `import { Hono } from "hono"; import { z } from "zod"; ${imports}
      const query = z.object({ n: z.int() });
      export default new Hono().get("/", ${middleware}, (c) => c.json(c.req.valid("query")));`;
    const options = { platform: "browser", format: "esm", bundle: true, minify: true, write: false };
    const { outputFiles } = await build({ stdin: { contents, resolveDir: ROOT }, logLevel: "error", ...options });
    return outputFiles[0].text;
  };
  let [usual, ours, all] = ["", "", ""];
  beforeAll(async () => {
    usual = await bundle('import { zValidator } from "@hono/zod-validator";', 'zValidator("query", query)');
    ours = await bundle('import { route } from "zod-apispec/hono";', "route({ query })");
    all = await bundle(
      'import { APISpec } from "zod-apispec"; import * as all from "zod-apispec/hono";',
      "APISpec, all",
    );
  });

  it.each([
    ["the core", "documentHelper"],
    ["js-yaml", "tag:yaml.org"],
    ["route discovery", "shadowed-route"],
    ["the docs page", "swagger-ui"],
  ])("does not contain %s", (_, text) => {
    expect([all.includes(text), ours.includes(text)]).toEqual([true, false]);
  });

  it("is at most 100 kB larger than with @hono/zod-validator", () => {
    expect(ours.length - usual.length).toBeLessThanOrEqual(100_000);
  });
});

describe("the modules that an entry loads", () => {
  const importsOf = async (entry) => {
    const options = {
      bundle: true,
      write: false,
      metafile: true,
      format: "esm",
      packages: "external",
      logLevel: "error",
    };
    const { inputs } = (await build({ entryPoints: [entry], absWorkingDir: ROOT, platform: "node", ...options }))
      .metafile;
    const loaded = new Set([entry]);
    for (const file of loaded) {
      for (const { path, kind } of inputs[file]?.imports ?? []) if (kind === "import-statement") loaded.add(path);
    }
    return [...loaded];
  };

  it("are Zod's core and seven files of this package for Hono", async () => {
    const ofHono = await importsOf("dist/hono.js");
    expect(ofHono).toContain("zod/v4/core");
    expect(ofHono.filter((path) => path.startsWith("dist/"))).toHaveLength(7);
  });

  it.each(["dist/validate.js", "dist/cli/main.js"])("do not include Zod for %s", async (entry) => {
    expect(await importsOf(entry)).not.toContain("zod/v4/core");
  });
});

it.each([
  ["main.mjs", byImport],
  ["main.cjs", byRequire],
])("the docs page of %s explains that swagger-ui-dist is missing or too old", (file, load) => {
  const project = makeProject({ [file]: programFor(load) });
  // A copy, since the package would otherwise find this repository's own Swagger UI.
  const installed = join(project.folder, "app/node_modules");
  for (const name of ["dist", "package.json"]) {
    cpSync(join(ROOT, name), join(installed, "zod-apispec", name), { recursive: true });
  }
  for (const name of ["hono", "js-yaml"]) symlinkSync(join(ROOT, "node_modules", name), join(installed, name));
  project.write(`app/${file}`, project.read(file));
  const run = () => spawnSync(process.execPath, [`app/${file}`], { cwd: project.folder, encoding: "utf8" }).stdout;

  const without = run();
  expect(without).toMatch(SERVED);
  expect(without).toMatch(/npm install swagger-ui-dist.*href=".\/docs\/openapi.json"/s);
  project.write("app/node_modules/swagger-ui-dist/package.json", '{ "version": "5.4.2" }');
  expect(run()).toContain("swagger-ui-dist 5.4.2 cannot show OpenAPI 3.2.0, which needs 5.32.0 or later");
});

describe("the example servers", () => {
  const pathOf = (name) => join(ROOT, "examples/servers", `${name}.ts`);
  // Each example is run only once. `beforeAll` cannot do that, because a project is removed when its test ends.
  const runs = {};
  const generate = (name) => (runs[name] ??= makeProject({}).run("generate", pathOf(name), "--strict"));

  it("compile", () => {
    expect(typeErrors([...FRAMEWORKS, "demo"].map(pathOf))).toBe("");
  });

  it.each(FRAMEWORKS)("give generate the same document, with no warning, for %s", (name) => {
    expect(generate(name).stdout).toContain("/pets/{id}/photo:");
    expect(generate(name)).toMatchObject({ status: 0, stderr: "", stdout: generate("express").stdout });
  });
});
